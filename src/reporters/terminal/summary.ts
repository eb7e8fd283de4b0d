import { pluralize } from '../../language/preview.js';
import { isFinding } from '../../results/edge-cases.js';
import type { Gate, Problem, Results } from '../../results/model.js';
import { countProblems } from '../../results/warnings.js';
import { describeEdgeCases, describeFindings, listEdgeCaseNotes } from '../edge-cases.js';
import { formatDuration } from '../failures.js';
import {
  escapeLogLine,
  indentLines,
  formatProblemLines,
  formatProblemTitle,
  type Palette,
} from '../plain-text.js';
import { describeWarnings } from '../warnings.js';
import { formatBlindSpots } from './blind-spots.js';
import { formatComparison } from './comparison.js';
import { formatCoverage } from './coverage.js';
import { formatCauses, formatFlakyTests } from './failures.js';
import { formatList } from './list.js';

/** Failures, problems, coverage, the comparison, and the verdict last. */
export function formatSummary(results: Results, palette: Palette, columns?: number): string[] {
  const { problems, coverage, comparison, gates } = results;
  return [
    ...formatFlakyTests(results, palette, columns),
    ...formatCauses(results, palette, columns),
    ...problems.flatMap((problem) => formatProblem(problem, palette)),
    ...(coverage ? formatCoverage(coverage) : []),
    ...formatEdgeCases(results),
    ...formatBlindSpots(results),
    ...(comparison ? formatComparison(comparison, results) : []),
    ...gates.map((gate) => formatGate(gate, palette)),
    formatVerdict(results, palette),
  ];
}

export function formatProblem(problem: Problem, palette: Palette): string[] {
  const colour = problem.severity === 'error' ? palette.red : palette.yellow;
  const title = palette.bold(colour(escapeLogLine(formatProblemTitle(problem))));
  const lines = formatProblemLines(problem, { ...palette, red: colour });
  // Indented, its YAML would not line up with the file that it is pasted into.
  if (isFinding(problem)) return [title, ...lines, ''];
  if (problem.location) return [title, ...indentLines(lines), ''];
  const [firstLine, ...otherLines] = lines;
  return [`${title}: ${firstLine}`, ...indentLines(otherLines), ''];
}

function formatEdgeCases({ edgeCases }: Results): string[] {
  if (!edgeCases) return [];
  const notes = listEdgeCaseNotes(edgeCases).flatMap(formatList);
  return [`Edge cases: ${describeEdgeCases(edgeCases)}`, ...notes, ''];
}

function formatGate({ passed, message }: Gate, palette: Palette): string {
  const symbol = passed ? palette.green('✓') : palette.red('✗');
  return `${symbol} ${escapeLogLine(message)}`;
}

function formatVerdict(results: Results, palette: Palette): string {
  const { conclusion, totals, duration, problems, gates, shard } = results;
  const colour = conclusion === 'passed' ? palette.green : palette.red;
  const verdict = palette.bold(colour(conclusion.toUpperCase()));
  const { errors, findings, strictWarnings } = countProblems(problems);
  const warnings = describeWarnings(problems);
  const warningNote = warnings ? `, with ${warnings}` : '';
  if (totals.total === 0 && errors > 0) {
    return `${verdict} ${pluralize(errors, 'error')}${warningNote}; no test ran`;
  }

  const flakyNote = totals.flaky > 0 ? ` (${totals.flaky} flaky)` : '';
  const hasOtherCause =
    totals.failed + errors + findings > 0 || gates.some(({ passed }) => !passed);
  const isStrictFailure = conclusion === 'failed' && strictWarnings > 0 && !hasOtherCause;
  const counts = [`${totals.passed} passed${flakyNote}`];
  if (!isStrictFailure) counts.push(`${totals.failed} failed`);
  if (totals.skipped > 0) counts.push(`${totals.skipped} skipped`);
  const shardNote = shard ? ` (shard ${shard.index}/${shard.count})` : '';
  const figures = `${counts.join(', ')} in ${formatDuration(duration)}${shardNote}`;
  if (isStrictFailure) return `${verdict} because of ${warnings}; ${figures}`;
  if (findings > 0) return `${verdict} ${describeFindings(findings)}; ${figures}${warningNote}`;
  return `${verdict} ${figures}${warningNote}`;
}
