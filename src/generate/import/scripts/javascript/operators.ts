import type { Script } from '../interpreter/script.js';
import { binary, call, literal } from '../symbolic/code.js';
import { and, not } from '../symbolic/conditions.js';
import {
  choose,
  fromCondition,
  isOfType,
  narrow,
  toCode,
  toNumber,
  toTerm,
  toText,
  type Settled,
} from '../symbolic/convert.js';
import { NO_FACTS } from '../symbolic/facts.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  constant,
  DEFINED,
  isNamedLikeList,
  isWithin,
  STRUCTURE,
  term,
  TYPE,
  typesOf,
  type JsValue,
  type TimeSum,
} from '../symbolic/values.js';
import { compareLoosely, equalsLoosely } from './comparisons.js';
import { equals } from './equality.js';
import { hasProperty } from './objects.js';

const ARITHMETIC = {
  '+': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b,
  '/': (a: number, b: number) => a / b,
  '%': (a: number, b: number) => a % b,
};

const isNumber = (value: JsValue, number: number): boolean =>
  value.kind === 'constant' && value.value === number;

export function applyOperator(
  script: Script,
  operator: string,
  left: JsValue,
  right: JsValue,
): JsValue {
  switch (operator) {
    case '===':
      return fromCondition(equals(left, right));
    case '!==':
      return fromCondition(not(equals(left, right)));
    case '==':
      return fromCondition(equalsLoosely(left, right));
    case '!=':
      return fromCondition(not(equalsLoosely(left, right)));
    case '<':
    case '<=':
    case '>':
    case '>=':
      return fromCondition(compareLoosely(left, operator, right));
    case 'in':
      script.require(isOfType(right, STRUCTURE));
      return fromCondition(hasProperty(script.narrow(right), left));
    case 'instanceof':
      return fromCondition(isOfType(left, typesOfClass(right)));
    case '+':
      return add(left, right);
    case '-':
    case '*':
    case '/':
    case '%':
      return calculate(toNumber(left), operator, toNumber(right));
    default:
      return unsupported(`the operator "${operator}" has no counterpart`);
  }
}

export function typesOfClass(value: JsValue): number {
  const name = value.kind === 'host' ? value.name : '';
  if (name === 'Array') return TYPE.list;
  return name === 'Object'
    ? STRUCTURE
    : unsupported('"instanceof" is translated only for Array and Object');
}

function add(left: JsValue, right: JsValue): JsValue {
  const isNumeric = (value: JsValue): boolean =>
    isWithin(typesOf(value) & DEFINED, TYPE.number | TYPE.boolean | TYPE.null);
  if (isNumeric(left) && isNumeric(right)) return calculate(toNumber(left), '+', toNumber(right));
  if (!(typesOf(left) & TYPE.number) || !(typesOf(right) & TYPE.number))
    return joinTexts([left, right]);

  const asNumber = (value: JsValue): JsValue =>
    value.kind === 'constant' ? value : { ...toTerm(value), types: TYPE.number };
  const sum = calculate(asNumber(left), '+', asNumber(right));
  // Text would make no date.
  if (sum.kind === 'term' && sum.origin?.kind === 'date-part')
    return calculate(toNumber(left), '+', toNumber(right));
  const areNumbers = and(isOfType(left, TYPE.number), isOfType(right, TYPE.number));
  const { code, types } = toTerm(choose(areNumbers, sum, joinTexts([left, right])));
  return term(code, types, { origin: { kind: 'sum', left, right } });
}

function addTimes(left: JsValue, sign: number, right: JsValue): TimeSum | undefined {
  const [a, b] = [left, right].map((value) => {
    if (value.kind === 'constant') return { present: 0, earlier: 0, offset: Number(value.value) };
    return value.kind === 'term' ? value.times : undefined;
  });
  if (!a || !b) return undefined;
  return {
    present: a.present + sign * b.present,
    earlier: a.earlier + sign * b.earlier,
    offset: a.offset + sign * b.offset,
  };
}

