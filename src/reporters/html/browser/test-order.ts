import type { DisplayStatus } from '../data-model.js';
import type { ReportTest } from './model.js';

const STATE_RANKS: Record<DisplayStatus, number> = { failed: 1, flaky: 2, passed: 3, skipped: 3 };
const NEW_FAILURE_RANK = 0;
const UNCOUNTED_RANK = 4;

/** File by file. New failures come first, then other failures, then flaky tests, and so do their files. */
export function sortTests(tests: ReportTest[]): ReportTest[] {
  const ranked = tests.toSorted((a, b) => getRank(a) - getRank(b));
  return [...groupByFile(ranked).values()].flat();
}

/** In the order of each file's first test. */
export function groupByFile(tests: ReportTest[]): Map<string, ReportTest[]> {
  const groups = new Map<string, ReportTest[]>();
  for (const test of tests) {
    const group = groups.get(test.location.file);
    if (group) group.push(test);
    else groups.set(test.location.file, [test]);
  }
  return groups;
}

function getRank({ counted, state, change }: ReportTest): number {
  if (!counted) return UNCOUNTED_RANK;
  return change === 'new-failure' ? NEW_FAILURE_RANK : STATE_RANKS[state];
}
