import { distinct, groupBy, type NonEmptyArray } from '../grouping.js';
import type { ResultsFile } from '../merging/group-shards.js';
import type { BlindSpots, FieldCheck, Gate, Location, Results, TaskFields } from '../model.js';
import { mergeFieldChecks, mergeStatusChecks } from './levels.js';
import { createUnmeasuredGate, evaluateCheckedGate, summarizeBlindSpots } from './score.js';

export const toPlaceKey = ({ file, line, column }: Location): string => `${file}:${line}:${column}`;

export const toTaskKey = ({ file, task }: Pick<TaskFields, 'file' | 'task'>): string =>
  `${file}::${task}`;

export function mergeBlindSpots(files: readonly ResultsFile[]): BlindSpots | undefined {
  const parts = files.flatMap(({ results }) => results.blindSpots ?? []);
  if (parts.length === 0) return undefined;
  const minimums = parts.flatMap(({ minimum }) => minimum ?? []);
  const minimum = minimums.length > 0 ? Math.max(...minimums) : undefined;
  const byTask = groupBy(
    parts.flatMap(({ tasks }) => tasks),
    toTaskKey,
  );
  const sound = new Set(parts.flatMap(({ soundAssertions = [] }) => soundAssertions));
  const idle = parts.flatMap(({ assertions = [] }) => assertions);
  const missingFrom = files.flatMap(({ name, results: { blindSpots } }) =>
    blindSpots ? (blindSpots.missingFrom ?? []) : [name],
  );
  return {
    ...summarizeBlindSpots(Array.from(byTask.values(), mergeTask), minimum),
    assertions: distinct(idle, toPlaceKey).filter((location) => !sound.has(toPlaceKey(location))),
    ...(missingFrom.length > 0 && { missingFrom }),
  };
}

function mergeTask(copies: NonEmptyArray<TaskFields>): TaskFields {
  const [first] = copies;
  if (copies.length === 1) return first;
  const byPath = groupBy(
    copies.flatMap(({ fields }) => fields),
    ({ path }) => path,
  );
  const fields = Array.from(byPath.values(), (checks) => checks.reduce(mergeFieldChecks));
  const hasOneEndpoint = copies.every(({ endpoint }) => endpoint === first.endpoint);
  const calledFrom = [...new Set(copies.flatMap((copy) => copy.calledFrom ?? []))];
  return {
    ...first,
    ...(calledFrom.length > 0 && { calledFrom: calledFrom.sort() }),
    endpoint: hasOneEndpoint ? first.endpoint : undefined,
    status: copies.map(({ status }) => status).reduce(mergeStatusChecks),
    fields: dropObjects(fields),
  };
}

/** What was `null` or `{}` in one shard may be an object with fields in another. */
function dropObjects(fields: FieldCheck[]): FieldCheck[] {
  const objectPaths = new Set<string>();
  for (const { path } of fields) {
    for (const { index } of path.matchAll(/\.|\['/g)) objectPaths.add(path.slice(0, index));
  }
  return fields.filter(({ path }) => !objectPaths.has(path));
}

/** A whole run that missed its own minimum has failed, however much the others check. */
export function mergeCheckedGates(files: readonly ResultsFile[], merged?: BlindSpots): Gate[] {
  const overallGate = merged && evaluateCheckedGate(merged);
  if (overallGate?.passed === false) return [overallGate];
  const failedGates = files.flatMap(({ name, results }) =>
    results.gates
      .filter((gate) => gate.name === 'blind-spots' && !gate.passed)
      .map((gate) => ({ ...gate, message: `in ${name}, ${gate.message}` })),
  );
  return overallGate && failedGates.length === 0 ? [overallGate] : failedGates;
}

/** For `--min-checked` on stored results, where it replaces the minimum of the runs. */
export function applyMinChecked(results: Results, minimum: number | undefined): Results {
  if (minimum === undefined) return results;
  const blindSpots = results.blindSpots && { ...results.blindSpots, minimum };
  const gate =
    (blindSpots && evaluateCheckedGate(blindSpots)) ??
    createUnmeasuredGate('the tests ran without blind-spots');
  const otherGates = results.gates.filter(({ name }) => name !== 'blind-spots');
  return { ...results, blindSpots, gates: [...otherGates, gate] };
}
