import { truncate } from '../language/preview.js';
import { isFinding } from '../results/edge-cases.js';
import type { CheckResult, Location, Problem } from '../results/model.js';
import { formatExchange, formatRedirects, formatSimilarSteps, type Failure } from './failures.js';
import { breakAtSpaces, fitSourceLine } from './line-width.js';
import { formatSourceLines } from './operand-sources.js';

export type Palette = Record<'red' | 'green' | 'yellow' | 'dim' | 'bold', (text: string) => string>;

const plain = (text: string): string => text;
export const NO_COLOUR: Palette = {
  red: plain,
  green: plain,
  yellow: plain,
  dim: plain,
  bold: plain,
};

const MAX_CHECKS = 20;
const MAX_CARET_LINE_LENGTH = 110;
const MAX_BODY_SCAN_LENGTH = 2000;
const MAX_BODY_PREVIEW_LENGTH = 200;

const CONTROL_CHARACTERS = /[\0-\x08\n-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;
const COMBINING_MARKS = /[\u0300-\u036f]/g;
const WIDE_CHARACTERS =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60]/g;

/**
 * Makes one line safe for a terminal and a CI log: no escape sequences, no reordering marks, and
 * nothing that a runner would obey as `::command::` or `##[command]`.
 */
export function escapeLogLine(line: string): string {
  return line
    .replace(CONTROL_CHARACTERS, toUnicodeEscape)
    .replace(/^(\s*)::/, '$1\\::')
    .replaceAll('##[', '##\\[');
}

export function escapeLogLines(text: string): string[] {
  return text.split(/\r?\n/).map(escapeLogLine);
}

export function toUnicodeEscape(character: string): string {
  const hex = character.charCodeAt(0).toString(16);
  return `\\u${hex.padStart(4, '0')}`;
}

export function indentLines(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

export function collapseLines(text: string): string {
  return text.replace(/\s*\n\s*/g, ' ');
}

export function formatLocation({ file, line, column }: Location): string {
  return `${file}:${line}:${column}`;
}

/** Escapes each part, because what now starts a line may look like a command to a runner. */
export function wrapWords(line: string, width?: number): string[] {
  return breakAtSpaces(line, width).map(escapeLogLine);
}

/** The location, its line, and the message under the marked part, as a compiler shows them. */
export function formatCodeFrame(
  location: Location,
  message: string,
  palette = NO_COLOUR,
  width = Infinity,
): string[] {
  const { line } = location;
  const textWidth = width - `${line} │ `.length;
  const { text, mark } = fitSourceLine(location, textWidth);
  const header = escapeLogLine(formatLocation(location));
  const sourceLine = `${palette.dim(`${line} │`)} ${escapeSource(text)}`;
  const gutter = palette.dim(`${' '.repeat(String(line).length)} │ `);

  const textBefore = escapeSource(text.slice(0, mark[0]));
  const markedText = escapeSource(text.slice(...mark));
  const indent = ' '.repeat(measureWidth(textBefore));
  const carets = '^'.repeat(Math.max(1, measureWidth(markedText)));

  const messageLines = escapeLogLines(message);
  const caretLineLength = indent.length + carets.length + message.length;
  const fitsBesideCarets = caretLineLength <= Math.min(MAX_CARET_LINE_LENGTH, textWidth - 1);
  if (messageLines.length === 1 && fitsBesideCarets) {
    return [header, sourceLine, gutter + indent + palette.red(`${carets} ${messageLines[0]}`)];
  }
  const linesBelow = messageLines
    .flatMap((messageLine) => wrapWords(messageLine, textWidth))
    .map((messageLine) => gutter + palette.red(messageLine));
  return [header, sourceLine, gutter + indent + palette.red(carets), ...linesBelow];
}

/** The lines under a failure's title in the terminal, an annotation, the comment and JUnit. */
export function formatFailureLines(
  failure: Failure,
  palette = NO_COLOUR,
  width?: number,
): string[] {
  const { step, checks, variants = [], notes = [] } = failure;
  const lines = checks
    .slice(0, MAX_CHECKS)
    .flatMap((check) => formatFailedCheck(check, palette, width));
  const omitted = checks.length - MAX_CHECKS;
  if (omitted > 0) lines.push(`and ${omitted} more failed checks`);

  const context = [
    formatExchange(step),
    formatRedirects(step),
    formatErrorBody(failure),
    step.request?.curl,
    ...checks.map(({ curl }) => curl),
    ...formatSourceLines(checks),
    formatSimilarSteps(failure),
    ...indentLines(variants),
    ...notes,
  ];
  const contextLines = context.flatMap((text) => (text ? escapeLogLines(text) : []));
  return [...lines, ...contextLines.map(palette.dim)];
}

/** `error[code]` or `warning[code]`. Not yet escaped. */
export function formatProblemTitle({ severity, strict, code }: Problem): string {
  return strict ? `warning[${code}] fails the run under strict` : `${severity}[${code}]`;
}

/** The lines under a problem's title. */
export function formatProblemLines(problem: Problem, palette = NO_COLOUR): string[] {
  const { location, message, detail } = problem;
  const messageLines = formatMessage(message, location, palette);
  const detailLines = detail ? escapeLogLines(detail.trimEnd()) : [];
  // These lines are there to be pasted.
  if (isFinding(problem)) return [...messageLines, ...detailLines];
  return [...messageLines, ...detailLines.map((line) => `${palette.dim('│')} ${line}`)];
}

function formatFailedCheck(
  { location, related, message }: CheckResult,
  palette: Palette,
  width?: number,
): string[] {
  const lines = formatMessage(message, location, palette, width);
  if (!related) return lines;
  const prefix = `see ${formatLocation(related)}: `;
  const reference = prefix + fitSourceLine(related, width ?? Infinity).text.trim();
  return [...lines, palette.dim(escapeLogLine(reference))];
}

function formatMessage(
  message: string,
  location: Location | undefined,
  palette: Palette,
  width?: number,
): string[] {
  return location ? formatCodeFrame(location, message, palette, width) : escapeLogLines(message);
}

/** An error's body usually says why the status was wrong. */
function formatErrorBody({ step, checks }: Failure): string | undefined {
  const text = step.response?.body?.text;
  const hasWrongStatus = checks.some((check) => check.kind === 'status');
  if (!text || !hasWrongStatus) return undefined;
  const oneLine = collapseLines(text.slice(0, MAX_BODY_SCAN_LENGTH));
  return `response: ${truncate(oneLine, MAX_BODY_PREVIEW_LENGTH)}`;
}

/** Source text never starts a line, so the `|` keeps a leading `::` from being escaped. */
function escapeSource(text: string): string {
  return escapeLogLine(`|${text.replaceAll('\t', ' ')}`).slice(1);
}

/** In terminal columns. */
function measureWidth(text: string): number {
  return text.replace(COMBINING_MARKS, '').replace(WIDE_CHARACTERS, '..').length;
}
