import { groupBy, type NonEmptyArray } from '../grouping.js';
import type { Shape, StepShape } from '../model.js';
import { getStatus, toStatusFields } from '../status.js';
import { mayBeSameEndpoint } from '../shapes/endpoints.js';
import { areSimilar } from '../shapes/map-keys.js';
import { mergeShapes } from '../shapes/merge-shapes.js';
import { getTestFile, toStepKey } from '../test-ids.js';

export type ResponseShape = StepShape['responses'][number];

/** Steps of the baseline, and the steps of one task that took their place. */
export interface StepMatch {
  oldSteps: StepShape[];
  newSteps: StepShape[];
  /** The old steps as one, under the names of `after`. */
  before: StepShape;
  after: StepShape;
  /** `exact`: the test and the task kept their ids. `unsure`: it may be another request. */
  confidence: 'exact' | 'likely' | 'unsure';
}

/** Steps with the same key match. A step without one does not. */
type GetKey = (step: StepShape) => string | undefined;

const byTask: GetKey = ({ test, task }) => `${getTestFile(test)}\0${task}`;
const byRequest: GetKey = ({ endpoint, requestDigest }) =>
  endpoint && `${endpoint}\0${requestDigest}`;
const byEndpoint: GetKey = ({ endpoint }) => endpoint;

/**
 * Matches by test and task. What is left on both sides is matched by task, then by request, then by
 * method and path alone, so that renaming something hides no change.
 */
export function matchSteps(before: readonly StepShape[], after: readonly StepShape[]): StepMatch[] {
  const matches: StepMatch[] = [];
  const matched = new Set<StepShape>();
  for (const getKey of [toStepKey, byTask, byRequest, byEndpoint]) {
    const groupRest = (
      steps: readonly StepShape[],
    ): Map<string | undefined, NonEmptyArray<StepShape>> =>
      groupBy(
        steps.filter((step) => !matched.has(step)),
        getKey,
      );
    const oldGroups = groupRest(before);
    for (const [key, group] of groupRest(after)) {
      const candidates = key === undefined ? undefined : oldGroups.get(key);
      if (!candidates) continue;
      for (const newSteps of groupBy(group, byTask).values()) {
        const [{ endpoint }] = newSteps;
        const oldSteps = candidates.filter((step) => mayBeSameEndpoint(step.endpoint, endpoint));
        if (oldSteps.length === 0) continue;
        matches.push(createMatch(oldSteps, newSteps, getKey));
        for (const step of [...oldSteps, ...newSteps]) matched.add(step);
      }
    }
  }
  return matches;
}

function createMatch(
  oldSteps: StepShape[],
  newSteps: NonEmptyArray<StepShape>,
  matchedBy: GetKey,
): StepMatch {
  const before = mergeSteps(oldSteps, newSteps[0]);
  const after = mergeSteps(newSteps, newSteps[0]);
  const steps = { oldSteps, newSteps, before, after };
  if (matchedBy === toStepKey) return { ...steps, confidence: 'exact' };
  // A task's arguments can decide what it asks for, so the bodies must bear the match out.
  const isLikely =
    matchedBy !== byEndpoint &&
    after.endpoint !== undefined &&
    pairResponses(before, after).every(([old, current]) => resemble(old.body, current.body));
  return { ...steps, confidence: isLikely ? 'likely' : 'unsure' };
}

function mergeSteps(steps: readonly StepShape[], { test, task, endpoint }: StepShape): StepShape {
  const [first] = steps;
  if (first && steps.length === 1) return { ...first, test, task, endpoint };
  const byStatus = groupBy(
    steps.flatMap(({ responses }) => responses),
    getStatus,
  );
  const responses = Array.from(byStatus, ([status, group]) => {
    const bodies = group.flatMap(({ body }) => body ?? []);
    const count = group.reduce((sum, response) => sum + response.count, 0);
    return {
      ...toStatusFields(status),
      count,
      body: bodies.length > 0 ? mergeShapes(bodies) : undefined,
    };
  });
  const hasEmptyValues = steps.some((step) => step.hasEmptyValues) || first?.hasEmptyValues;
  const hasQuotedIntegers = steps.some((step) => step.hasQuotedIntegers);
  return { test, task, endpoint, responses, hasEmptyValues, hasQuotedIntegers };
}

/** Looks inside lists, and envelopes such as GraphQL's `data`. */
function resemble(one: Shape | undefined, other: Shape | undefined): boolean {
  if (!one || !other) return true;
  if (one.items && other.items) return resemble(one.items, other.items);
  const [field, ...rest] = one.fields ?? [];
  const otherField = other.fields?.find(([name]) => name === field?.[0]);
  if (field && otherField && rest.length === 0) return resemble(field[1], otherField[1]);
  return !one.fields || !other.fields || areSimilar([one, other]);
}

/** An error is never compared with a success, but a 201 is compared with the 200 it replaced. */
export function pairResponses(
  before: StepShape,
  after: StepShape,
): [ResponseShape, ResponseShape][] {
  const oldSuccess = findOnlySuccess(before);
  const newSuccess = findOnlySuccess(after);
  return after.responses.flatMap((response) => {
    const oldResponse =
      oldSuccess && response === newSuccess
        ? oldSuccess
        : before.responses.find((old) => getStatus(old) === getStatus(response));
    return oldResponse ? [[oldResponse, response]] : [];
  });
}

function findOnlySuccess({ responses }: StepShape): ResponseShape | undefined {
  const successes = responses.filter(({ status = 0 }) => status >= 200 && status < 300);
  return successes.length === 1 ? successes[0] : undefined;
}
