import type { FieldValue } from './codec.js';
import { findEntries, flattenGroups, type GroupedField } from './groups.js';
import type { WrittenField } from './written-fields.js';

/** Whether the message has every field of the pattern, with the same text. */
export function matchesFields(
  pattern: readonly WrittenField[],
  fields: readonly GroupedField[],
): boolean {
  return pattern.every(({ tag, values, entries }) => {
    if (!entries) return areSameValues(values, findValues(fields, tag));
    // A group with no entries is usually left out.
    if (!fields.some((field) => field.tag === tag)) return entries.length === 0;
    const found = findEntries(fields, tag);
    if (found?.length !== entries.length) return false;
    return entries.every((entry, index) => matchesFields(entry, found[index] ?? []));
  });
}

/** Looks inside groups too, so that a pattern means the same with a dictionary as without. */
function findValues(fields: readonly GroupedField[], tag: number): FieldValue[] {
  const ownFields = fields.filter((field) => field.tag === tag);
  const found = ownFields.length > 0 ? ownFields : flattenGroups(fields);
  return found.filter((field) => field.tag === tag).map(({ value }) => value);
}

function areSameValues(expected: readonly FieldValue[], found: readonly FieldValue[]): boolean {
  if (expected.length !== found.length) return false;
  return expected.every((value, index) =>
    Buffer.from(value).equals(Buffer.from(found[index] ?? '')),
  );
}
