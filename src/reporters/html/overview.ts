import { pluralize } from '../../language/preview.js';
import type { Problem, Results, Totals } from '../../results/model.js';
import { countProblems } from '../../results/warnings.js';
import { describeEdgeCases, describeFindings, listEdgeCaseNotes } from '../edge-cases.js';
import { formatDuration } from '../failures.js';
import { escapeLogLine, escapeLogLines } from '../plain-text.js';
import { describeWarnings } from '../warnings.js';
import { buildBlindSpotsView } from './blind-spots.js';
import { countCalls } from './calls.js';
import { buildCausesView } from './causes.js';
import { buildComparisonView } from './comparison.js';
import { buildCoverageView } from './coverage.js';
import { describeFailedGates, groupGatesByView } from './gates.js';
import { limitList } from './limited-list.js';
import { buildSourceView } from './source-view.js';

const VERDICTS = {
  passed: 'Passed',
  failed: 'Failed',
  invalid: 'Could not run',
  interrupted: 'Interrupted',
};

/** The view of the part of the page that needs no script. */
export function buildOverview(results: Results): object {
  const { conclusion, totals, tests, problems, coverage, edgeCases, comparison } = results;
  const errors = problems.filter((problem) => problem.severity === 'error');
  const warnings = problems.filter((problem) => problem.severity === 'warning');
  return {
    passed: conclusion === 'passed',
    verdict: formatVerdict(results),
    reason: formatReason(results),
    facts: formatFacts(results),
    barSegments: buildBarSegments(totals),
    errors: limitList(errors, buildProblemView),
    warnings: limitList(warnings, buildProblemView),
    gates: groupGatesByView(results),
    edgeCases: edgeCases && {
      summary: describeEdgeCases(edgeCases),
      notes: limitList(listEdgeCaseNotes(edgeCases).flat(), escapeLogLine),
    },
    hasTests: tests.length > 0,
    causes: buildCausesView(results),
    coverage: coverage && buildCoverageView(coverage, tests),
    blindSpots: results.blindSpots && buildBlindSpotsView(results.blindSpots, results),
    comparison: comparison && buildComparisonView(comparison, tests),
  };
}

function formatVerdict({ conclusion, totals }: Results): string {
  // A run can also be `invalid` after its tests ran, as when a shard's results are damaged.
  const hasRunTests = totals.passed + totals.failed > 0;
  return conclusion === 'invalid' && hasRunTests ? 'Invalid' : VERDICTS[conclusion];
}

/** `2 of 7 tests failed, the coverage gate failed, 1 flaky` */
function formatReason({ totals, gates, problems }: Results): string {
  const { errors, findings, strictWarnings } = countProblems(problems);
  const warnings = describeWarnings(problems);
  const { total, passed, failed, skipped, flaky } = totals;
  const failedGates = describeFailedGates(gates);
  const parts: string[] = [];
  if (errors > 0) parts.push(pluralize(errors, 'error'));
  if (failed > 0) parts.push(`${formatTestCount(failed, total)} failed`);
  if (findings > 0) parts.push(describeFindings(findings));
  if (failedGates) parts.push(failedGates);
  if (warnings && strictWarnings > 0) parts.push(warnings);
  if (failed === 0 && passed > 0) parts.push(`${formatTestCount(passed, total)} passed`);
  const flakyLabel = failed === 0 ? 'of them flaky' : 'flaky';
  if (flaky > 0) parts.push(pluralize(flaky, flakyLabel, flakyLabel));
  if (skipped > 0) parts.push(pluralize(skipped, 'skipped', 'skipped'));
  if (warnings && strictWarnings === 0) parts.push(warnings);
  return parts.join(', ') || 'no tests';
}

/** `2 of 7 tests`, or `7 tests` for all of them. */
function formatTestCount(count: number, total: number): string {
  const allTests = pluralize(total, 'test');
  return count === total ? allTests : `${pluralize(count, 'of', 'of')} ${allTests}`;
}

function formatFacts({ tests, duration, startedAt, shard }: Results): string[] {
  const startTime = startedAt.replace(/T(\d\d:\d\d:\d\d).*Z$/, ' $1 UTC');
  const facts = [pluralize(countCalls(tests).calls, 'call'), formatDuration(duration), startTime];
  if (shard) facts.push(`shard ${shard.index} of ${shard.count}`);
  return facts;
}

/** The parts of the bar under the verdict, out of 100. */
function buildBarSegments({ total, passed, failed, skipped, flaky }: Totals): object[] {
  const countsByState = { failed, flaky, skipped, passed: passed - flaky };
  const counts = Object.entries(countsByState).filter(([, count]) => count > 0);
  // Each segment is at least 1 wide, so that one failure among thousands still shows.
  const sharedWidth = 100 - counts.length;
  const segments: object[] = [];
  let x = 0;
  for (const [state, count] of counts) {
    const width = 1 + (sharedWidth * count) / total;
    segments.push({ state, x: x.toFixed(2), width: width.toFixed(2) });
    x += width;
  }
  return segments;
}

function buildProblemView({ severity, strict, code, message, location, detail }: Problem): object {
  return {
    severity,
    strict,
    code,
    message: escapeParagraph(message),
    source: location && buildSourceView(location),
    detail: detail && escapeParagraph(detail),
  };
}

function escapeParagraph(text: string): string {
  return escapeLogLines(text.trimEnd()).join('\n');
}
