import { binary, call, conditional, literal } from '../symbolic/code.js';
import { toCode, toNumber, toText } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import { constant, term, TYPE, type JsValue } from '../symbolic/values.js';

const MAX_PLACES = 15;

/** `toFixed()`. Its text is seldom printed: a script mostly compares it, or parses it again. */
export function toFixed(value: JsValue, places: number): JsValue {
  if (!Number.isInteger(places) || places < 0 || places > MAX_PLACES) {
    unsupported(`toFixed(${places}) has no counterpart`);
  }
  if (value.kind === 'constant') return constant(Number(value.value).toFixed(places));
  const number = term(call('round', toCode(toNumber(value)), literal(places)), TYPE.number);
  if (places === 0) return toText(number);
  const size = call('abs', number.code);
  const sign = conditional(binary(number.code, '<', literal(0)), literal('-'), literal(''));
  // The 1 keeps the zeros that follow it.
  const shifted = binary(
    binary(binary(size, '%', literal(1)), '+', literal(1)),
    '*',
    literal(10 ** places),
  );
  const decimals = call('slice', call('string', call('int', shifted)), literal(1));
  const text = call('concat', sign, call('int', size), literal('.'), decimals);
  return term(text, TYPE.string, { origin: { kind: 'fixed', number, places } });
}
