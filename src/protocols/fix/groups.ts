import { findText, invalidMessageError, parseCount, type FixField } from './codec.js';
import type { Dictionary, Layout } from './dictionary.js';
import { TAG } from './tags.js';

export interface GroupedField extends FixField {
  /** For the field that counts a repeating group. */
  entries?: GroupedField[][];
}

/** Moves the fields of each repeating group that the dictionary knows under their count. */
export function groupFields(fields: readonly FixField[], dictionary: Dictionary): GroupedField[] {
  const messageLayout = dictionary.layouts.get(findText(fields, TAG.MsgType) ?? '')?.();
  let index = 0;

  function readField(field: FixField, layout: Layout | undefined): GroupedField {
    index++;
    const groupLayout = layout?.get(field.tag);
    return groupLayout ? { ...field, entries: readEntries(field, groupLayout) } : field;
  }

  function readEntries(counter: FixField, layout: Layout): GroupedField[][] {
    const count = parseCount(counter.value) ?? NaN;
    const firstTag = fields[index]?.tag;
    const entries: GroupedField[][] = [];
    for (let field = fields[index]; field && count > 0; field = fields[index]) {
      // A venue's own tag ends the group only if no entry is still to come.
      const isCustom = !dictionary.names.has(field.tag) && entries.length < count;
      if (!layout.has(field.tag) && !isCustom) break;
      if (field.tag === firstTag) entries.push([]);
      entries.at(-1)?.push(readField(field, layout));
    }
    if (entries.length === count) return entries;
    const name = `${dictionary.names.get(counter.tag)} (${counter.tag})`;
    throw invalidMessageError(
      `a ${name} of ${String(counter.value)}, but by the dictionary the group has ${entries.length}`,
    );
  }

  const grouped: GroupedField[] = [];
  for (let field = fields[index]; field; field = fields[index]) {
    grouped.push(readField(field, messageLayout));
  }
  return grouped;
}

export function flattenGroups(fields: readonly GroupedField[]): FixField[] {
  return fields.flatMap(({ tag, value, entries = [] }) => [
    { tag, value },
    ...entries.flatMap(flattenGroups),
  ]);
}

/**
 * The entries of the group that `tag` counts. With no dictionary, each starts at the tag that
 * follows the count, and the last runs on to the end.
 */
export function findEntries(
  fields: readonly GroupedField[],
  tag: number,
): GroupedField[][] | undefined {
  const index = fields.findIndex((field) => field.tag === tag);
  const counter = fields[index];
  if (!counter || counter.entries) return counter?.entries;
  const count = parseCount(counter.value);
  if (count === 0) return [];
  const rest = fields.slice(index + 1);
  const entries: GroupedField[][] = [];
  for (const field of rest) {
    if (field.tag === rest[0]?.tag) entries.push([]);
    entries.at(-1)?.push(field);
  }
  return entries.length === count ? entries : undefined;
}
