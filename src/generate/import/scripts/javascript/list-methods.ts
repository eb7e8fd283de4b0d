import {
  asList,
  deferChange,
  filterItems,
  innerGuard,
  iterate,
  mapItems,
  someItem,
  type Iteration,
} from '../interpreter/loops.js';
import type { Script } from '../interpreter/script.js';
import { call, index, lambda, literal, withDefault } from '../symbolic/code.js';
import { and, FALSE, not, quantify, TRUE } from '../symbolic/conditions.js';
import { choose, fromCondition, toCode, toStatic, toText, truthy } from '../symbolic/convert.js';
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
import { callMethod, callValue, type Method } from './members.js';
import { applyOperator, joinTexts } from './operators.js';
import { createOwnItem, slice } from './sequence-methods.js';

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

/** Lets everything that holds this list see it changed. */
function change(script: Script, list: JsValue, changed: JsValue): JsValue {
  const cell = 'cell' in list ? list.cell : undefined;
  if (!cell || (list.kind !== 'array' && list.kind !== 'term')) return changed;
  const isItemOfLoop = toCode(list).parts.some(
    (part) => typeof part === 'object' && part.kind === 'item',
  );
  const birth = isItemOfLoop && list.kind === 'term' ? script.birth : cell.birth;
  const copy = (value: JsValue): JsValue =>
    value.kind === 'array' || value.kind === 'term' ? { ...value, cell: { birth } } : value;
  const fresh = copy(changed);
  cell.replacement = script.merge(birth, fresh, copy(list));
  return fresh;
}

function append(script: Script, list: JsValue, added: JsValue): void {
  const cell = 'cell' in list ? list.cell : undefined;
  const loop = script.loops.at(-1);
  if (!cell || !loop || (cell.birth?.loopDepth ?? 0) >= script.loops.length) {
    script.split(list, (each) => change(script, each, callMethod(script, each, 'concat', [added])));
    return;
  }
  const guard = innerGuard(script);
  // Naming the list in order to push to it is not a read.
  for (const { reads } of script.loops) if (reads.get(cell) === 1) reads.delete(cell);
  deferChange(script, cell, {
    getGuard: () => guard,
    apply(iteration) {
      const only = added.kind === 'array' && added.items.length === 1 ? added.items[0] : undefined;
      const items = mapItems(iteration, guard, only ?? added);
      append(script, list, only ? items : term(call('flatten', items.code), TYPE.list));
    },
  });
}

function sort(script: Script, list: JsValue, comparator: JsValue): JsValue {
  const known = toStatic(list);
  if (
    isUndefined(comparator) &&
    Array.isArray(known) &&
    known.every((item) => typeof item === 'string')
  ) {
    return arrayOf(known.sort().map(constant), script.birth);
  }
  const item = createOwnItem();
  const byKey = (key: JsValue): Term => {
    const { code } = asList(list);
    return term(
      toCode(key).key === item.code.key
        ? call('sort', code)
        : call('sort', code, lambda(item.code, toCode(key))),
      TYPE.list,
    );
  };
  if (isUndefined(comparator)) return byKey(toText(item));

  // A comparator that subtracts the same key of each side gives that key against 0.
  const other = createOwnItem();
  const difference = script.isolate({ steps: [] }, () =>
    callValue(script, comparator, [item, other]),
  );
  const origin = difference.kind === 'term' ? difference.origin : undefined;
  if (origin?.kind === 'difference') {
    const [left, right] = [toCode(origin.left).key, toCode(origin.right).key];
    const swap = (key: string): string => key.replaceAll(item.code.key, other.code.key);
    if (swap(left) === right && !left.includes(other.code.key)) return byKey(origin.left);
    if (swap(right) === left && !right.includes(other.code.key))
      return byKey(applyOperator(script, '-', constant(0), origin.right));
  }
  return unsupported('sort() is translated only with a comparator such as (a, b) => a.id - b.id');
}

function takeEnd(script: Script, list: JsValue, position: 0 | -1): JsValue {
  if (script.loops.length > 0) unsupported('it takes items off a list in a loop');
  const item =
    list.kind === 'array'
      ? (list.items.at(position) ?? UNDEFINED)
      : term(index(toCode(list), literal(position)), ANY);
  change(
    script,
    list,
    position === 0 ? slice(list, constant(1), UNDEFINED) : slice(list, constant(0), constant(-1)),
  );
  return item;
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