/** For two numbers. */
export function calculate(
  left: JsValue,
  operator: keyof typeof ARITHMETIC,
  right: JsValue,
): JsValue {
  if (left.kind === 'constant' && right.kind === 'constant') {
    return constant(ARITHMETIC[operator](Number(left.value), Number(right.value)));
  }
  const neutral = operator === '+' || operator === '-' ? 0 : 1;
  if (operator !== '%' && isNumber(right, neutral)) return left;
  const isCommutative = operator === '+' || operator === '*';
  if (isCommutative && isNumber(left, neutral)) return right;
  if (operator === '+' && right.kind === 'constant' && Number(right.value) < 0) {
    return calculate(left, '-', constant(-Number(right.value)));
  }

  const result = term(binary(toCode(left), operator, toCode(right)), TYPE.number);
  if (neutral === 0) {
    result.origin = { kind: operator === '+' ? 'sum' : 'difference', left, right };
    result.times = addTimes(left, operator === '+' ? 1 : -1, right);
  }
  const isOnRight = isCommutative && right.kind === 'term' && right.origin?.kind === 'random';
  const [subject, other] = isOnRight ? [right, left] : [left, right];
  const origin = subject.kind === 'term' ? subject.origin : undefined;
  if (origin?.kind !== 'random' && origin?.kind !== 'date-part') return result;
  if (neutral === 0)
    return { ...result, origin: { ...origin, offset: calculate(origin.offset, operator, other) } };
  if (origin.kind !== 'random' || operator !== '*' || !isNumber(origin.offset, 0)) return result;
  return { ...result, origin: { ...origin, scale: calculate(origin.scale, '*', other) } };
}

export function joinTexts(values: readonly JsValue[]): JsValue {
  const pieces: JsValue[] = [];
  for (const input of values) {
    const value = narrow(input, NO_FACTS);
    const isJoined = value.kind === 'term' && value.origin?.kind === 'joined';
    for (const piece of isJoined && value.origin?.kind === 'joined'
      ? value.origin.pieces
      : [value]) {
      // "~" writes a single value as text by itself.
      const isSingle =
        piece.kind === 'term' && piece.types !== TYPE.list && !isNamedLikeList(piece);
      const text = isSingle ? piece : toText(piece);
      const last = pieces.at(-1);
      if (text.kind !== 'constant') pieces.push(text);
      else if (last?.kind === 'constant')
        pieces[pieces.length - 1] = constant(`${last.value}${text.value}`);
      else if (text.value !== '') pieces.push(text);
    }
  }
  const [first = constant(''), ...rest] = pieces;
  if (first.kind === 'constant' && String(first.value).length > 1e6)
    unsupported('the text is too long');
  if (rest.length === 0) return toText(first);
  const code = rest.reduce((joined, piece) => binary(joined, '~', toCode(piece)), toCode(first));
  return term(code, TYPE.string, { origin: { kind: 'joined', pieces } });
}

export function typeOf(value: Settled): JsValue {
  if (value.kind === 'constant') return constant(typeof value.value);
  if (value.kind === 'condition') return constant('boolean');
  if (value.kind === 'host' && value.call) return constant('function');
  if (value.kind !== 'term') return constant('object');
  const name = choose(
    isOfType(value, TYPE.undefined),
    constant('undefined'),
    choose(
      isOfType(value, STRUCTURE | TYPE.null),
      constant('object'),
      term(call('type', value.code), TYPE.string),
    ),
  );
  if (name.kind === 'constant') return name;
  return term(toCode(name), TYPE.string, { origin: { kind: 'typeof', of: value } });
}

export const toInteger = (value: JsValue): JsValue =>
  value.kind === 'constant'
    ? constant(parseInt(String(value.value)))
    : term(call('int', toCode(value)), TYPE.number);

export function floor(value: JsValue): JsValue {
  if (value.kind === 'constant') return constant(Math.floor(Number(value.value)));
  const number = toTerm(toNumber(value));
  const whole = call('int', number.code);
  // The time is never negative.
  if (number.code.parts.some((part) => typeof part === 'object' && part.kind === 'generator'))
    return term(whole, TYPE.number);
  const isCutUp = compareLoosely(number, '<', term(whole, TYPE.number));
  return toTerm(
    choose(isCutUp, term(binary(whole, '-', literal(1)), TYPE.number), term(whole, TYPE.number)),
  );
}
