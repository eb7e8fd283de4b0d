// The methods that change a list in place.
import { asList, deferChange, innerGuard, mapItems } from '../interpreter/loops.js';
import type { Script } from '../interpreter/script.js';
import { call, index, lambda, literal } from '../symbolic/code.js';
import { toCode, toStatic, toText } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  ANY,
  arrayOf,
  constant,
  isUndefined,
  term,
  TYPE,
  UNDEFINED,
  type JsValue,
  type Term,
} from '../symbolic/values.js';
import { callMethod, callValue } from './members.js';
import { applyOperator } from './operators.js';
import { createOwnItem, slice } from './sequence-methods.js';

/** Lets everything that holds this list see it changed. */
export function change(script: Script, list: JsValue, changed: JsValue): JsValue {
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

export function append(script: Script, list: JsValue, added: JsValue): void {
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

export function sort(script: Script, list: JsValue, comparator: JsValue): JsValue {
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

export function takeEnd(script: Script, list: JsValue, position: 0 | -1): JsValue {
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
