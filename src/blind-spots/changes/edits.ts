import { copyWithAliases } from '../../language/aliases.js';
import { isBytes, isMap, isNumber, setOwn } from '../../language/value.js';
import type { Value, ValueMap } from '../../language/value.js';
import type { Key, Position } from './field-tree.js';

export const REMOVED = Symbol('removed');

/** Gives what takes the place of a value, or undefined to leave it. */
export type Edit = (value: Value) => Value | typeof REMOVED | undefined;

const FAR = 1_000_000;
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

/**
 * The next value may fail by chance: it passes a limit, as in `price <= 7`, or equals another, as in
 * `a.id != b.id`. A check of the value fails these as well.
 */
export function listConfirmingEdits(values: readonly Value[]): Edit[] {
  const numbers = values.filter(isNumber);
  if (numbers.length === 0 && !values.some((value) => typeof value === 'string')) return [];
  const lowerBy =
    (step: number): Edit =>
    (value) => {
      if (typeof value === 'string') return toDistantText(value);
      if (typeof value === 'bigint') return value - BigInt(step);
      if (!isNumber(value)) return toOtherValue(value);
      return Number(value) - step === Number(value) ? 0 : Number(value) - step;
    };
  // Among several numbers, the one before may be that of another item.
  return new Set(numbers).size === 1 ? [lowerBy(1), lowerBy(FAR)] : [lowerBy(FAR)];
}

export const toOtherType: Edit = (value) => {
  if (value === null) return 'text';
  if (typeof value === 'string' || isBytes(value)) return 1;
  if (Array.isArray(value)) return {};
  return isMap(value) ? [] : String(value);
};

/** `null` may stand in for text, so it takes a second type to show that a type is checked. */
const toSecondType: Edit = (value) => (value === null ? 1 : toOtherType(value));

export function listTypeEdits(values: readonly Value[]): Edit[] {
  return values.includes(null) ? [toOtherType, toSecondType] : [toOtherType];
}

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

/** Changes the other end than `toOtherText` does, and a date in the other direction. */
function toDistantText(text: string): string {
  if (DATE_START.test(text)) {
    const year = Number(text.slice(0, 4));
    return String(year > 9995 ? year - 8 : year + 4).padStart(4, '0') + text.slice(4);
  }
  const changed = text.replace(/[\da-z]/i, (first) => toNeighbour(first, 3) ?? first);
  return changed === text ? `y${text}` : changed;
}

/** A digit stays a digit, and a hexadecimal letter hexadecimal. */
function toNeighbour(character: string, distance = 1): string | undefined {
  if (!/[\da-z]/i.test(character)) return undefined;
  const lowest = '0123'.slice(0, distance + 1) + 'abc'.slice(0, distance);
  const step = lowest.includes(character.toLowerCase()) ? distance : -distance;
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
