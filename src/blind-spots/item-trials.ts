import type { Value } from '../language/value.js';
import { applyEdit, type Edit } from './changes/edits.js';
import type { Position } from './changes/field-tree.js';
import { isFailure, pickStronger, type Outcome } from './replay/outcome.js';

/** How many items are changed one by one, to see whether all of them are checked. */
const MAX_SINGLE_ITEMS = 5;

export interface EditResult {
  outcome: Outcome;
  /** False if the same change to some one item has a weaker outcome. */
  holdsForEachItem: boolean;
}

export const MISSED: EditResult = { outcome: 'missed', holdsForEachItem: true };

/**
 * Changes every item at once, which finds a check of any one of them, and then a few alone. `read`
 * are the positions that expressions read.
 */
export async function tryAtPositions(
  body: Value,
  positions: readonly Position[],
  edit: Edit,
  judge: (changed: Value) => Promise<Outcome>,
  read?: readonly Position[],
): Promise<EditResult> {
  const changed = applyEdit(body, positions, edit);
  if (changed === undefined) return MISSED;
  let outcome = await judge(changed);
  if (positions.length === 1 || (outcome === 'missed' && !read)) return { ...MISSED, outcome };

  // Items that are compared with each other may agree again when all of them change.
  const ends = pickEvenly(read ?? positions, 2);
  const singles = new Set([...ends, ...pickEvenly(read ?? [], MAX_SINGLE_ITEMS)]);
  const outcomes: Outcome[] = (read ?? positions).length < positions.length ? ['missed'] : [];
  for (const position of singles) {
    if (!isFailure(outcome) && !ends.includes(position)) break;
    if (outcome === 'caught' && !outcomes.every(isFailure)) break;
    const single = applyEdit(body, [position], edit);
    if (single === undefined) continue;
    outcomes.push(await judge(single));
    outcome = outcomes.reduce(pickStronger, outcome);
  }
  const isAsStrong = (other: Outcome): boolean => other === outcome || isFailure(other);
  return { outcome, holdsForEachItem: outcomes.every(isAsStrong) };
}

function pickEvenly<T>(items: readonly T[], count: number): readonly T[] {
  if (items.length <= count) return items;
  const step = (items.length - 1) / (count - 1);
  return Array.from({ length: count }, (_, index) => items[Math.round(index * step)] as T);
}

export function combine(one: EditResult, other: EditResult): EditResult {
  if (one.outcome !== other.outcome) {
    return pickStronger(one.outcome, other.outcome) === one.outcome ? one : other;
  }
  return one.holdsForEachItem ? one : other;
}
