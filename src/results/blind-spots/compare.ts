import { groupBy } from '../grouping.js';
import type { BlindSpots, Comparison, NewBlindSpot, Results, TaskFields } from '../model.js';
import { isChecked, isUnchecked } from './levels.js';
import { toTaskKey } from './merge.js';

/**
 * The unchecked fields that this run adds. Which fields are new is left to the comparison of shapes,
 * which knows one from an optional field, and needs no blind spots in the baseline.
 */
export function findNewBlindSpots(
  current: Results,
  baseline: Results,
  { changes, added }: Pick<Comparison, 'changes' | 'added'>,
): NewBlindSpot[] {
  const addedFields = changes.filter(({ kind }) => kind === 'added');
  const addedByTask = groupBy(addedFields, ({ task }) => task);
  const oldTasks = new Map(baseline.blindSpots?.tasks.map((task) => [toTaskKey(task), task]));
  const oldIds = new Set(baseline.shapes.map(({ task }) => task));
  const addedTests = new Set(added);
  const idsInAddedTests = new Set(
    current.shapes.filter(({ test }) => addedTests.has(test)).map(({ task }) => task),
  );
  // Tests that did not run may be the ones that check a field.
  const ranEveryTest =
    current.tests.every(({ status }) => status === 'passed') &&
    (current.unselected.length === 0 || current.shard !== undefined);

  function findInTask({ file, task, fields }: TaskFields): NewBlindSpot[] {
    const oldFields = oldTasks.get(toTaskKey({ file, task }))?.fields ?? [];
    const oldChecks = new Map(oldFields.map((field) => [field.path, field]));
    const addedPaths = addedByTask.get(task)?.flatMap(({ path }) => path ?? []) ?? [];
    const isNewTask = !oldIds.has(task) && idsInAddedTests.has(task);

    function findCause(path: string): NewBlindSpot['cause'] | undefined {
      const old = oldChecks.get(path);
      if (old) return isChecked(old) && ranEveryTest ? 'check-removed' : undefined;
      if (addedPaths.some((addedPath) => isWithin(path, addedPath))) return 'new-field';
      return isNewTask ? 'new-task' : undefined;
    }

    return fields.filter(isUnchecked).flatMap(({ path }) => {
      const cause = findCause(path);
      return cause ? [{ file, task, path, cause }] : [];
    });
  }

  return current.blindSpots?.tasks.flatMap(findInTask) ?? [];
}

function isWithin(path: string, outer: string): boolean {
  return path === outer || path.startsWith(`${outer}.`) || path.startsWith(`${outer}[`);
}

/** A field that one shard does not check may be checked in another. */
export function keepUnchecked(spots: NewBlindSpot[], merged?: BlindSpots): NewBlindSpot[] {
  const unchecked = new Set(
    merged?.tasks.flatMap((task) =>
      task.fields.filter(isUnchecked).map(({ path }) => `${toTaskKey(task)} ${path}`),
    ),
  );
  // Deleting also drops the second shard's copy of one.
  return spots.filter((spot) => unchecked.delete(`${toTaskKey(spot)} ${spot.path}`));
}
