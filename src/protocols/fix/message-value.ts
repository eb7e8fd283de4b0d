import { addAlias } from '../../language/aliases.js';
import { withKeyOrder } from '../../language/key-order.js';
import { isMap, setOwn, type Value, type ValueMap } from '../../language/value.js';
import type { Dictionary } from './dictionary.js';
import type { GroupedField } from './groups.js';
import { toWireValue } from './written-fields.js';

/**
 * A message in an expression: by name where the dictionary has one, else by tag. A group is a list
 * of maps, and a tag that comes several times is a list of its values.
 */
export function toMessageValue(fields: readonly GroupedField[], dictionary: Dictionary): ValueMap {
  const byTag = new Map<number, Value[]>();
  for (const { tag, value, entries } of fields) {
    const values = byTag.get(tag) ?? [];
    values.push(entries?.map((entry) => toMessageValue(entry, dictionary)) ?? value);
    byTag.set(tag, values);
  }
  const map: ValueMap = {};
  const keys: string[] = [];
  for (const [tag, values] of byTag) {
    const value = values.length > 1 ? values : (values[0] ?? null);
    const name = dictionary.names.get(tag);
    // The tag can still be read, but reports and snapshots list each field once.
    if (name !== undefined) addAlias(map, String(tag), name);
    setOwn(map, name ?? String(tag), value);
    keys.push(name ?? String(tag));
  }
  return withKeyOrder(map, keys);
}

/**
 * A message as the baseline compares it. A key such as `39` would be taken for an id, and a tag
 * that comes twice for a change of type.
 */
export function toShapeValue(fields: readonly GroupedField[], dictionary: Dictionary): ValueMap {
  const map: ValueMap = {};
  for (const { tag, entries } of fields) {
    const value = entries?.map((entry) => toShapeValue(entry, dictionary)) ?? 'text';
    setOwn(map, dictionary.names.get(tag) ?? `tag${tag}`, value);
  }
  return map;
}

/** For `expect.body`, where `39: 0` means the text "0". */
export function toExpectedText(expected: Value): Value {
  if (Array.isArray(expected)) return expected.map(toExpectedText);
  if (!isMap(expected)) return expected === null ? null : toWireValue(expected);
  const map: ValueMap = {};
  for (const [key, value] of Object.entries(expected)) setOwn(map, key, toExpectedText(value));
  return map;
}
