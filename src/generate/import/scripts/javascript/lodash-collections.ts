// The functions of lodash that go through a list, or through the values of an object.
import { asList } from '../interpreter/loops.js';
import type { Script } from '../interpreter/script.js';
import { call, lambda } from '../symbolic/code.js';
import { and, FALSE, or } from '../symbolic/conditions.js';
import { fromCondition, isOfType, toCode } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  isNamedLikeList,
  isUndefined,
  term,
  TYPE,
  typesOf,
  type Condition,
  type JsValue,
} from '../symbolic/values.js';
import { equals } from './equality.js';
import { hostFunction, type Implementation, type Members } from './hosts.js';
import { callMethod, callValue, getMember } from './members.js';
import { followPath, listKeys, listValues } from './objects.js';
import { createOwnItem, includes, listIncludes } from './sequence-methods.js';

/** Lodash takes a path or an object to match in place of a function. */
function toCallback(shorthand: JsValue): JsValue {
  if (shorthand.kind === 'constant')
    return hostFunction('a path', (item) =>
      isUndefined(shorthand) ? item : followPath(item, String(shorthand.value)),
    );
  if (shorthand.kind !== 'object') return shorthand;
  const fields = [...shorthand.fields];
  if (fields.some(([, value]) => value.kind === 'object' || value.kind === 'array'))
    unsupported('a nested object to match has no counterpart');
  return hostFunction('a match', (item) =>
    fromCondition(
      and(
        ...fields.map(([name, value]) =>
          equals(followPath(item, name.replace(/[.[\]]/g, '\\$&')), value),
        ),
      ),
    ),
  );
}

/** What is taken for a list fails if it is none. */
const isObject = (value: JsValue): Condition =>
  value.kind === 'term' && isNamedLikeList(value) ? FALSE : isOfType(value, TYPE.map);

export function listCollectionFunctions(script: Script): Members {
  function overObject(method: string, object: JsValue, callback: JsValue): JsValue {
    if (method === 'filter' || method === 'find') {
      return callMethod(script, listValues(script, object), method, [callback]);
    }
    const withKey = hostFunction('a callback', (key) =>
      callValue(script, callback, [getMember(script, object, key), key]),
    );
    return callMethod(script, listKeys(script, object), method, [withKey]);
  }

  const overCollection =
    (method: string) =>
    (collection: JsValue, shorthand: JsValue): JsValue =>
      script.branch(
        isObject(collection),
        () => overObject(method, script.narrow(collection), toCallback(shorthand)),
        () => callMethod(script, collection, method, [toCallback(shorthand)]),
      );

  const byKey =
    (name: string): Implementation =>
    (list, shorthand, ...rest) => {
      if (rest.length > 0 || shorthand.kind === 'array')
        unsupported('it has several keys or an order');
      const item = createOwnItem();
      const key = script.isolate({ steps: [] }, () =>
        callValue(script, toCallback(shorthand), [item]),
      );
      return term(call(name, asList(list).code, lambda(item.code, toCode(key))), TYPE.list);
    };

  return {
    ...Object.fromEntries(
      ['forEach', 'map', 'filter', 'find', 'some', 'every'].map((name) => [
        name,
        overCollection(name),
      ]),
    ),
    each: overCollection('forEach'),
    findIndex: (list, callback) => callMethod(script, list, 'findIndex', [toCallback(callback)]),
    sortBy: byKey('sort'),
    orderBy: byKey('sort'),
    uniqBy: byKey('unique'),
    sumBy: (list, key) => term(call('sum', toCode(overCollection('map')(list, key))), TYPE.number),
    includes(whole, part) {
      if (!(typesOf(whole) & TYPE.map)) return fromCondition(includes(whole, part));
      const values = term(call('values', toCode(whole)), TYPE.list);
      const isValue = and(isOfType(whole, TYPE.map), listIncludes(values, part));
      return fromCondition(or(includes(whole, part), isValue));
    },
  };
}
