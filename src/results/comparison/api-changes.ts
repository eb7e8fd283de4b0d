import { groupBy } from '../grouping.js';
import type { ApiChange, Comparison, IgnoreRule, StepShape } from '../model.js';
import { getStatus } from '../status.js';
import type { ValuePair } from './breaking-rules.js';
import { createAcceptanceCheck } from './ignore-rules.js';
import { pairResponses, type ResponseShape, type StepMatch } from './match-steps.js';
import { ResponseIndex, toRootSite } from './response-index.js';
import { findShapeChanges, formatTypes, type ShapeChange } from './shape-changes.js';

const KINDS_BY_SEVERITY: ApiChange['kind'][] = ['removed', 'type', 'status', 'added'];

export function isBreaking({ kind }: ApiChange): boolean {
  return kind === 'removed' || kind === 'type';
}

export type ChangeLists = Pick<Comparison, 'changes' | 'possibleChanges' | 'acceptedChanges'>;

/** `before` and `after` are all the steps of the two runs, matched or not. */
export function findApiChanges(
  matches: readonly StepMatch[],
  before: readonly StepShape[],
  after: readonly StepShape[],
  rules: readonly IgnoreRule[] = [],
): ChangeLists {
  let indexes: ReturnType<ValuePair['getIndexes']> | undefined;
  const getIndexes: ValuePair['getIndexes'] = () =>
    (indexes ??= {
      before: new ResponseIndex(renameMatchedSteps(before, matches)),
      after: new ResponseIndex(after),
    });

  const changes = matches.flatMap((match) => compareSteps(match, getIndexes));
  const isAccepted = createAcceptanceCheck(rules);
  const lists = groupBy(changes, (change): keyof ChangeLists => {
    if (isBreaking(change) && isAccepted(change)) return 'acceptedChanges';
    return change.doubt === undefined ? 'changes' : 'possibleChanges';
  });
  return mergeChangeLists([{ changes: [], ...Object.fromEntries(lists) }]);
}

/** So that a value of the baseline is found under the task that now requests it. */
function renameMatchedSteps(
  steps: readonly StepShape[],
  matches: readonly StepMatch[],
): StepShape[] {
  const matched = new Set(matches.flatMap(({ oldSteps }) => oldSteps));
  const renamed = matches.flatMap(({ oldSteps, after: { test, task, endpoint } }) =>
    oldSteps.map((step) => ({ ...step, test, task, endpoint })),
  );
  return [...renamed, ...steps.filter((step) => !matched.has(step))];
}

function compareSteps(match: StepMatch, getIndexes: ValuePair['getIndexes']): ApiChange[] {
  const { before, after, newSteps, confidence } = match;
  const statusChanges =
    confidence === 'exact' ? findStatusChanges(before.responses, after.responses) : [];
  const hasFormats = after.hasEmptyValues !== undefined;
  const tests = newSteps.map(({ test }) => test);
  const changes = [...statusChanges, ...findBodyChanges(match, getIndexes)].flatMap(
    ({ isFormat, ...change }) =>
      isFormat && !hasFormats ? [] : { ...change, task: after.task, tests },
  );
  if (confidence !== 'unsure') return changes;
  const doubt = 'the baseline may have sent another request';
  return changes.filter(isBreaking).map((change) => ({ doubt, ...change }));
}

function findBodyChanges(match: StepMatch, getIndexes: ValuePair['getIndexes']): ShapeChange[] {
  const omitsEmptyValues =
    !match.before.hasEmptyValues &&
    !match.after.hasEmptyValues &&
    match.after.hasQuotedIntegers === true;
  return pairResponses(match.before, match.after).flatMap(
    ([{ body: before }, response]): ShapeChange[] => {
      const after = response.body;
      if (!before) return [];
      if (!after)
        return [{ kind: 'type', path: '$', before: formatTypes(before), after: 'no JSON' }];
      const site = toRootSite(match.after, response);
      return findShapeChanges({
        before,
        after,
        site,
        isWellSampled: false,
        // A gRPC step's body has the fields that are at their default value.
        omitsEmptyValues: omitsEmptyValues && response.statusName === undefined,
        getIndexes,
      });
    },
  );
}

/** The lists that would be empty are left out, except for `changes`. */
export function mergeChangeLists(parts: readonly ChangeLists[]): ChangeLists {
  const merged: ChangeLists = { changes: [] };
  for (const key of ['changes', 'possibleChanges', 'acceptedChanges'] as const) {
    const changes = parts.flatMap((part) => part[key] ?? []);
    if (changes.length > 0) merged[key] = mergeApiChanges(changes);
  }
  return merged;
}

/** Makes one entry of a change that several tests saw, and puts the most severe first. */
function mergeApiChanges(changes: readonly ApiChange[]): ApiChange[] {
  const groups = groupBy(changes, ({ kind, task, path, before, after }) =>
    JSON.stringify([kind, task, path, before, after]),
  );
  const merged = Array.from(groups.values(), (group) => ({
    ...group[0],
    tests: [...new Set(group.flatMap(({ tests }) => tests))],
  }));
  return merged.sort(
    (a, b) => KINDS_BY_SEVERITY.indexOf(a.kind) - KINDS_BY_SEVERITY.indexOf(b.kind),
  );
}

/**
 * A status has changed only if one replaced another. A call that was added, or was not reached,
 * just adds or drops a status.
 */
function findStatusChanges(before: ResponseShape[], after: ResponseShape[]): ShapeChange[] {
  const hasNewStatus = after.some((response) => countResponses(before, response) === 0);
  const hasRarerStatus = before.some(
    (response) => countResponses(after, response) < response.count,
  );
  if (!hasNewStatus || !hasRarerStatus) return [];
  return [{ kind: 'status', before: formatStatuses(before), after: formatStatuses(after) }];
}

function countResponses(responses: ResponseShape[], like: ResponseShape): number {
  return responses.find((response) => getStatus(response) === getStatus(like))?.count ?? 0;
}

function formatStatuses(responses: ResponseShape[]): string {
  return responses.map((response) => getStatus(response) ?? 'none').join(', ');
}
