import type { Comparison, Results, StepShape, TestResult, UncomparedStep } from '../model.js';
import { getStatus, hasErrorStatus } from '../status.js';
import { pairResponses, type ResponseShape, type StepMatch } from './match-steps.js';

/** Finds the JSON responses that the comparison says nothing about. */
export function findUncompared(
  matches: readonly StepMatch[],
  baseline: Results,
  current: Results,
): Pick<Comparison, 'uncompared' | 'brokenBaseline'> {
  const oldStatuses = new Map(baseline.tests.map(({ id, status }) => [id, status]));
  const newStatuses = new Map(current.tests.map(({ id, status }) => [id, status]));
  const compared = collectComparedResponses(matches);
  const oldStepsByNew = new Map(
    matches.flatMap(({ oldSteps, newSteps }) => newSteps.map((step) => [step, oldSteps] as const)),
  );

  function toEntry(
    step: StepShape,
    reason: UncomparedStep['reason'],
    status?: TestResult['status'],
  ): UncomparedStep[] {
    const left = step.responses.filter(
      (response) => isUsable(response, status) && !compared.has(response),
    );
    const responses = left.reduce((sum, { count }) => sum + count, 0);
    return responses > 0 ? [{ test: step.test, task: step.task, responses, reason }] : [];
  }

  function hasFailedBefore(step: StepShape): boolean {
    const oldSteps = oldStepsByNew.get(step) ?? [step];
    return oldSteps.some(({ test }) => (oldStatuses.get(test) ?? 'passed') !== 'passed');
  }

  const failed = current.shapes
    .filter(hasFailedBefore)
    .flatMap((step) => toEntry(step, 'baseline-failed', newStatuses.get(step.test)));
  // A test that a part of the suite lacks may be in another part, under another id.
  const isWholeSuite = current.unselected.length === 0;
  const unmatched = baseline.shapes
    .filter(({ test }) => isWholeSuite || newStatuses.has(test))
    // A test that fails stops early, and is reported as a failure.
    .filter(({ test }) => newStatuses.get(test) !== 'failed')
    .flatMap((step) => toEntry(step, 'unmatched', oldStatuses.get(step.test)));

  const uncompared = [...failed, ...unmatched];
  const hasJson = current.shapes.some(({ responses }) => responses.some(({ body }) => body));
  const isExplainedByFailures = failed.length > 0 || (hasJson && !hasUsableResponses(baseline));
  const isBroken = compared.size === 0 && baseline.totals.failed > 0 && isExplainedByFailures;
  return {
    ...(uncompared.length > 0 && { uncompared }),
    ...(isBroken && { brokenBaseline: true }),
  };
}

/** Whether a run has any JSON response that a later one could be compared with. */
export function hasUsableResponses({ tests, shapes }: Results): boolean {
  const statuses = new Map(tests.map(({ id, status }) => [id, status]));
  return shapes.some(({ test, responses }) =>
    responses.some((response) => isUsable(response, statuses.get(test))),
  );
}

/** An error that failed its test is no part of the API. */
function isUsable(response: ResponseShape, testStatus?: TestResult['status']): boolean {
  return response.body !== undefined && (!hasErrorStatus(response) || testStatus !== 'failed');
}

/** Those of both runs. */
function collectComparedResponses(matches: readonly StepMatch[]): Set<ResponseShape> {
  const withStatus = (steps: StepShape[], like: ResponseShape): ResponseShape[] =>
    steps.flatMap(({ responses }) =>
      responses.filter((response) => getStatus(response) === getStatus(like)),
    );
  const responses = matches.flatMap(({ oldSteps, newSteps, before, after }) =>
    pairResponses(before, after)
      .filter(([old]) => old.body)
      .flatMap(([old, current]) => [
        ...withStatus(oldSteps, old),
        ...withStatus(newSteps, current),
      ]),
  );
  return new Set(responses);
}
