import type { BodyRecord, FieldCheck } from '../../../../results/model.js';
import { renderCopyButton } from '../clipboard.js';
import { findFailingLines, type FailingLines } from '../code/failing-lines.js';
import { findFieldLines } from '../code/field-levels.js';
import { formatJson } from '../code/json.js';
import type { CodeLine } from '../code/lines.js';
import { formatXml } from '../code/xml.js';
import { renderBadge, renderButton, renderNote, renderToggle } from '../components.js';
import { el, setContent, type Content } from '../dom.js';
import { formatSize, pluralize } from '../format.js';
import { renderLegend, renderLevel } from './levels.js';

const LINES_PER_PAGE = 400;
const MAX_FAILING_PATHS = 200;
const MAX_INDENT_DEPTH = 16;
const KIND_LABELS = { json: 'JSON', xml: 'XML', text: 'Text' };

interface FormattedBody {
  lines: CodeLine[];
  failingLines: FailingLines;
  fieldLines: Map<number, FieldCheck>;
}

/** What to point out in a JSON body. */
export interface BodyMarks {
  /** JSONPaths. */
  failingPaths?: string[];
  /** What `--blind-spots` found for the step's task. */
  fields?: FieldCheck[];
}

export function renderBody(body: BodyRecord, marks: BodyMarks = {}): Content {
  const { failingPaths = [] } = marks;
  const { kind, text, bytes, cut: isTruncated } = body;
  if (kind === 'binary') return renderNote(`${formatSize(bytes)} of binary data, not kept.`);
  if (text === '') return renderNote('No body.');

  const formatted = formatBody(body, marks);
  const formattedView = formatted && renderFormattedBody(formatted);
  const rawView = el('pre.scroller.raw', { tabindex: 0, hidden: formatted !== undefined }, text);
  const rawToggle = formattedView && renderRawToggle(rawView, formattedView);
  const truncatedBadge = isTruncated && renderBadge('cut: only the start was kept', 'flaky');
  const summary = el('span', `${KIND_LABELS[kind]}, ${formatSize(bytes)} `, truncatedBadge);
  const caption = el('figcaption', summary, rawToggle, renderCopyButton('Copy', text));

  const hasFailingField = kind === 'json' && failingPaths.length > 0;
  const isFieldCutOff = isTruncated && hasFailingField && formatted?.failingLines.size === 0;
  return [
    el('figure.body', caption, formattedView, rawView),
    isFieldCutOff && renderNote('The failing field is not in the part kept.'),
  ];
}

function formatBody(
  { kind, text }: BodyRecord,
  { failingPaths = [], fields = [] }: BodyMarks,
): FormattedBody | undefined {
  if (kind === 'xml')
    return { lines: formatXml(text), failingLines: new Map(), fieldLines: new Map() };
  if (kind !== 'json') return undefined;
  const lines = formatJson(text);
  const failingLines = findFailingLines(lines, failingPaths.slice(0, MAX_FAILING_PATHS));
  return { lines, failingLines, fieldLines: findFieldLines(lines, fields) };
}

function renderRawToggle(rawView: HTMLElement, formattedView: HTMLElement): HTMLElement {
  return renderToggle('Raw', (isRaw) => {
    rawView.hidden = !isRaw;
    formattedView.hidden = isRaw;
  });
}

/** Renders the lines around the first failing one, and the others when asked. */
function renderFormattedBody({ lines, failingLines, fieldLines }: FormattedBody): HTMLElement {
  const firstFailingLine = failingLines.size > 0 ? Math.min(...failingLines.keys()) : 0;
  let start = Math.max(0, firstFailingLine - LINES_PER_PAGE / 2);
  let end = Math.min(lines.length, start + LINES_PER_PAGE);
  const earlierButton = renderButton('', showEarlierLines);
  const laterButton = renderButton('', showLaterLines);

  function renderLines(from: number, to: number): HTMLElement[] {
    const page = lines.slice(from, to);
    return page.map((line, offset) => {
      const index = from + offset;
      return renderLine(line, failingLines.get(index), fieldLines.get(index));
    });
  }

  function showEarlierLines(): void {
    const previousStart = start;
    start = Math.max(0, start - LINES_PER_PAGE);
    earlierButton.after(...renderLines(start, previousStart));
    updateButtons();
  }

  function showLaterLines(): void {
    const previousEnd = end;
    end = Math.min(lines.length, end + LINES_PER_PAGE);
    laterButton.before(...renderLines(previousEnd, end));
    updateButtons();
  }

  function updateButtons(): void {
    setContent(earlierButton, `Show more (${pluralize(start, 'line')} above)`);
    earlierButton.hidden = start === 0;
    setContent(laterButton, `Show more (${pluralize(lines.length - end, 'line')} below)`);
    laterButton.hidden = end === lines.length;
  }

  updateButtons();
  const content = [earlierButton, renderLines(start, end), laterButton];
  const scroller = el('div.scroller.formatted', { tabindex: 0 }, content);
  scroller.classList.toggle('graded', fieldLines.size > 0);
  // Only the box scrolls, and it can do so once it is in the page.
  requestAnimationFrame(() => {
    const failingLine = scroller.querySelector<HTMLElement>('.failing');
    if (failingLine) scroller.scrollTop = failingLine.offsetTop - scroller.clientHeight / 2;
  });
  return el('div', renderLegend([...fieldLines.values()]), scroller);
}

/** `missingKeys` is given only for a failing line. */
function renderLine(
  { depth, tokens }: CodeLine,
  missingKeys: string[] | undefined,
  field: FieldCheck | undefined,
): HTMLElement {
  const spans = tokens.map(({ text, kind }) => el(`span.${kind}`, text));
  const style = { paddingLeft: `${2 + 2 * Math.min(depth, MAX_INDENT_DEPTH)}ch` };
  if (field) return el(`div.level-${field.level}`, { style }, renderLevel(field), spans);
  if (!missingKeys) return el('div', { style }, spans);
  const remark = missingKeys.length > 0 ? `missing: ${missingKeys.join(', ')}` : 'fails a check';
  return el('div.failing', { style }, el('mark', spans), el('span.remark', `← ${remark}`));
}
