import type { TestResult } from './model.js';

/** The `skipReason` of the tests that needed this one. Reports find them by it. */
export function describeUnmetNeed({ role, name, status }: TestResult): string {
  const needed = role === 'setup' ? 'setup' : `the ${role} "${name}"`;
  const outcome = status === 'failed' ? 'failed' : 'was skipped';
  return `it needs ${needed}, which ${outcome}`;
}
