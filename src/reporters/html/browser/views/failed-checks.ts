import type { CheckResult, Location, StepResult } from '../../../../results/model.js';
import { diffLines, findChangedRange, type DiffLine } from '../code/diff.js';
import { formatJson } from '../code/json.js';
import { renderBadge, renderNote } from '../components.js';
import { el, type Content } from '../dom.js';
import { formatLocation, pluralize } from '../format.js';
import { getFailedChecks } from '../model.js';
import { renderSources } from './operand-sources.js';

const MAX_CHECKS = 50;
const MAX_DIFF_LINES = 1000;
const MAX_INDENT_DEPTH = 40;
const DIFF_SIGNS = { expected: '−', found: '+', same: ' ' };

export function renderFailedChecks(step: StepResult): Content {
  const checks = getFailedChecks(step);
  const omitted = checks.length - MAX_CHECKS;
  return [
    checks.slice(0, MAX_CHECKS).map(renderFailedCheck),
    omitted > 0 && renderNote(`And ${pluralize(omitted, 'more check')}.`),
  ];
}

function renderFailedCheck(check: CheckResult): HTMLElement {
  const { kind, message, path, location, related, expected, found } = check;
  return el(
    'div.check',
    el('p.message', renderBadge(kind, 'failed'), ' ', message),
    path && !message.includes(path) && renderNote('At ', el('code', path)),
    location && renderSourceLine(location),
    related && renderSourceLine(related, 'see '),
    (expected !== undefined || found !== undefined) && renderDiff(expected, found),
    renderSources(check),
  );
}

function renderSourceLine(location: Location, captionPrefix = ''): HTMLElement {
  const caption = el('figcaption', captionPrefix, formatLocation(location));
  const code = el('code', highlightRange(location.text, location.mark));
  return el('figure.source', caption, el('pre', el('span.number', location.line), code));
}

function renderDiff(expected: string | undefined, found: string | undefined): HTMLElement {
  const expectedLines = toIndentedLines(expected);
  const foundLines = toIndentedLines(found);
  const isTruncated = Math.max(expectedLines.length, foundLines.length) > MAX_DIFF_LINES;
  const legend = el(
    'figcaption',
    expected !== undefined && el('span.expected', `${DIFF_SIGNS.expected} expected`),
    found !== undefined && el('span.found', `${DIFF_SIGNS.found} found`),
    isTruncated && `the first ${pluralize(MAX_DIFF_LINES, 'line')} of each`,
  );
  const diff = diffLines(
    expectedLines.slice(0, MAX_DIFF_LINES),
    foundLines.slice(0, MAX_DIFF_LINES),
  );
  return el('figure.diff', legend, el('div.scroller', { tabindex: 0 }, diff.map(renderDiffLine)));
}

function renderDiffLine({ side, text, counterpart }: DiffLine): HTMLElement {
  const changedRange = counterpart === undefined ? undefined : findChangedRange(text, counterpart);
  const code = el('code', changedRange ? highlightRange(text, changedRange) : text);
  return el(`div.${side}`, el('span.number', DIFF_SIGNS[side]), code);
}

function toIndentedLines(json: string | undefined): string[] {
  if (json === undefined) return [];
  return formatJson(json).map(({ depth, tokens }) => {
    const indent = '  '.repeat(Math.min(depth, MAX_INDENT_DEPTH));
    return indent + tokens.map((token) => token.text).join('');
  });
}

function highlightRange(text: string, [start, end]: [number, number]): Content {
  return [text.slice(0, start), el('mark', text.slice(start, end)), text.slice(end)];
}
