import type { TestResult } from '../../results/model.js';

/** The requests of every run of every test, fixture, set-up and clean-up, as Timings counts them. */
export function countCalls(tests: readonly TestResult[]): { calls: number; redirects: number } {
  const counts = { calls: 0, redirects: 0 };
  for (const test of tests) {
    for (const { steps } of [...(test.earlierRuns ?? []), test]) {
      for (const { request, response } of steps) {
        if (request) counts.calls++;
        counts.redirects += response?.redirects?.length ?? 0;
      }
    }
  }
  return counts;
}
