import type { Value } from '../language/value.js';
import { isWeaker } from '../results/blind-spots/levels.js';
import type { CheckLevel, FieldCheck, TaskFields } from '../results/model.js';
import type { CallTrials } from './call-trials.js';
import { changeStatus } from './changes/changed-response.js';
import {
  listConfirmingEdits,
  listTypeEdits,
  remove,
  toNull,
  toOneNewValue,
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

  const values = trials.listValues(field);
  const value = await tryOtherValues(trials, field, values);
  if (isFailure(value.outcome)) return toCheck('value', value);

  const levels = [
    { level: 'type', edits: listTypeEdits(values) },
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
      if (isFailure(result.outcome) && result.holdsForEachItem) return toCheck(level);
      strongest = combine(strongest, result);
    }
    if (isFailure(strongest.outcome)) return toCheck(level, strongest);
  }
  if (strongest.outcome === 'used') {
    return toCheck('used', value.outcome === 'used' ? value : strongest);
  }
  return toCheck(strongest.outcome === 'unknown' ? 'unknown' : 'unchecked');
}

async function tryOtherValues(
  trials: CallTrials,
  field: Field,
  values: readonly Value[],
): Promise<EditResult> {
  let result = await trials.tryEdit(field, toOtherValue);
  if (!isFailure(result.outcome) && values.length > 1 && trials.isRead(field)) {
    result = combine(result, await trials.tryEdit(field, toOneNewValue(values)));
  }
  if (!isFailure(result.outcome) || !trials.mayFailByChance) return result;
  for (const edit of listConfirmingEdits(values)) {
    const confirmation = await trials.tryEdit(field, edit);
    if (!isFailure(confirmation.outcome)) return confirmation;
  }
  return result;
}

export async function measureStatus(trials: CallTrials): Promise<TaskFields['status']> {
  const changes = changeStatus(trials.call.exchange.response);
  if (!changes) return undefined;
  const { sameClass, otherClass } = changes;
  if (!isFailure(await trials.tryStatus(otherClass))) return 'unchecked';
  return !sameClass || isFailure(await trials.tryStatus(sameClass)) ? 'exact' : 'class';
}
