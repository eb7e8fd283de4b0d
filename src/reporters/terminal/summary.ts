import { pluralize } from '../../language/preview.js';
import { isFinding } from '../../results/edge-cases.js';
import type { Gate, Problem, Results, TestResult } from '../../results/model.js';
import { isFlaky } from '../../results/verdict.js';
import { countProblems } from '../../results/warnings.js';
import { describeEdgeCases, describeFindings, listEdgeCaseNotes } from '../edge-cases.js';
import {
  findFailures,
  findFirstRunFailure,
  formatDuration,
  formatFailureTitle,
  type Failure,
} from '../failures.js';
import {
  escapeLogLine,
  formatFailureLines,
  indentLines,
  formatProblemLines,
  formatProblemTitle,
  type Palette,
} from '../plain-text.js';
import { describeWarnings } from '../warnings.js';
import { formatBlindSpots } from './blind-spots.js';
import { formatComparison } from './comparison.js';
import { formatCoverage } from './coverage.js';
import { formatList } from './list.js';

const MAX_FAILURES = 100;

/** Failures, problems, coverage, the comparison, and the verdict last. */
export function formatSummary(results: Results, palette: Palette): string[] {
  const { tests, problems, coverage, comparison, gates } = results;
  return [
    ...formatFlakyTests(tests, palette),
    ...formatFailedTests(tests, palette),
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

function formatFlakyTests(tests: TestResult[], palette: Palette): string[] {
  const failures = tests.filter(isFlaky).flatMap((test) => findFirstRunFailure(test) ?? []);
  return formatFailures(palette.yellow('FLAKY'), failures, palette);
}

function formatFailedTests(tests: TestResult[], palette: Palette): string[] {
  const failedTests = tests.filter((test) => test.status === 'failed');
  const failures = failedTests.flatMap((test) => findFailures(test));
  const lines = formatFailures(palette.red('FAIL'), failures, palette);
  const omitted = failures.length - MAX_FAILURES;
  if (omitted > 0) lines.push(`The reports have ${pluralize(omitted, 'more failure')}.`, '');
  return lines;
}

function formatFailures(label: string, failures: Failure[], palette: Palette): string[] {
  return failures.slice(0, MAX_FAILURES).flatMap((failure) => {
    const heading = `${palette.bold(label)} ${escapeLogLine(formatFailureTitle(failure))}`;
    return [heading, ...indentLines(formatFailureLines(failure, palette)), ''];
  });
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
