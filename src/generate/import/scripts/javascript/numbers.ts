import { binary, call, listOf, literal } from '../symbolic/code.js';
import { and, compare, not, or, shortcut } from '../symbolic/conditions.js';
import {
  ask,
  isOfType,
  staticText,
  toCode,
  toNumber,
  toTerm,
  truthy,
} from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  constant,
  isUndefined,
  term,
  TYPE,
  type Condition,
  type JsValue,
} from '../symbolic/values.js';
import { isNumeric } from './comparisons.js';
import { equals } from './equality.js';
import type { Implementation, Members } from './hosts.js';
import { calculate, floor } from './operators.js';
import { floorRandom, randomFraction } from './random.js';

export function isInteger(input: JsValue): Condition {
  return ask(input, (value) => {
    if (value.kind === 'constant') return truthy(constant(Number.isInteger(value.value)));
    const test = compare(binary(toCode(value), '%', literal(1)), '==', literal(0));
    return and(isOfType(value, TYPE.number), test);
  });
}

export function isNotNumber(input: JsValue): Condition {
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
  if (name === 'float' && subject.origin?.kind === 'fixed') return subject.origin.number;
  const test = compare(call('type', call(name, subject.code)), '==', literal('number'));
  return term(call(name, subject.code), TYPE.number, {
    origin: { kind: 'parsed', isValid: shortcut(test, isNumeric(subject)) },
  });
}

export function parseInteger(value: JsValue, radix: JsValue): JsValue {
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

export const MATH: Members = {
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
