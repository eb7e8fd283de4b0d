import { tryParseJson } from '../../../../language/json.js';
import { isMap, isNumber, type Value } from '../../../../language/value.js';
import { setMember } from '../interpreter/assignments.js';
import type { Script } from '../interpreter/script.js';
import { binary, call, listOf, literal, refer } from '../symbolic/code.js';
import { and, compare, isJson, not, or, shortcut } from '../symbolic/conditions.js';
import {
  ask,
  fromCondition,
  isOfType,
  staticText,
  toCode,
  toNumber,
  toStatic,
  toTerm,
  toText,
  truthy,
} from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  arrayOf,
  constant,
  DEFINED,
  isUndefined,
  objectOf,
  term,
  TYPE,
  UNDEFINED,
  type Condition,
  type Host,
  type JsValue,
} from '../symbolic/values.js';
import { isNumeric } from './comparisons.js';
import { createDateClass } from './dates.js';
import { equals } from './equality.js';
import { doNothing, hostFunction, hostObject, type Implementation, type Members } from './hosts.js';
import { callMethod, callValue } from './members.js';
import { hasProperty, listEntries, listKeys, listValues } from './objects.js';
import { calculate, floor } from './operators.js';
import { floorRandom, randomFraction } from './random.js';

export function fromValue(script: Script, value: Value): JsValue {
  if (Array.isArray(value))
    return arrayOf(
      value.map((item) => fromValue(script, item)),
      script.birth,
    );
  if (isMap(value))
    return objectOf(
      Object.entries(value).map(([key, each]) => [key, fromValue(script, each)]),
      script.birth,
    );
  return constant(isNumber(value) ? Number(value) : ArrayBuffer.isView(value) ? undefined : value);
}

function parseJson(script: Script, text: JsValue): JsValue {
  if (text.kind === 'constant')
    return fromValue(
      script,
      tryParseJson(String(text.value)) ??
        unsupported('JSON.parse() is given text that is not JSON'),
    );
  const [part] = toCode(text).parts;
  if (
    text.kind !== 'term' ||
    text.origin?.kind !== 'text' ||
    typeof part !== 'object' ||
    part.kind !== 'response'
  ) {
    return term(call('from_json', toCode(toText(text))), DEFINED);
  }
  if (part.name !== 'text') return term(refer({ ...part, name: 'request.body' }), DEFINED);
  const body = term(refer({ ...part, name: 'body' }), DEFINED, { origin: { kind: 'body' } });
  script.require(isJson(body));
  return body;
}

function stringify(value: JsValue, replacer: JsValue, indent: JsValue): JsValue {
  if (replacer.kind !== 'constant' || !isUndefined(indent))
    unsupported('JSON.stringify() with a replacer or an indent has no counterpart');
  const known = toStatic(value);
  return known === undefined
    ? term(call('to_json', toCode(value)), TYPE.string)
    : constant(JSON.stringify(known));
}

export function isInteger(input: JsValue): Condition {
  return ask(input, (value) => {
    if (value.kind === 'constant') return truthy(constant(Number.isInteger(value.value)));
    const test = compare(binary(toCode(value), '%', literal(1)), '==', literal(0));
    return and(isOfType(value, TYPE.number), test);
  });
}

function isNotNumber(input: JsValue): Condition {
  return ask(input, (value) => {
    if (value.kind === 'constant') return truthy(constant(Number.isNaN(Number(value.value))));
    const subject = toTerm(value.kind === 'host' ? toNumber(value) : value);
    if (subject.origin?.kind === 'parsed') return not(subject.origin.isValid);
    return not(
      or(
        isOfType(subject, TYPE.null | TYPE.boolean),
        equals(subject, constant('')),
        isNumeric(subject),
      ),
    );
  });
}

/** `name` is `int` or `float`. */
export function parseNumber(name: string, value: JsValue): JsValue {
  if (value.kind === 'constant')
    return constant((name === 'int' ? parseInt : parseFloat)(String(value.value)));
  const subject = toTerm(value);
  const test = compare(call('type', call(name, subject.code)), '==', literal('number'));
  return term(call(name, subject.code), TYPE.number, {
    origin: { kind: 'parsed', isValid: shortcut(test, isNumeric(subject)) },
  });
}

function parseInteger(value: JsValue, radix: JsValue): JsValue {
  if (!isUndefined(radix) && staticText(radix, 'the radix') !== '10')
    unsupported('parseInt() with a radix has no counterpart');
  return floorRandom(value) ?? parseNumber('int', value);
}

const numeric =
  (name: string, apply: (...numbers: number[]) => number, asList = false): Implementation =>
  (...args) => {
    const numbers = args.map(toNumber);
    if (numbers.every((each) => each.kind === 'constant'))
      return constant(apply(...numbers.map(({ value }) => Number(value))));
    const codes = numbers.map(toCode);
    return term(call(name, ...(asList ? [listOf(codes)] : codes)), TYPE.number);
  };

const negative = (value: JsValue): JsValue => calculate(constant(0), '-', toNumber(value));

const MATH: Members = {
  random: randomFraction,
  floor: (value) => floorRandom(value) ?? floor(value),
  ceil(value) {
    const random = floorRandom(value);
    return random ? calculate(random, '+', constant(1)) : negative(floor(negative(value)));
  },
  trunc: (value) => floorRandom(value) ?? parseNumber('int', value),
  round: numeric('round', Math.round),
  abs: numeric('abs', Math.abs),
  min: numeric('min', Math.min, true),
  max: numeric('max', Math.max, true),
};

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
