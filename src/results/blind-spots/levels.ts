import type { CheckLevel, FieldCheck, TaskFields } from '../model.js';

/** Weakest first. */
const LEVELS: readonly CheckLevel[] = ['unchecked', 'unknown', 'used', 'presence', 'type', 'value'];
const STATUS_LEVELS = [undefined, 'unchecked', 'class', 'exact'] as const;

export const isWeaker = (level: CheckLevel, other: CheckLevel): boolean =>
  LEVELS.indexOf(level) < LEVELS.indexOf(other);

/** `unknown` does not count, or passing the body to a plugin would score 100. */
export const isChecked = ({ level }: FieldCheck): boolean => isWeaker('unknown', level);

export const isUnchecked = ({ level }: FieldCheck): boolean => level === 'unchecked';

/** A field has the best level that any call gives it. */
export function mergeFieldChecks(one: FieldCheck, other: FieldCheck): FieldCheck {
  if (one.level === other.level) return one.someItems ? other : one;
  return isWeaker(one.level, other.level) ? other : one;
}

export function mergeStatusChecks(
  one: TaskFields['status'],
  other: TaskFields['status'],
): TaskFields['status'] {
  return STATUS_LEVELS.indexOf(one) < STATUS_LEVELS.indexOf(other) ? other : one;
}
