import {
  asList,
  filterItems,
  iterate,
  mapItems,
  someItem,
  type Iteration,
} from '../interpreter/loops.js';
import type { Script } from '../interpreter/script.js';
import { call, index, lambda, literal, withDefault } from '../symbolic/code.js';
import { and, FALSE, not, quantify, TRUE } from '../symbolic/conditions.js';
import { choose, fromCondition, toCode, toText, truthy } from '../symbolic/convert.js';
import { NO_FACTS } from '../symbolic/facts.js';
import { render } from '../symbolic/render.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  ANY,
  arrayOf,
  constant,
  DEFINED,
  isUndefined,
  term,
  TYPE,
  UNDEFINED,
  type Condition,
  type JsValue,
  type Term,
} from '../symbolic/values.js';
import { append, change, sort, takeEnd } from './list-changes.js';
import { callMethod, callValue, type Method } from './members.js';
import { applyOperator, joinTexts } from './operators.js';
import { createOwnItem } from './sequence-methods.js';

const usesPosition = (callback: JsValue): boolean =>
  callback.kind === 'host' && (callback.parameterCount ?? 1) > 1;

function callForEach(
  script: Script,
  list: JsValue,
  callback: JsValue,
  findStop?: (result: JsValue) => Condition,
): Iteration & { result: JsValue } {
  const body = (item: Term, position: Term): JsValue =>
    callValue(
      script,
      callback,
      callback.kind === 'host' && callback.node ? [item, position, list] : [item],
    );
  return iterate(script, asList(list), body, { usesPosition: usesPosition(callback), findStop });
}

/** The results for a list that is written out in the script. Each has a guard if `stopsAt` is given. */
function callForItems(
  script: Script,
  items: readonly JsValue[],
  callback: JsValue,
  stopsAt?: boolean,
): JsValue[] {
  let isReached = TRUE;
  return items.map((item, position) => {
    const args =
      callback.kind === 'host' && callback.node
        ? [item, constant(position), arrayOf(items)]
        : [item];
    const result =
      script.when(isReached, () => callValue(script, callback, args)) ?? constant(!stopsAt);
    if (stopsAt !== undefined)
      isReached = and(isReached, stopsAt ? not(truthy(result)) : truthy(result));
    return result;
  });
}

/** Whether the callback gives `wanted` for some item. */
function findAny(script: Script, list: JsValue, callback: JsValue, wanted: boolean): Condition {
  const isWanted = (result: JsValue): Condition => (wanted ? truthy(result) : not(truthy(result)));
  if (list.kind === 'array') {
    return not(
      and(...callForItems(script, list.items, callback, wanted).map((each) => not(isWanted(each)))),
    );
  }
  // every() goes through all items whenever it passes.
  const { result, ...iteration } = callForEach(
    script,
    list,
    callback,
    wanted ? isWanted : () => FALSE,
  );
  return someItem(iteration, isWanted(result));
}

function filter(script: Script, list: JsValue, callback: JsValue): JsValue {
  const { result, ...iteration } = callForEach(script, list, callback);
  if (!usesPosition(callback)) return { ...filterItems(iteration, truthy(result)), cell: {} };
  return mapItems(iteration, truthy(result), term(index(toCode(list), iteration.item), DEFINED));
}

export const LIST_METHODS: Record<string, Method> = {
  forEach(script, list, callback) {
    if (list.kind === 'array') callForItems(script, list.items, callback);
    else callForEach(script, list, callback);
    return UNDEFINED;
  },
  map(script, list, callback) {
    if (list.kind === 'array')
      return arrayOf(callForItems(script, list.items, callback), script.birth);
    const { result, ...iteration } = callForEach(script, list, callback);
    const mapped = script.attempt(() => mapItems(iteration, TRUE, orNull(result)));
    return mapped
      ? { ...mapped, cell: {} }
      : { kind: 'unknown', reason: 'the result of map() is not data' };
  },
  flatMap: (script, list, callback) =>
    callMethod(script, callMethod(script, list, 'map', [callback]), 'flat', []),
  flat: (_script, list, depth) =>
    isUndefined(depth)
      ? term(call('flatten', toCode(list)), TYPE.list)
      : unsupported('flat() with a depth has no counterpart'),
  filter,
  some: (script, list, callback) => fromCondition(findAny(script, list, callback, true)),
  every: (script, list, callback) => fromCondition(not(findAny(script, list, callback, false))),
  find(script, list, callback) {
    if (usesPosition(callback))
      return term(index(toCode(filter(script, list, callback)), literal(0)), ANY);
    const { result, item } = callForEach(script, list, callback, truthy);
    const test = lambda(item, render(truthy(result), NO_FACTS, 'condition'));
    return term(
      call('find', toCode(list), test),
      (asList(list).memberTypes ?? ANY) | TYPE.undefined,
    );
  },
  findIndex(script, list, callback) {
    const byPosition: JsValue =
      callback.kind === 'host' ? { ...callback, parameterCount: 2 } : callback;
    const { result, list: positions, item } = callForEach(script, list, byPosition, truthy);
    const found = term(
      call('find', positions.code, lambda(item, render(truthy(result), NO_FACTS, 'condition'))),
      TYPE.number,
    );
    const isFound = quantify('some', positions, item, truthy(result));
    return term(toCode(choose(isFound, found, constant(-1))), TYPE.number, {
      origin: { kind: 'position', isFound },
    });
  },
  reduce(script, list, callback, start) {
    if (list.kind === 'array' && !isUndefined(start))
      return list.items.reduce((total, item) => callValue(script, callback, [total, item]), start);
    const total = term(createOwnItem().code, TYPE.number);
    const { result, ...iteration } = iterate(script, asList(list), (item) =>
      callValue(script, callback, [total, item]),
    );
    const origin = result.kind === 'term' ? result.origin : undefined;
    const isSum =
      origin?.kind === 'sum' &&
      toCode(origin.left).key === total.code.key &&
      !toCode(origin.right).key.includes(total.code.key);
    if (!isSum) return unsupported('reduce() is translated only for a sum');
    const sum = term(call('sum', mapItems(iteration, TRUE, origin.right).code), TYPE.number);
    return isUndefined(start) ? sum : applyOperator(script, '+', start, sum);
  },
  join(_script, list, separator) {
    const between = isUndefined(separator) ? constant(',') : toText(separator);
    if (list.kind === 'array')
      return joinTexts(
        list.items.flatMap((item, position) => (position === 0 ? [item] : [between, item])),
      );
    return term(call('join', toCode(list), toCode(between)), TYPE.string);
  },
  push(script, list, ...items) {
    append(script, list, arrayOf(items));
    return { kind: 'unknown', reason: 'it uses the result of push()' };
  },
  pop: (script, list) => takeEnd(script, list, -1),
  shift: (script, list) => takeEnd(script, list, 0),
  sort: (script, list, comparator) => change(script, list, sort(script, list, comparator)),
  toSorted: sort,
  reverse: (script, list) => change(script, list, term(call('reverse', toCode(list)), TYPE.list)),
};

/** A list here cannot hold a missing value. */
function orNull(value: JsValue): JsValue {
  if (value.kind !== 'term' || !(value.types & TYPE.undefined)) return value;
  return term(withDefault(value.code), (value.types & DEFINED) | TYPE.null);
}
