import { copyWithAliases } from '../../language/aliases.js';
import { isBytes, isMap, isNumber, setOwn } from '../../language/value.js';
import type { Value, ValueMap } from '../../language/value.js';
import type { Key, Position } from './field-tree.js';

export const REMOVED = Symbol('removed');

/** Gives what takes the place of a value, or undefined to leave it. */
export type Edit = (value: Value) => Value | typeof REMOVED | undefined;

const DATE_START = /^\d{4}-\d\d-\d\d/;

/** As close as it can be, so that only a check of the value catches it, and none of its format. */
export const toOtherValue: Edit = (value) => {
  if (typeof value === 'boolean') return !value;
  if (typeof value === 'string') return toOtherText(value);
  if (typeof value === 'bigint') return value + 1n;
  if (isNumber(value)) return Number(value) + 1 === Number(value) ? 1 : Number(value) + 1;
  return Array.isArray(value) && value.length > 0 ? [] : undefined;
};

/**
 * Gives all of `values` the same one, if possible one that none of them has. When each takes its
 * neighbour's, as the ids 1, 2, 3 do, a search for one of them still succeeds.
 */
export function toOneNewValue(values: readonly Value[]): Edit {
  const taken = new Set(values);
  const byType = new Map<string, Value>();
  for (const value of values) {
    const chosen = byType.get(typeof value);
    if (typeof value === 'object' || (chosen !== undefined && !taken.has(chosen))) continue;
    const other = toOtherValue(value);
    if (other !== undefined && other !== REMOVED) byType.set(typeof value, other);
  }
  return (value) => (byType.get(typeof value) === value ? undefined : byType.get(typeof value));
}

export const toOtherType: Edit = (value) => {
  if (value === null) return 'text';
  if (typeof value === 'string' || isBytes(value)) return 1;
  if (Array.isArray(value)) return {};
  return isMap(value) ? [] : String(value);
};

/** `null` may stand in for text, so it takes a second type to show that a type is checked. */
export const nullToNumber: Edit = (value) => (value === null ? 1 : undefined);

export const toNull: Edit = (value) => (value === null ? undefined : null);

export const remove: Edit = () => REMOVED;

function toOtherText(text: string): string {
  // Four years, so that 29 February stays a date.
  if (DATE_START.test(text)) {
    const year = Number(text.slice(0, 4));
    return String(year < 4 ? year + 4 : year - 4).padStart(4, '0') + text.slice(4);
  }
  for (let index = text.length - 1; index >= 0; index--) {
    const other = toNeighbour(text.charAt(index));
    if (other) return text.slice(0, index) + other + text.slice(index + 1);
  }
  return `${text}x`;
}

/** A digit stays a digit, and a hexadecimal letter hexadecimal. */
function toNeighbour(character: string): string | undefined {
  if (!/[\da-z]/i.test(character)) return undefined;
  const step = '01aA'.includes(character) ? 1 : -1;
  return String.fromCharCode(character.charCodeAt(0) + step);
}

type Container = Value[] | ValueMap;

/** A copy of `body` that shares all that is not changed. Undefined if nothing is. */
export function applyEdit(
  body: Value,
  positions: readonly Position[],
  edit: Edit,
): Value | undefined {
  const holder: Value[] = [body];
  const copies = new Set<Value>();
  for (const position of positions) {
    const replacement = edit(position.reduce(readChild, body));
    if (replacement === undefined) continue;
    let container: Container = holder;
    let key: Key = 0;
    for (const nextKey of position) {
      let child = readChild(container, key) as Container;
      if (!copies.has(child)) {
        child = Array.isArray(child) ? [...child] : copyWithAliases(child);
        copies.add(child);
        writeChild(container, key, child);
      }
      [container, key] = [child, nextKey];
    }
    if (replacement === REMOVED) Reflect.deleteProperty(container, key);
    else writeChild(container, key, replacement);
  }
  return holder[0] === body ? undefined : holder[0];
}

function readChild(container: Value, key: Key): Value {
  return (container as ValueMap)[key] ?? null;
}

function writeChild(container: Container, key: Key, value: Value): void {
  if (Array.isArray(container)) container[Number(key)] = value;
  else setOwn(container, String(key), value);
}
