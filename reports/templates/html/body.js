import { copyButton } from './clipboard.js';
import { badge, button, el, fill, note, toggle } from './dom.js';
import { failingLines, jsonLines } from './json-lines.js';
import { plural, sizeText } from './words.js';
import { xmlLines } from './xml-lines.js';

const LINES_A_PAGE = 400;
const MAX_MARKS = 200;
const FORMATS = { json: { name: 'JSON', linesOf: jsonLines }, xml: { name: 'XML', linesOf: xmlLines } };

function lineView({ depth, tokens }, missing) {
  const parts = tokens.map(([text, kind]) => el(`span.${kind}`, text));
  const style = { paddingLeft: `${2 + 2 * Math.min(depth, 16)}ch` };
  if (!missing) return el('div', { style }, parts);
  const remark = missing.length > 0 ? `missing: ${missing.join(', ')}` : 'fails a check';
  return el('div.failing', { style }, el('mark', parts), el('span.remark', `← ${remark}`));
}

/** Draws the lines around the first failing one, and others when asked. */
function formatted(lines, marks) {
  const first = marks.size > 0 ? Math.min(...marks.keys()) : 0;
  let from = Math.max(0, first - LINES_A_PAGE / 2);
  let to = Math.min(lines.length, from + LINES_A_PAGE);
  const draw = (start, end) => lines.slice(start, end).map((line, index) => lineView(line, marks.get(start + index)));
  const earlier = button('', () => {
    const end = from;
    from = Math.max(0, from - LINES_A_PAGE);
    earlier.after(...draw(from, end));
    relabel();
  });
  const later = button('', () => {
    const start = to;
    to = Math.min(lines.length, to + LINES_A_PAGE);
    later.before(...draw(start, to));
    relabel();
  });
  function relabel() {
    fill(earlier, `Show more (${plural(from, 'line')} above)`).hidden = from === 0;
    fill(later, `Show more (${plural(lines.length - to, 'line')} below)`).hidden = to === lines.length;
  }
  relabel();
  const node = el('div.scroller.formatted', { tabindex: 0 }, earlier, draw(from, to), later);
  // Only the box scrolls, and it can do so once it is in the page.
  requestAnimationFrame(() => {
    const failing = node.querySelector('.failing');
    if (failing) node.scrollTop = failing.offsetTop - node.clientHeight / 2;
  });
  return node;
}

export function bodyView({ kind, text, bytes, cut }, failingPaths) {
  if (kind === 'binary') return note(`${sizeText(bytes)} of binary data, not kept.`);
  if (text === '') return note('No body.');
  const format = FORMATS[kind];
  const raw = el('pre.scroller.raw', { tabindex: 0, hidden: format && '' }, text);
  const lines = format?.linesOf(text);
  const marks = kind === 'json' ? failingLines(lines, failingPaths.slice(0, MAX_MARKS)) : new Map();
  const laidOut = lines && formatted(lines, marks);
  const showRaw = (isRaw) => ([raw.hidden, laidOut.hidden] = [!isRaw, isRaw]);
  const isBeyondCut = cut && kind === 'json' && failingPaths.length > 0 && marks.size === 0;
  const caption = el(
    'figcaption',
    el('span', `${format?.name ?? 'Text'}, ${sizeText(bytes)} `, cut && badge('cut: only the start was kept', 'flaky')),
    laidOut && toggle('Raw', showRaw),
    copyButton('Copy', text),
  );
  return [el('figure.body', caption, laidOut, raw), isBeyondCut && note('The failing field is not in the part kept.')];
}
