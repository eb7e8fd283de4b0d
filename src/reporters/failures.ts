import { pluralize } from '../language/preview.js';
import type { CheckResult, StepResult, TestResult } from '../results/model.js';
import { getStatus } from '../results/status.js';

/** A failed step. It stands for all steps of its test that failed at the same lines in the same way. */
export interface Failure {
  test: TestResult;
  step: StepResult;
  /** The step's failed checks. */
  checks: CheckResult[];
  /** The labels of the other steps. */
  similarLabels: string[];
  /** What those steps found instead, a line for each. */
  variants?: string[];
  notes?: string[];
}

const MAX_SIMILAR_LABELS = 3;

const STRINGS_AND_NUMBERS = /(field "[^"]*")|"(?:[^"\\]|\\.)*["…]|\d+/g;

/** A message without its strings and numbers. The name of a field is not a value, and stays. */
export function removeValues(message: string): string {
  return message.replace(STRINGS_AND_NUMBERS, '$1');
}

export function findFailures(
  test: TestResult,
  steps: readonly StepResult[] = test.steps,
): Failure[] {
  const failuresByKey = new Map<string, Failure>();
  for (const step of steps) {
    if (step.status !== 'failed') continue;
    const checks = step.checks.filter((check) => !check.passed);
    const key = getSimilarityKey(step, checks);
    const failure = failuresByKey.get(key);
    if (failure) failure.similarLabels.push(step.label);
    else failuresByKey.set(key, { test, step, checks, similarLabels: [] });
  }
  return [...failuresByKey.values()];
}

export function countRuns(test: TestResult): number {
  return (test.earlierRuns?.length ?? 0) + 1;
}

/** What failed in the first run of a test that was retried. */
export function findFirstRunFailure(test: TestResult): Failure | undefined {
  const firstRun = test.earlierRuns?.[0];
  return firstRun && findFailures(test, firstRun.steps)[0];
}

// The branches of a fan-out fail with different ids and values, so those do not tell failures apart.
function getSimilarityKey(step: StepResult, failedChecks: CheckResult[]): string {
  const checkKeys = failedChecks.map(({ location, message }) => {
    return [location?.file, location?.line, location?.column, removeValues(message)];
  });
  return JSON.stringify([step.task, step.cleanup, getStatus(step.response), checkKeys]);
}

/** `everyone_is_readable › person(7)` */
export function formatFailureTitle({ test, step }: Pick<Failure, 'test' | 'step'>): string {
  const isOwnStep = step.label === step.task && test.id.includes(`::${step.task}`);
  const title = isOwnStep ? test.name : `${test.name} › ${step.label}`;
  return step.cleanup ? `${title} (clean-up)` : title;
}

/** The response's status. For a protocol that has none, such as FIX, the step's own outcome. */
export function formatStatus({ response, status }: StepResult): string {
  return String(getStatus(response) ?? (status === 'passed' ? 'done' : 'failed'));
}

/** `GET http://localhost:3000/people/7 → 200 in 12 ms` */
export function formatExchange(step: StepResult): string | undefined {
  const { request, response, duration, attempt = 1 } = step;
  if (!request) return undefined;
  const outcome = response ? `${formatStatus(step)} in` : 'no response after';
  const attemptNote = attempt > 1 ? ` (attempt ${attempt})` : '';
  return `${request.method} ${request.url} → ${outcome} ${formatDuration(duration)}${attemptNote}`;
}

/** `302 → http://localhost:3000/login`, on a line for each redirect that was followed. */
export function formatRedirects({ response }: StepResult): string | undefined {
  const lines = response?.redirects?.map(
    (url, index) => `  ${response.redirectStatuses?.[index] ?? 'redirect'} → ${url}`,
  );
  return lines?.join('\n');
}

/** `and 2 more steps like this: person(8), person(9)` */
export function formatSimilarSteps({ step, similarLabels }: Failure): string | undefined {
  if (similarLabels.length === 0) return undefined;
  const count = `and ${pluralize(similarLabels.length, 'more step')} like this`;
  // An assertion has the same label in every branch.
  if (similarLabels.every((label) => label === step.label)) return count;
  const labels = similarLabels.slice(0, MAX_SIMILAR_LABELS);
  if (similarLabels.length > MAX_SIMILAR_LABELS) labels.push('…');
  return `${count}: ${labels.join(', ')}`;
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 999.5) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < 59_950) return `${(milliseconds / 1000).toFixed(1)} s`;
  const seconds = Math.round(milliseconds / 1000);
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}
