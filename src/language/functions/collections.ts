import { asList, asMap, asNumber, wrongTypeError } from '../convert.js';
import { MissingDataError, type Doubt } from '../doubts/doubt.js';
import { markOrigin } from '../doubts/list-origins.js';
import { getField, isHeaderMap, readMember } from '../evaluation/access.js';
import {
  isBytes,
  isMap,
  isNonEmpty,
  isNumber,
  unwrapSingleMatch,
  typeName,
  type Value,
} from '../value.js';
import type { CallContext, FunctionGroup } from './definition.js';

function length(value: Value): number {
  if (typeof value === 'string') return [...value].length;
  if (Array.isArray(value) || isBytes(value)) return value.length;
  if (isMap(value)) return Object.keys(value).length;
  throw wrongTypeError('text, a list or a map', value);
}

function asNonEmptyList(list: Value): [Value, ...Value[]] {
  const items = asList(list);
  if (!isNonEmpty(items)) throw new MissingDataError('the list is empty');
  return items;
}

function keys(value: Value): Value[] {
  const map = asMap(value);
  return isHeaderMap(map) ? markOrigin(Object.keys(map), 'header-names') : Object.keys(map);
}

function first(list: Value): Value {
  return asNonEmptyList(list)[0];
}

function last(list: Value): Value {
  return first(asList(list).slice(-1));
}

function min(this: CallContext, list: Value): Value {
  const { comparer } = this;
  return asNonEmptyList(list).reduce((best, item) =>
    comparer.compare(item, best) < 0 ? item : best,
  );
}

function max(this: CallContext, list: Value): Value {
  const { comparer } = this;
  return asNonEmptyList(list).reduce((best, item) =>
    comparer.compare(item, best) > 0 ? item : best,
  );
}

function slice(value: Value, start: Value, stop?: Value): Value {
  const from = Number(asNumber(start));
  const to = stop === undefined ? undefined : Number(asNumber(stop));
  if (typeof value === 'string') return [...value].slice(from, to).join('');
  return asList(value).slice(from, to);
}

function pluck(list: Value, key: Value): Value[] {
  const items = asList(list);
  try {
    return items.map((item, index) => readMember(item, key, () => `item ${index}`));
  } catch (error) {
    if (!(error instanceof MissingDataError)) throw error;
    const { message, findDoubt } = error;
    throw new MissingDataError(message, () => doubtPartialField(items, String(key)) ?? findDoubt());
  }
}

/** `pluck(users, 'ssn') is not defined` would pass as soon as one user lacks the field. */
function doubtPartialField(items: readonly Value[], key: string): Doubt | undefined {
  if (!items.some((item) => isMap(item) && getField(item, key) !== undefined)) return undefined;
  const describe = (): string =>
    `pluck() gives nothing because one item lacks "${key}", although others have it; ` +
    `for those, write jsonpath(list, '$[*].${key}')`;
  return { code: 'nothing-checked', describe };
}

/** As in JavaScript: unlike the condition of an `if`, an empty list or map holds. */
function isTruthy(value: Value): boolean {
  if (isNumber(value)) return Number(value) !== 0;
  return value !== null && value !== false && value !== '';
}

export const COLLECTION_FUNCTIONS: FunctionGroup = {
  len: { parameters: ['value'], run: length, measuresSize: true },
  length: { parameters: ['value'], run: length, measuresSize: true },
  type: { parameters: ['value'], run: (value) => typeName(unwrapSingleMatch(value)) },
  truthy: { parameters: ['value'], run: (value) => isTruthy(unwrapSingleMatch(value)) },
  keys: { parameters: ['map'], run: keys },
  values: { parameters: ['map'], run: (map) => Object.values(asMap(map)) },
  first: { parameters: ['list'], run: first },
  last: { parameters: ['list'], run: last },
  min: { parameters: ['list'], run: min },
  max: { parameters: ['list'], run: max },
  reverse: { parameters: ['list'], run: (list) => [...asList(list)].reverse() },
  flatten: { parameters: ['list'], run: (list) => asList(list).flatMap((item) => item) },
  slice: { parameters: ['value', 'start', 'stop?'], run: slice },
  pluck: { parameters: ['list', 'key'], run: pluck },
};
