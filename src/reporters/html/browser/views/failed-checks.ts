import type { CheckResult, StepResult } from '../../../../results/model.js';
import { diffLines, findChangedRange, type DiffLine } from '../code/diff.js';
import { formatJson } from '../code/json.js';
import { renderBadge, renderNote } from '../components.js';
import { el, type Content } from '../dom.js';
import { pluralize } from '../format.js';
import { getFailedChecks } from '../model.js';
import { renderSources, type GetSourceLink } from './operand-sources.js';
import { highlightRange, renderSource } from './source.js';

const MAX_CHECKS = 50;
const MAX_DIFF_LINES = 1000;
const MAX_INDENT_DEPTH = 40;
const DIFF_SIGNS = { expected: '−', found: '+', same: ' ' };

export function renderFailedChecks(step: StepResult, getSourceLink: GetSourceLink): Content {
  const checks = getFailedChecks(step);
  const omitted = checks.length - MAX_CHECKS;
  return [
    checks.slice(0, MAX_CHECKS).map((check) => renderFailedCheck(check, getSourceLink)),
    omitted > 0 && renderNote(`And ${pluralize(omitted, 'more check')}.`),
  ];
}

function renderFailedCheck(check: CheckResult, getSourceLink: GetSourceLink): HTMLElement {
  const { kind, message, path, location, related } = check;
  return el(
    'div.check',
    el('p.message', renderBadge(kind, 'failed'), ' ', message),
    path && !message.includes(path) && renderNote('At ', el('code', path)),
    renderValues(check),
    location && renderSource(location),
    related && renderSource(related, 'see '),
    renderSources(check, getSourceLink),
  );
}

function renderValues({ requirement, expected, found }: CheckResult): Content {
  if (requirement !== undefined) return renderRequirement(requirement, found);
  return (expected !== undefined || found !== undefined) && renderDiff(expected, found);
}

/** A schema asks for a kind of value, so there is nothing to compare line by line. */
function renderRequirement(requirement: string, found: string | undefined): HTMLElement {
  const foundLines = toIndentedLines(found).slice(0, MAX_DIFF_LINES);
  const lines: DiffLine[] = [
    { side: 'expected', text: requirement },
    ...foundLines.map((text): DiffLine => ({ side: 'found', text })),
  ];
  return renderDiffFigure(renderDiffLegend(requirement, found), lines);
}

function renderDiffLegend(expected: string | undefined, found: string | undefined): Content {
  return [
    expected !== undefined && el('span.expected', `${DIFF_SIGNS.expected} expected`),
    found !== undefined && el('span.found', `${DIFF_SIGNS.found} found`),
  ];
}

function renderDiffFigure(caption: Content, lines: DiffLine[]): HTMLElement {
  const scroller = el('div.scroller', { tabindex: 0 }, lines.map(renderDiffLine));
  return el('figure.diff', el('figcaption', caption), scroller);
}

function renderDiff(expected: string | undefined, found: string | undefined): HTMLElement {
  const expectedLines = toIndentedLines(expected);
  const foundLines = toIndentedLines(found);
  const isTruncated = Math.max(expectedLines.length, foundLines.length) > MAX_DIFF_LINES;
  const caption = [
    renderDiffLegend(expected, found),
    isTruncated && `the first ${pluralize(MAX_DIFF_LINES, 'line')} of each`,
  ];
  const diff = diffLines(
    expectedLines.slice(0, MAX_DIFF_LINES),
    foundLines.slice(0, MAX_DIFF_LINES),
  );
  return renderDiffFigure(caption, diff);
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
