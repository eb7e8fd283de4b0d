import { pluralize } from '../../language/preview.js';
import type { BlindSpots, Gate, TaskFields } from '../model.js';
import { isChecked } from './levels.js';

const UNMEASURED_PREFIX = 'cannot apply min-checked: ';

export function countFields(tasks: readonly TaskFields[]): { checked: number; total: number } {
  const fields = tasks.flatMap((task) => task.fields);
  return { checked: fields.filter(isChecked).length, total: fields.length };
}

/** The score is rounded down, so that 100 means every field. */
export function summarizeBlindSpots(tasks: TaskFields[], minimum?: number): BlindSpots {
  const { checked, total } = countFields(tasks);
  const score = total === 0 ? 0 : Math.floor((checked * 1000) / total) / 10;
  return { score, ...(minimum !== undefined && { minimum }), tasks };
}

/** `62.5% of response fields are checked (5 of 8)`. */
export function describeScore({ score, tasks }: BlindSpots): string {
  const { checked, total } = countFields(tasks);
  if (total === 0) return 'no step passed with a JSON field to check';
  return `${score}% of response fields are checked (${checked} of ${total})`;
}

export function describeMissing(missingFrom: readonly string[]): string {
  const [first, ...others] = missingFrom;
  const names = others.length > 0 ? `${first} and ${pluralize(others.length, 'other')}` : first;
  return `${names} ran without blind-spots`;
}

/** Undefined without a minimum. It never passes on a part of the suite, or on nothing. */
export function evaluateCheckedGate(blindSpots: BlindSpots): Gate | undefined {
  const { minimum, tasks, missingFrom = [] } = blindSpots;
  if (minimum === undefined) return undefined;
  if (missingFrom.length > 0) return createUnmeasuredGate(describeMissing(missingFrom));
  const { checked, total } = countFields(tasks);
  if (total === 0) return createUnmeasuredGate(describeScore(blindSpots));
  // Not the rounded score, and with room for a minimum such as 57.3 that a float cannot hold.
  const passed = (checked * 100) / total >= minimum - 1e-9;
  const relation = passed ? 'which meets' : 'below';
  const message = `${describeScore(blindSpots)}, ${relation} the minimum of ${minimum}%`;
  return { name: 'blind-spots', passed, message };
}

export function createUnmeasuredGate(reason: string): Gate {
  return { name: 'blind-spots', passed: false, message: UNMEASURED_PREFIX + reason };
}

export const isUnmeasuredGate = ({ message }: Gate): boolean =>
  message.startsWith(UNMEASURED_PREFIX);
