import { pluralize } from '../../language/preview.js';
import type { Results } from '../../results/model.js';
import { isFlaky } from '../../results/verdict.js';
import { findCauses } from '../causes/find-causes.js';
import {
  describeOthers,
  formatCauseHeadline,
  formatCauseReach,
  formatShownTitle,
  formatSkipped,
  toShownFailure,
} from '../causes/format-cause.js';
import type { Cause } from '../causes/model.js';
import { findFirstRunFailure, formatFailureTitle } from '../failures.js';
import {
  escapeLogLine,
  formatFailureLines,
  indentLines,
  wrapWords,
  type Palette,
} from '../plain-text.js';

const MAX_FAILURES = 100;
const MAX_OTHER_CHECKS = 30;
const MAX_RULE_LENGTH = 80;
const INDENT = 2;

const AGE_NOTES = { new: 'new', old: 'already failing' };

/** `columns` is the width of the terminal, if the output goes to one. */
export function formatFlakyTests({ tests }: Results, palette: Palette, columns?: number): string[] {
  const failures = tests.filter(isFlaky).flatMap((test) => findFirstRunFailure(test) ?? []);
  return failures.slice(0, MAX_FAILURES).flatMap((failure) => {
    const title = escapeLogLine(formatFailureTitle(failure));
    const lines = formatFailureLines(failure, palette, columns && columns - INDENT);
    return [`${palette.bold(palette.yellow('FLAKY'))} ${title}`, ...indentLines(lines), ''];
  });
}

/** A numbered block for each cause, between rules. */
export function formatCauses(results: Results, palette: Palette, columns?: number): string[] {
  const causes = findCauses(results);
  if (causes.length === 0) return [];
  const rule = palette.dim('─'.repeat(Math.min(columns ?? Infinity, MAX_RULE_LENGTH)));
  const lines = causes
    .slice(0, MAX_FAILURES)
    .flatMap((cause, index) => [
      rule,
      formatHeading(cause, index + 1, palette),
      ...indentLines(formatBody(cause, palette, columns && columns - INDENT)).map(trimBlank),
    ]);
  const omitted = causes.length - MAX_FAILURES;
  if (omitted > 0) lines.push(rule, `The reports have ${pluralize(omitted, 'more failure')}.`);
  return [...lines, rule, ''];
}

const trimBlank = (line: string): string => (line.trim() === '' ? '' : line);

function formatHeading(cause: Cause, number: number, { bold, red, yellow }: Palette): string {
  const title = escapeLogLine(formatCauseHeadline(cause) ?? formatShownTitle(cause));
  const age = cause.age ? ` ${yellow(`(${AGE_NOTES[cause.age]})`)}` : '';
  return `${bold(red(`FAIL ${number})`))} ${bold(title)}${age}`;
}

function formatBody(cause: Cause, palette: Palette, width: number | undefined): string[] {
  const failure = toShownFailure(cause);
  const lines = failure ? formatFailureLines(failure, palette, width) : [];
  if (cause.tests.length > 1) {
    const title = escapeLogLine(formatShownTitle(cause));
    lines.unshift(formatCauseReach(cause), '', `${palette.red('✗')} ${title}`);
  }
  if (cause.others.length > 0) lines.push('', 'Also:', ...formatOthers(cause, palette, width));
  const skipped = formatSkipped(cause.skipped);
  if (skipped) lines.push('', ...wrapWords(skipped, width).map(palette.yellow));
  return lines;
}

function formatOthers(cause: Cause, { red, dim }: Palette, width: number | undefined): string[] {
  const others = describeOthers(cause, MAX_OTHER_CHECKS);
  const lines = others.flatMap(({ occurrence, title, notes, messages }) => {
    const { file, line } = occurrence.check.location ?? occurrence.test.location;
    const place = escapeLogLine([`${file}:${line}`, ...notes].join(', '));
    const wrapped = messages.flatMap((text) => wrapWords(text, width && width - 2 * INDENT));
    const messageLines = wrapped.map((text) => `    ${text}`);
    return [`${red('✗')} ${escapeLogLine(title)} ${dim(`at ${place}`)}`, ...messageLines];
  });
  const omitted = cause.others.length - others.length;
  if (omitted > 0) lines.push(`and ${pluralize(omitted, 'more check')}, which the reports have`);
  return lines;
}
