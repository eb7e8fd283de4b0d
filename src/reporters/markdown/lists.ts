import type { Comparison, Problem, Results, TestResult } from '../../results/model.js';
import { isFlaky } from '../../results/verdict.js';
import { listEdgeCaseNotes } from '../edge-cases.js';
import { countRuns, findFirstRunFailure, formatDuration } from '../failures.js';
import { buildChangeLists } from './api-changes.js';
import { buildBlindSpotLists } from './blind-spots.js';
import { createList, type CollapsibleList } from './collapsible-list.js';
import { buildCoverageLists } from './coverage.js';
import { escapeProse, formatInlineCode } from './escape.js';
import { formatLocationLink, type GetLocationUrl } from './location-link.js';

export function buildLists(results: Results, getUrl: GetLocationUrl): CollapsibleList[] {
  const { conclusion, tests, problems, comparison } = results;
  const warnings = problems.filter((problem) => problem.severity === 'warning');
  const notes = results.edgeCases ? listEdgeCaseNotes(results.edgeCases).flat() : [];
  const lists = [
    ...(comparison ? buildComparisonLists(comparison, results) : []),
    ...buildBlindSpotLists(results, getUrl),
    createList('flaky test', tests.filter(isFlaky), (test) => formatFlakyTest(test, getUrl)),
    createList('warning', warnings, (warning) => formatWarning(warning, getUrl)),
    ...(conclusion === 'passed' ? [] : buildContextLists(results)),
    ...buildCoverageLists(results),
    createList('note on the edge cases', notes, formatInlineCode, {
      plural: 'notes on the edge cases',
    }),
  ];
  return lists.filter((list) => list.itemCount > 0);
}

function buildComparisonLists(comparison: Comparison, results: Results): CollapsibleList[] {
  const { removed, fixed, added, slowdowns } = comparison;
  const namesById = new Map(results.tests.map((test) => [test.id, test.name]));

  function formatTestName(id: string): string {
    return formatInlineCode(namesById.get(id) ?? id);
  }

  function formatSlowdown({ test, task, before, after }: Comparison['slowdowns'][number]): string {
    const durations = `${formatDuration(before)} → ${formatDuration(after)}`;
    return `${formatInlineCode(task)} in ${formatTestName(test)}: ${durations}`;
  }

  const changeLists = buildChangeLists(results, namesById);
  return [
    ...changeLists.filter(({ expanded }) => expanded),
    createList('removed test', removed, formatRemovedTest, { expanded: true }),
    ...changeLists.filter(({ expanded }) => !expanded),
    createList('slower step', slowdowns, formatSlowdown),
    createList('fixed test', fixed, formatTestName),
    createList('added test', added, formatTestName),
  ];
}

/** What helps to explain a failure, and would only lengthen a pass. */
function buildContextLists({ tests }: Results): CollapsibleList[] {
  const skipped = tests.filter((test) => test.status === 'skipped' && test.role === 'test');
  return [createList('skipped test', skipped, formatSkippedTest)];
}

function formatFlakyTest(test: TestResult, getUrl: GetLocationUrl): string {
  const check = findFirstRunFailure(test)?.checks[0];
  const location = formatLocationLink(check?.location ?? test.location, getUrl);
  const text = `${formatInlineCode(test.name)} at ${location} passed on run ${countRuns(test)}`;
  if (!check) return text;
  const [firstLine = ''] = check.message.split('\n', 1);
  return `${text}, after: ${escapeProse(firstLine)}`;
}

function formatWarning({ code, location, message }: Problem, getUrl: GetLocationUrl): string {
  const origin = location ? formatLocationLink(location, getUrl) : formatInlineCode(code);
  return `${origin}: ${escapeProse(message)}`;
}

function formatSkippedTest({ name, skipReason }: TestResult): string {
  const reason = skipReason ? `: ${escapeProse(skipReason)}` : '';
  return formatInlineCode(name) + reason;
}

function formatRemovedTest({ id, name }: Comparison['removed'][number]): string {
  const [file = ''] = id.split('::', 1);
  return `${formatInlineCode(name)} from ${formatInlineCode(file)}`;
}
