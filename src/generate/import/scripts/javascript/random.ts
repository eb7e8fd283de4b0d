import { binary, call, generate, index, literal } from '../symbolic/code.js';
import { toCode } from '../symbolic/convert.js';
import { constant, DEFINED, term, TYPE, type JsValue } from '../symbolic/values.js';
import { calculate, joinTexts } from './operators.js';

export const randomUuid = (): JsValue => term(generate('uuid'), TYPE.string);

export const randomInteger = (min: JsValue, max: JsValue): JsValue =>
  term(generate('random_int', toCode(min), toCode(max)), TYPE.number);

/** `Math.random()`. */
export function randomFraction(): JsValue {
  const code = binary(generate('random_int', literal(0), literal(999_999_999)), '/', literal(1e9));
  return term(code, TYPE.number, {
    origin: { kind: 'random', scale: constant(1), offset: constant(0) },
  });
}

/** `Math.floor(Math.random() * n + m)` as one call, if the value has that form. */
export function floorRandom(value: JsValue): JsValue | undefined {
  if (value.kind !== 'term' || value.origin?.kind !== 'random') return undefined;
  const { scale, offset } = value.origin;
  const isFraction = (each: JsValue): boolean =>
    each.kind === 'constant' && !Number.isSafeInteger(each.value);
  if (isFraction(scale) || isFraction(offset)) return undefined;
  return randomInteger(offset, calculate(calculate(offset, '+', scale), '-', constant(1)));
}

export function randomLetters(count: number): JsValue {
  const digits = call('replace', generate('uuid'), literal('-'), literal(''));
  return term(call('slice', digits, literal(0), literal(count)), TYPE.string, {
    origin: { kind: 'letters' },
  });
}

/** `Math.random().toString(36)`. */
export const randomDigits = (): JsValue => joinTexts([constant('0.'), randomLetters(11)]);

export function randomItem(list: JsValue): JsValue {
  const code = toCode(list);
  const size =
    list.kind === 'array' ? constant(list.items.length) : term(call('len', code), TYPE.number);
  const position = randomInteger(constant(0), calculate(size, '-', constant(1)));
  return term(index(code, toCode(position)), DEFINED);
}
