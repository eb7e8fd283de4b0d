import { pluralize } from '../language/preview.js';
import { isChecked, isUnchecked } from '../results/blind-spots/levels.js';
import { toTaskKey } from '../results/blind-spots/merge.js';
import { describeMissing, describeScore } from '../results/blind-spots/score.js';
import { distinct, groupBy } from '../results/grouping.js';
import type { BlindSpots, NewBlindSpot, Results, TaskFields } from '../results/model.js';

const MAX_LISTED_PATHS = 5;

export const IDLE_ASSERTION = 'no change to a response made this assertion fail';

/** Marks a path or a name as code, in the formats that can. */
type FormatCode = (text: string) => string;

const asWritten: FormatCode = (text) => text;

/** The score, and what there is to know in order not to overrate it. */
export function describeBlindSpots(blindSpots: BlindSpots): string {
  const { tasks, assertions = [], missingFrom = [] } = blindSpots;
  const fields = tasks.flatMap((task) => task.fields);
  const usedCount = fields.filter(({ level }) => level === 'used').length;
  const unknownCount = fields.filter(({ level }) => level === 'unknown').length;
  const partCount = fields.filter(({ level, someItems }) => someItems && level !== 'used').length;
  const parts = [describeScore(blindSpots)];
  if (usedCount > 0) parts.push(`${usedCount} only used in later requests`);
  if (partCount > 0) parts.push(`${partCount} only in some items`);
  if (unknownCount > 0) parts.push(`${unknownCount} more unknown`);
  if (assertions.length > 0) parts.push(`${pluralize(assertions.length, 'assertion')} cannot fail`);
  if (missingFrom.length > 0) parts.push(describeMissing(missingFrom));
  return parts.join(', ');
}

export function listUncheckedPaths({ fields }: TaskFields): string[] {
  return fields.filter(isUnchecked).map(({ path }) => path);
}

/** The tasks that have unchecked fields, the one with the most first. */
export function listWeakTasks({ tasks }: BlindSpots): TaskFields[] {
  return tasks
    .map((task) => ({ task, count: listUncheckedPaths(task).length }))
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count)
    .map(({ task }) => task);
}

export function formatPaths(paths: readonly string[], formatCode = asWritten): string {
  const listed = paths.slice(0, MAX_LISTED_PATHS).map((path) => formatCode(path));
  const omitted = paths.length - listed.length;
  return listed.join(', ') + (omitted > 0 ? ` and ${omitted} more` : '');
}

export interface NewBlindSpotGroup {
  task: TaskFields;
  cause: NewBlindSpot['cause'];
  paths: string[];
  /** Whether another task that calls the same endpoint checks one of them. */
  isCheckedElsewhere: boolean;
}

export function groupNewBlindSpots({ blindSpots, comparison }: Results): NewBlindSpotGroup[] {
  const tasks = new Map(blindSpots?.tasks.map((task) => [toTaskKey(task), task]));
  const groups = groupBy(comparison?.newBlindSpots ?? [], (spot) => toTaskKey(spot) + spot.cause);
  return [...groups.values()].flatMap((spots) => {
    const task = tasks.get(toTaskKey(spots[0]));
    if (!task) return [];
    const paths = spots.map(({ path }) => path);
    const isCheckedElsewhere = [...tasks.values()].some(
      ({ endpoint, fields }) =>
        endpoint !== undefined &&
        endpoint === task.endpoint &&
        fields.some((field) => isChecked(field) && paths.includes(field.path)),
    );
    return [{ task, cause: spots[0].cause, paths, isCheckedElsewhere }];
  });
}

/** For a list. Tasks that call one endpoint would each give the same line. */
export function listDistinctNewBlindSpots(results: Results): NewBlindSpotGroup[] {
  return distinct(groupNewBlindSpots(results), (group) => describeNewBlindSpots(group));
}

export function describeNewBlindSpots(
  { task, cause, paths, isCheckedElsewhere }: NewBlindSpotGroup,
  formatCode = asWritten,
): string {
  const fields = formatPaths(paths, formatCode);
  const place = formatCode(task.endpoint ?? task.task);
  const [verb, pronoun] = paths.length === 1 ? ['is', 'it'] : ['are', 'them'];
  const name = formatCode(task.task);
  const within = isCheckedElsewhere ? ` in the task ${name}` : '';
  if (cause === 'new-field') {
    return `${fields} ${verb} new in ${place}, and nothing${within} checks ${pronoun}`;
  }
  if (cause === 'check-removed') return `${fields} of ${place} ${verb} no longer checked${within}`;
  return `the task ${name} is new, and nothing checks ${fields}`;
}
