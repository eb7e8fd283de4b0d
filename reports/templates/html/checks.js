import { failedChecks } from './data.js';
import { diffLines, differingPart } from './diff.js';
import { badge, el, note } from './dom.js';
import { jsonLines } from './json-lines.js';
import { placeText, plural } from './words.js';

const MAX_CHECKS = 50;
const MAX_DIFF_LINES = 1000;
const SIGNS = { expected: '−', found: '+', same: ' ' };

const markedText = (text, [start, end]) => [text.slice(0, start), el('mark', text.slice(start, end)), text.slice(end)];

function sourceView(location, prefix = '') {
  const code = el('code', markedText(location.text, location.mark));
  const caption = el('figcaption', prefix, placeText(location));
  return el('figure.source', caption, el('pre', el('span.number', location.line), code));
}

const textLines = (json) =>
  jsonLines(json).map(({ depth, tokens }) => '  '.repeat(Math.min(depth, 40)) + tokens.map(([text]) => text).join(''));

function diffView(expected, found) {
  const sides = [expected, found].map((json) => (json === undefined ? [] : textLines(json)));
  const lines = diffLines(...sides.map((side) => side.slice(0, MAX_DIFF_LINES)));
  const rows = lines.map(({ side, text, counterpart }) => {
    const shown = counterpart === undefined ? text : markedText(text, differingPart(text, counterpart));
    return el(`div.${side}`, el('span.number', SIGNS[side]), el('code', shown));
  });
  const legend = el(
    'figcaption',
    expected !== undefined && el('span.expected', `${SIGNS.expected} expected`),
    found !== undefined && el('span.found', `${SIGNS.found} found`),
    sides.some(({ length }) => length > MAX_DIFF_LINES) && `the first ${plural(MAX_DIFF_LINES, 'line')} of each`,
  );
  return el('figure.diff', legend, el('div.scroller', { tabindex: 0 }, rows));
}

function failedCheckView({ kind, message, path, location, related, expected, found }) {
  return el(
    'div.check',
    el('p.message', badge(kind, 'failed'), ' ', message),
    path && !message.includes(path) && note('At ', el('code', path)),
    location && sourceView(location),
    related && sourceView(related, 'see '),
    (expected !== undefined || found !== undefined) && diffView(expected, found),
  );
}

export function failedCheckViews(step) {
  const checks = failedChecks(step);
  const more = checks.length - MAX_CHECKS;
  return [checks.slice(0, MAX_CHECKS).map(failedCheckView), more > 0 && note(`And ${plural(more, 'more check')}.`)];
}
