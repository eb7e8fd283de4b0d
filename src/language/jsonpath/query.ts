import { fieldOf } from '../evaluation/access.js';
import { isMap, type Value } from '../value.js';

export type Key = string | number;

export interface Query {
  /** The names and indexes of a singular query. */
  keys?: readonly Key[];
  select(root: Value): Value[];
}

/** One application of a query. `absolute` keeps what each `$` query inside a filter found, so that it runs once. */
export interface Run {
  root: Value;
  absolute: Map<object, Value[]>;
}

/** Adds what it selects from `value` to `found`. */
export type Selector = (value: Value, found: Value[], run: Run) => void;

export function childAt(value: Value, key: Key): Value | undefined {
  if (typeof key === 'number') return Array.isArray(value) ? value.at(key) : undefined;
  return isMap(value) ? fieldOf(value, key) : undefined;
}

export function childrenOf(value: Value): readonly Value[] {
  if (Array.isArray(value)) return value;
  return isMap(value) ? Object.values(value) : [];
}

export const byKey =
  (key: Key): Selector =>
  (value, found) => {
    const child = childAt(value, key);
    if (child !== undefined) found.push(child);
  };

export const wildcard: Selector = (value, found) => {
  for (const child of childrenOf(value)) found.push(child);
};

export function walk(segments: readonly Selector[], start: Value, run: Run): Value[] {
  let values = [start];
  for (const segment of segments) {
    const found: Value[] = [];
    for (const value of values) segment(value, found, run);
    values = found;
  }
  return values;
}

export const queryOf = (segments: readonly Selector[], keys: Query['keys']): Query => ({
  keys,
  select: (root) => walk(segments, root, { root, absolute: new Map() }),
});
