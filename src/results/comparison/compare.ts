import { pluralize } from '../../language/preview.js';
import { findNewBlindSpots } from '../blind-spots/compare.js';
import type { Comparison, Gate, Results, TestResult } from '../model.js';
import { collectTestIds } from '../test-ids.js';
import { findApiChanges } from './api-changes.js';
import {
  groupBreakingChanges,
  groupChanges,
  groupUncompared,
  type ChangeGroup,
} from './change-groups.js';
import { matchSteps } from './match-steps.js';
import { renameMovedTests } from './moved-tests.js';
import { findSlowdowns } from './slowdowns.js';
import { findUncompared } from './uncompared.js';

const MAX_LISTED_CHANGES = 3;

/** A failure of a test that the baseline did not get to run is neither new nor old. */
export function compareResults(current: Results, stored: Results, description: string): Comparison {
  const baseline = renameMovedTests(stored, current);
  const oldStatuses = new Map(baseline.tests.map(({ id, status }) => [id, status]));
  const isAdded = createAbsenceCheck(baseline);
  const isRemoved = createAbsenceCheck(current);
  const failedBefore = (id: string): boolean => oldStatuses.get(id) === 'failed';
  const isNewFailure = (id: string): boolean =>
    oldStatuses.has(id) ? !failedBefore(id) : isAdded(id);

  const failedIds = toIds(current.tests.filter(({ status }) => status === 'failed'));
  const passedIds = toIds(current.tests.filter(({ status }) => status === 'passed'));
  const oldTests = [
    ...baseline.tests.filter(isTest).map(({ id, name }) => ({ id, name })),
    ...baseline.unselected.map((id) => ({ id, name: id })),
  ];
  const unselected = new Set(current.unselected);
  const selectedSteps = baseline.shapes.filter(({ test }) => !unselected.has(test));
  const matches = matchSteps(selectedSteps, current.shapes);
  const comparison: Comparison = {
    baseline: description + formatCaveat(baseline),
    newFailures: failedIds.filter(isNewFailure),
    oldFailures: failedIds.filter(failedBefore),
    fixed: passedIds.filter(failedBefore),
    added: toIds(current.tests.filter(isTest)).filter(isAdded),
    removed: oldTests.filter(({ id }) => isRemoved(id)),
    slowdowns: findSlowdowns(baseline.tests, current.tests),
    ...findApiChanges(matches, baseline.shapes, current.shapes, current.changes?.ignore),
    ...findUncompared(matches, baseline, current),
  };
  if (current.blindSpots)
    comparison.newBlindSpots = findNewBlindSpots(current, baseline, comparison);
  return comparison;
}

const isTest = ({ role }: TestResult): boolean => role === 'test';

const toIds = (tests: TestResult[]): string[] => tests.map(({ id }) => id);

/** Whether a run lists every test of its suite, either as run or as left out. */
function isComplete({ conclusion, problems }: Results): boolean {
  return (
    conclusion !== 'interrupted' &&
    !problems.some(({ severity, strict }) => severity === 'error' && !strict)
  );
}

/** The returned function is true for an id that the run proves not to be in its suite. */
function createAbsenceCheck(results: Results): (id: string) => boolean {
  if (!isComplete(results)) return () => false;
  const ids = collectTestIds(results);
  return (id) => !ids.has(id);
}

function formatCaveat(baseline: Results): string {
  if (baseline.tests.length === 0) return ', which ran no test';
  if (!isComplete(baseline)) return ', which did not run every test';
  const { shard } = baseline;
  return shard && shard.count > 1 ? `, which is only shard ${shard.index} of ${shard.count}` : '';
}

export function evaluateBreakingGate(comparison: Comparison): Gate {
  const { baseline, acceptedChanges, caveat } = comparison;
  const gaps = groupUncompared(comparison).map(({ summary }) => summary);
  const name = 'breaking-changes';
  const breaking = groupBreakingChanges(comparison);
  if (breaking.length === 0) {
    const acceptedCount = groupChanges(acceptedChanges).length;
    const exception = acceptedCount > 0 ? `, apart from ${acceptedCount} accepted` : '';
    const verdict = `no breaking change against ${baseline}${exception}`;
    return { name, passed: true, message: [verdict, ...gaps].join('; ') };
  }
  const listed = breaking.slice(0, MAX_LISTED_CHANGES).map(formatBreakingChange);
  if (breaking.length > listed.length) listed.push(`and ${breaking.length - listed.length} more`);
  const verdict = `${pluralize(breaking.length, 'breaking change')}: ${listed.join('; ')}`;
  return {
    name,
    passed: false,
    message: [verdict, ...gaps, ...(caveat ? [caveat] : [])].join('; '),
  };
}

function formatBreakingChange({ kind, task, tasks, path, before, after }: ChangeGroup): string {
  const change = kind === 'removed' ? 'was removed' : `changed from ${before} to ${after}`;
  return `${path} of ${tasks.length > 1 ? pluralize(tasks.length, 'task') : task} ${change}`;
}
