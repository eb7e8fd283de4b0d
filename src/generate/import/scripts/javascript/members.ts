import { getOwn } from '../../../../language/value.js';
import type { Script } from '../interpreter/script.js';
import {
  fromCondition,
  isOfType,
  staticText,
  toTerm,
  toText,
  type Settled,
} from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  constant,
  isUndefined,
  PRESENT,
  TYPE,
  typesOf,
  UNDEFINED,
  type JsValue,
} from '../symbolic/values.js';
import { toFixed } from './fixed-point.js';
import { padArguments } from './hosts.js';
import { LIST_METHODS } from './list-methods.js';
import { hasProperty, isPosition, memberOf } from './objects.js';
import { matches } from './patterns.js';
import { randomDigits } from './random.js';
import { SEQUENCE_METHODS } from './sequence-methods.js';
import { TEXT_METHODS } from './text-methods.js';

export type Method = (script: Script, owner: JsValue, ...args: JsValue[]) => JsValue;

export function getMember(script: Script, input: JsValue, key: JsValue): JsValue {
  const member = script.split(input, (owner) => {
    if (owner.kind === 'host') {
      const name = staticText(key, `the name of a field of ${owner.name}`);
      return owner.get?.(name) ?? unsupported(`${owner.name}.${name} has no counterpart`);
    }
    script.require(isOfType(owner, PRESENT));
    if (key.kind === 'constant' && owner.kind !== 'term')
      return getKnownMember(owner, String(key.value));
    const narrowed = toTerm(script.narrow(owner));
    const isListOfText =
      owner.kind === 'array' && owner.items.every((item) => typesOf(item) === TYPE.string);
    return memberOf(isListOfText ? { ...narrowed, memberTypes: TYPE.string } : narrowed, key);
  });
  return script.narrow(member);
}

function getKnownMember(owner: Settled, name: string): JsValue {
  if (owner.kind === 'object') return owner.fields.get(name) ?? UNDEFINED;
  if (owner.kind === 'pattern') unsupported(`"${name}" of a regular expression has no counterpart`);
  const isText = owner.kind === 'constant' && typeof owner.value === 'string';
  const items =
    owner.kind === 'array'
      ? owner.items
      : isText
        ? String(owner.value).split('').map(constant)
        : undefined;
  if (items && name === 'length') return constant(items.length);
  return (isPosition(name) ? items?.[Number(name)] : undefined) ?? UNDEFINED;
}

export function callValue(script: Script, input: JsValue, args: JsValue[]): JsValue {
  const result = script.split(input, (callee) => {
    if (callee.kind === 'host' && callee.call) return callee.call(args);
    return unsupported(
      `it calls ${callee.kind === 'host' ? callee.name : 'a value'}, which is not a function`,
    );
  });
  return script.narrow(result);
}

export function callMethod(script: Script, input: JsValue, name: string, args: JsValue[]): JsValue {
  const result = script.split(input, (owner) => {
    if (owner.kind === 'host' || (owner.kind === 'object' && owner.fields.has(name))) {
      return callValue(script, getMember(script, owner, constant(name)), args);
    }
    if (owner.kind === 'pattern') {
      const [text = UNDEFINED] = args;
      if (name === 'test') return fromCondition(matches(text, owner));
      if (name === 'exec')
        return callMethod(script, toText(text), 'match', [
          { ...owner, flags: owner.flags.replace('g', '') },
        ]);
    }
    for (const [methods, types] of TABLES()) {
      const method = getOwn(methods, name);
      if (!method) continue;
      script.require(isOfType(owner, types));
      // JavaScript has thrown by now.
      if (!(typesOf(owner) & types)) return UNDEFINED;
      const narrowed = script.narrow(owner);
      return method(script, narrowed, ...padArguments(args, method.length - 2));
    }
    return unsupported(`the method "${name}" has no counterpart`);
  });
  return script.narrow(result);
}

const GENERAL_METHODS: Record<string, Method> = {
  hasOwnProperty: (_script: Script, owner: JsValue, key: JsValue) =>
    fromCondition(hasProperty(owner, key)),
  valueOf: (_script: Script, owner: JsValue) => owner,
  toString(_script: Script, owner: JsValue, radix: JsValue) {
    if (isUndefined(radix) || (radix.kind === 'constant' && radix.value === 10))
      return toText(owner);
    if (owner.kind === 'term' && owner.origin?.kind === 'random') return randomDigits();
    return unsupported('toString() with a radix has no counterpart');
  },
  toFixed(script, owner, digits) {
    script.require(isOfType(owner, TYPE.number));
    const places = isUndefined(digits) ? 0 : Number(staticText(digits, 'the number of digits'));
    return toFixed(script.narrow(owner), places);
  },
};

/** A function, as these modules import each other. */
const TABLES = (): [Record<string, Method>, number][] => [
  [GENERAL_METHODS, PRESENT],
  [SEQUENCE_METHODS, TYPE.list | TYPE.string],
  [TEXT_METHODS, TYPE.string],
  [LIST_METHODS, TYPE.list],
];
