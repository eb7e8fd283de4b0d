import { pluralize } from '../../language/preview.js';
import type { Coverage, TestResult } from '../../results/model.js';
import { escapeLogLine } from '../plain-text.js';
import { countCalls } from './calls.js';
import { limitList } from './limited-list.js';

export function buildCoverageView(coverage: Coverage, tests: readonly TestResult[]): object {
  const { percent, minimum, operations, undocumented } = coverage;
  const callCount = operations.reduce((sum, operation) => sum + operation.calls, 0);
  const called = operations.filter((operation) => operation.calls > 0);
  const uncalled = operations.filter((operation) => operation.calls === 0);
  const failing = called.filter((operation) => operation.onlyErrors);
  const working = called.filter((operation) => !operation.onlyErrors);
  const sources = new Set(operations.map((operation) => operation.source));
  return {
    percent,
    minimum,
    isBelowMinimum: percent < (minimum ?? 0),
    calledCount: called.length,
    onlyErrorsCount: failing.length,
    operations: [...uncalled, ...failing, ...working],
    callCount,
    otherCalls: describeOtherCalls(callCount, tests),
    hasManySources: sources.size > 1,
    undocumented: limitList(undocumented, escapeLogLine),
  };
}

/** Accounts for the difference from the total in Timings. Each redirect can reach an operation too. */
function describeOtherCalls(callCount: number, tests: readonly TestResult[]): string | undefined {
  const { calls, redirects } = countCalls(tests);
  const otherCount = calls + redirects - callCount;
  const redirectNote = redirects > 0 ? ` and followed ${pluralize(redirects, 'redirect')}` : '';
  const total = `The run made ${pluralize(calls, 'call')}${redirectNote}`;
  if (otherCount <= 0) return redirects > 0 ? `${total}.` : undefined;
  return (
    `${total}. ${pluralize(otherCount, 'is', 'are')} not counted here: those that match no ` +
    'operation, got no response, or come from a file or task without the OpenAPI document.'
  );
}
