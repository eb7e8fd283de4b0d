import { setMember } from '../interpreter/assignments.js';
import type { Script } from '../interpreter/script.js';
import { call } from '../symbolic/code.js';
import { and } from '../symbolic/conditions.js';
import {
  fromCondition,
  isOfType,
  staticText,
  toCode,
  toNumber,
  toText,
  truthy,
} from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  arrayOf,
  constant,
  isUndefined,
  term,
  TYPE,
  UNDEFINED,
  type Host,
  type JsValue,
} from '../symbolic/values.js';
import { createDateClass } from './dates.js';
import { doNothing, hostFunction, hostObject, type Implementation, type Members } from './hosts.js';
import { parseJson, stringify } from './json.js';
import { callMethod, callValue } from './members.js';
import { isInteger, isNotNumber, MATH, parseInteger, parseNumber } from './numbers.js';
import { hasProperty, listEntries, listKeys, listValues } from './objects.js';

function createSet(list: JsValue): Host {
  const items = term(call('unique', toCode(isUndefined(list) ? arrayOf([]) : list)), TYPE.list);
  return hostObject('Set', {
    size: term(call('len', items.code), TYPE.number),
    values: () => items,
  });
}

const withCall = (host: Host, run: Implementation): Host => ({
  ...host,
  call: hostFunction(host.name, run).call,
});

function createRegExp(source: JsValue, flags: JsValue): JsValue {
  if (source.kind === 'pattern' && isUndefined(flags)) return source;
  const text =
    source.kind === 'pattern' ? source.source : staticText(source, 'the regular expression');
  return {
    kind: 'pattern',
    source: text,
    flags: isUndefined(flags) ? '' : staticText(flags, 'a flag'),
  };
}

export function sleep(script: Script, delay: JsValue): void {
  const milliseconds = isUndefined(delay) ? 0 : Number(staticText(delay, 'the time to wait'));
  if (milliseconds > 0) script.emit({ kind: 'sleep', milliseconds });
}

export const encoded = (name: string, value: JsValue): JsValue =>
  term(call(name, toCode(toText(value))), TYPE.string);

export function createBuiltins(script: Script): Members {
  const hasOwn = (owner: JsValue, key: JsValue): JsValue => fromCondition(hasProperty(owner, key));
  const regExp = hostFunction('RegExp', createRegExp);
  return {
    undefined: UNDEFINED,
    NaN: constant(NaN),
    Infinity: constant(Infinity),
    JSON: hostObject('JSON', { parse: (text) => parseJson(script, text), stringify }),
    Math: hostObject('Math', MATH),
    Date: createDateClass(script),
    RegExp: { ...regExp, construct: regExp.call },
    Set: {
      kind: 'host',
      name: 'the class Set',
      construct: ([list = UNDEFINED]) => createSet(list),
    },
    String: withCall(
      hostObject('String', {
        fromCharCode: (code) =>
          constant(String.fromCharCode(Number(staticText(code, 'the character')))),
      }),
      toText,
    ),
    Boolean: (value) => fromCondition(truthy(value)),
    Number: withCall(
      hostObject('Number', {
        isInteger: (value) => fromCondition(isInteger(value)),
        isSafeInteger: (value) => fromCondition(isInteger(value)),
        isFinite: (value) => fromCondition(isOfType(value, TYPE.number)),
        isNaN: (value) => fromCondition(and(isOfType(value, TYPE.number), isNotNumber(value))),
        parseInt: parseInteger,
        parseFloat: (value) => parseNumber('float', value),
        MAX_SAFE_INTEGER: constant(Number.MAX_SAFE_INTEGER),
      }),
      (value) =>
        value.kind === 'term' && value.types !== TYPE.number
          ? parseNumber('float', value)
          : toNumber(value),
    ),
    Array: hostObject('Array', {
      isArray: (value) => fromCondition(isOfType(value, TYPE.list)),
      from(value, transform) {
        const list = callMethod(script, value, value.kind === 'host' ? 'values' : 'concat', []);
        return isUndefined(transform) ? list : callMethod(script, list, 'map', [transform]);
      },
    }),
    Object: hostObject('Object', {
      keys: (value) => script.split(value, (each) => listKeys(script, each)),
      values: (value) => script.split(value, (each) => listValues(script, each)),
      entries: (value) => script.split(value, (each) => listEntries(script, each)),
      freeze: (value) => value,
      hasOwn,
      prototype: hostObject('Object.prototype', {
        hasOwnProperty: hostObject('hasOwnProperty', { call: hasOwn }),
      }),
      assign(target, ...sources) {
        for (const source of sources) {
          if (source.kind !== 'object')
            unsupported('it copies the fields of an object from the run');
          for (const [name, value] of source.fields)
            setMember(script, target, constant(name), value);
        }
        return target;
      },
    }),
    parseInt: parseInteger,
    parseFloat: (value) => parseNumber('float', value),
    isNaN: (value) => fromCondition(isNotNumber(value)),
    encodeURIComponent: (value) => encoded('url_encode', value),
    decodeURIComponent: (value) => encoded('url_decode', value),
    btoa: (value) => encoded('base64', value),
    atob: (value) => encoded('from_base64', value),
    setTimeout(callback, delay) {
      script.defer(() => {
        sleep(script, delay);
        if (!isUndefined(callback)) callValue(script, callback, []);
      });
    },
    console: hostObject('console', { log: doNothing }),
  };
}
