import { isEmpty } from '../chai/value-words.js';
import type { Script } from '../interpreter/script.js';
import { call, generate, lambda } from '../symbolic/code.js';
import { not, or } from '../symbolic/conditions.js';
import { fromCondition, isOfType, staticText, toCode, toText } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  constant,
  DEFINED,
  isUndefined,
  NULLISH,
  STRUCTURE,
  term,
  TYPE,
  UNDEFINED,
  type Host,
  type JsValue,
} from '../symbolic/values.js';
import { equals } from './equality.js';
import { hostObject, type Implementation, type Members } from './hosts.js';
import { listCollectionFunctions } from './lodash-collections.js';
import { callMethod } from './members.js';
import { isInteger, parseNumber } from './numbers.js';
import { followPath, listKeys, listValues } from './objects.js';
import { joinTexts } from './operators.js';
import { randomInteger, randomItem } from './random.js';
import { createOwnItem, slice } from './sequence-methods.js';

const TYPE_TESTS = {
  isArray: TYPE.list,
  isString: TYPE.string,
  isNumber: TYPE.number,
  isBoolean: TYPE.boolean,
  isNull: TYPE.null,
  isUndefined: TYPE.undefined,
  isNil: NULLISH,
  isObject: STRUCTURE,
  isPlainObject: TYPE.map,
};

function random(low: JsValue, high: JsValue, floating: JsValue): JsValue {
  const isFraction = (bound: JsValue): boolean =>
    bound.kind === 'constant' && bound.value !== undefined && !Number.isInteger(bound.value);
  if (!isUndefined(floating) || isFraction(low) || isFraction(high))
    unsupported('a random fraction has no counterpart');
  return isUndefined(high)
    ? randomInteger(constant(0), isUndefined(low) ? constant(1) : low)
    : randomInteger(low, high);
}

const NEW_IN_VERSION_4 = ['isNil', 'isInteger', 'orderBy', 'sumBy', 'uniqBy'];

export function createLodash(script: Script, version: 3 | 4 = 4): Host {
  const asList =
    (name: string): Implementation =>
    (list) =>
      term(call(name, toCode(list)), TYPE.list);
  const atPath = (owner: JsValue, path: JsValue): JsValue =>
    script.split(owner, (each) => followPath(each, staticText(path, 'the path')));
  const members: Members = {
    ...Object.fromEntries(
      Object.entries(TYPE_TESTS).map(([name, types]) => [
        name,
        (value: JsValue) => fromCondition(isOfType(value, types)),
      ]),
    ),
    ...listCollectionFunctions(script),
    ...Object.fromEntries(
      ['startsWith', 'endsWith', 'trim', 'split'].map((name) => [
        name,
        (text: JsValue, ...args: JsValue[]) => callMethod(script, toText(text), name, args),
      ]),
    ),

    isInteger: (value) => fromCondition(isInteger(value)),
    isEqual: (a, b) => fromCondition(equals(a, b, true)),
    isEmpty: (value) =>
      fromCondition(or(not(isOfType(value, STRUCTURE | TYPE.string)), isEmpty(value))),

    has: (owner, path) => fromCondition(isOfType(atPath(owner, path), DEFINED)),
    get(owner, path, fallback) {
      const value = atPath(owner, path);
      return isUndefined(fallback)
        ? value
        : script.branch(
            isOfType(value, DEFINED),
            () => script.narrow(value),
            () => fallback,
          );
    },
    keys: (value) => listKeys(script, value),
    values: (value) => listValues(script, value),
    size: (value) => term(call('len', toCode(value)), TYPE.number),
    first: (list) => followPath(list, '0'),
    head: (list) => followPath(list, '0'),
    last: (list) => callMethod(script, list, 'at', [constant(-1)]),
    uniq: asList('unique'),
    flatten: asList('flatten'),
    sum: (list) => term(call('sum', toCode(list)), TYPE.number),
    parseInt: (value) => parseNumber('int', value),
    random,
    sample: randomItem,
    shuffle: (list) =>
      term(
        call('sort', toCode(list), lambda(createOwnItem().code, generate('random_int'))),
        TYPE.list,
      ),
    capitalize(value) {
      const text = script.pin(toText(value), 'text');
      const first = callMethod(script, slice(text, constant(0), constant(1)), 'toUpperCase', []);
      return joinTexts([
        first,
        callMethod(script, slice(text, constant(1), UNDEFINED), 'toLowerCase', []),
      ]);
    },
  };
  if (version === 3) {
    for (const name of NEW_IN_VERSION_4) {
      members[name] = () => unsupported(`Postman's own "_" is lodash 3, which has no ${name}()`);
    }
  }
  return hostObject('_', members);
}
