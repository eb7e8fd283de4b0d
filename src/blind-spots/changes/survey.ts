import { isMap, setOwn, typeName, type Value, type ValueMap } from '../../language/value.js';
import type { Field, Key } from './field-tree.js';

/** A list or a map that is longer keeps only its ends, and the items that show something new. */
const MAX_WHOLE_LENGTH = 5;
export const KEPT_START = 3;

export interface FieldStats {
  count: number;
  /** The kinds of value seen, such as `string` or `empty list`. */
  kinds: string[];
}

/** What one body has. */
export interface Survey {
  fields: Map<Field, FieldStats>;
  /** The body with few items, but with every field in each of its kinds. */
  getSample(): Value;
}

export function surveyBody(body: Value, root: Field): Survey {
  const fields = new Map<Field, FieldStats>();
  const keptKeys = new Map<Value, Key[]>();

  /** Returns whether the value showed anything new. */
  function visit(value: Value, field: Field): boolean {
    let stats = fields.get(field);
    if (!stats) {
      stats = { count: 0, kinds: [] };
      fields.set(field, stats);
    }
    stats.count++;
    const kind = Array.isArray(value) && value.length === 0 ? 'empty list' : typeName(value);
    const isNew = !stats.kinds.includes(kind);
    if (isNew) stats.kinds.push(kind);
    if (!field.isExpanded) return isNew;
    if (Array.isArray(value)) return visitItems(value, field) || isNew;
    return (isMap(value) && visitEntries(value, field)) || isNew;
  }

  function visitItems(list: Value[], field: Field): boolean {
    const kept: Key[] = [];
    let hasNew = false;
    list.forEach((item, index) => {
      const isNew = visit(item, field.getChild(index));
      if (isNew || index < KEPT_START || index === list.length - 1) kept.push(index);
      hasNew ||= isNew;
    });
    if (list.length > MAX_WHOLE_LENGTH) keptKeys.set(list, kept);
    return hasNew;
  }

  function visitEntries(map: ValueMap, field: Field): boolean {
    let dropped: Set<string> | undefined;
    let hasNew = false;
    let position = 0;
    for (const key in map) {
      const isNew = visit(map[key] ?? null, field.getChild(key));
      hasNew ||= isNew;
      if (++position <= MAX_WHOLE_LENGTH || isNew || field.isNamed(key)) continue;
      dropped ??= new Set();
      dropped.add(key);
    }
    if (dropped) {
      const kept = Object.keys(map).filter((key) => !dropped.has(key));
      keptKeys.set(map, kept);
    }
    return hasNew;
  }

  function shrink(value: Value): Value {
    const kept = keptKeys.get(value);
    if (Array.isArray(value)) {
      return (kept?.map((index) => value[Number(index)] ?? null) ?? value).map(shrink);
    }
    if (!isMap(value)) return value;
    const copy: ValueMap = {};
    for (const key of kept ?? Object.keys(value)) {
      setOwn(copy, String(key), shrink(value[key] ?? null));
    }
    return copy;
  }

  visit(body, root);
  let sample: Value | undefined;
  return { fields, getSample: () => (sample ??= keptKeys.size > 0 ? shrink(body) : body) };
}
