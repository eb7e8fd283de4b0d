import type { StepValue } from '../../engine/step-value.js';
import { UserError } from '../../language/errors.js';
import { Namespace, type Binding } from '../../language/evaluation/scope.js';
import { deepEqual, isMap } from '../../language/value.js';
import { isTracked } from '../changes/read-tracker.js';

type Kept = Binding | UserError | undefined;

/** A tracked value counts as new, so that a replay follows it to whatever reads it. */
function isSame(value: Kept, recorded: Kept): boolean {
  if (value === recorded) return true;
  if (value instanceof UserError && recorded instanceof UserError) {
    return value.message === recorded.message;
  }
  if (value instanceof UserError || recorded instanceof UserError) return false;
  if (value instanceof Namespace || recorded instanceof Namespace) return false;
  if (isTracked(value)) return false;
  if (Array.isArray(value) && Array.isArray(recorded)) {
    if (value.length !== recorded.length) return false;
    return value.every((item, index) => isSame(item, recorded[index]));
  }
  if (isMap(value) && isMap(recorded)) {
    return haveSameEntries(new Map(Object.entries(value)), new Map(Object.entries(recorded)));
  }
  return deepEqual(value, recorded);
}

export function haveSameEntries(
  entries: ReadonlyMap<string, Kept>,
  recorded: ReadonlyMap<string, Kept>,
): boolean {
  if (entries.size !== recorded.size) return false;
  if (entries.size === 0) return true;
  for (const [name, value] of entries) {
    if (!isSame(value, recorded.get(name))) return false;
  }
  return true;
}

/** The recorded value if the new one has the same extractions, so that its readers are skipped. */
export function reuseIfSame(value: StepValue, recorded: StepValue | undefined): StepValue {
  return recorded && haveSameEntries(value.extracted, recorded.extracted) ? recorded : value;
}
