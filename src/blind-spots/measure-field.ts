import { isWeaker } from '../results/blind-spots/levels.js';
import type { CheckLevel, FieldCheck, TaskFields } from '../results/model.js';
import type { CallTrials } from './call-trials.js';
import { changeStatus } from './changes/changed-response.js';
import {
  nullToNumber,
  remove,
  toNull,
  toOneNewValue,
  toOtherType,
  toOtherValue,
} from './changes/edits.js';
import type { Field } from './changes/field-tree.js';
import { combine, type EditResult } from './item-trials.js';
import { isFailure } from './replay/outcome.js';

/**
 * The level of one field in one call. Changes that could only show less than `known`, its level in
 * other calls, are not tried.
 */
export async function measureField(
  trials: CallTrials,
  field: Field,
  known: CheckLevel,
): Promise<FieldCheck> {
  const toCheck = (level: CheckLevel, result?: EditResult): FieldCheck => ({
    path: field.path,
    level,
    ...(result?.holdsForEachItem === false && { someItems: true }),
  });

  let value = await trials.tryEdit(field, toOtherValue);
  const values =
    isFailure(value.outcome) || !trials.isRead(field) ? [] : field.listValues(trials.body);
  if (values.length > 1) value = combine(value, await trials.tryEdit(field, toOneNewValue(values)));
  if (isFailure(value.outcome)) return toCheck('value', value);

  const levels = [
    { level: 'type', edits: [toOtherType, nullToNumber] },
    { level: 'presence', edits: field.isRemovable ? [remove, toNull] : [toNull] },
  ] as const;
  let strongest = value;
  for (const { level, edits } of levels) {
    if (isWeaker(level, known)) return toCheck('unchecked');
    for (const edit of edits) {
      const result = await trials.tryEdit(field, edit);
      // That a request cannot be built without the value is part of using it, and not a check.
      const isPartOfUse = result.outcome === 'broken' && value.outcome === 'used';
      if (isPartOfUse) continue;
      if (isFailure(result.outcome)) return toCheck(level, result);
      strongest = combine(strongest, result);
    }
  }
  if (strongest.outcome === 'used') {
    return toCheck('used', value.outcome === 'used' ? value : strongest);
  }
  return toCheck(strongest.outcome === 'unknown' ? 'unknown' : 'unchecked');
}

export async function measureStatus(trials: CallTrials): Promise<TaskFields['status']> {
  const changes = changeStatus(trials.call.exchange.response);
  if (!changes) return undefined;
  const { sameClass, otherClass } = changes;
  if (!isFailure(await trials.tryStatus(otherClass))) return 'unchecked';
  return !sameClass || isFailure(await trials.tryStatus(sameClass)) ? 'exact' : 'class';
}
