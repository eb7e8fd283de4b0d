import { asList, asNumber, parseNumber, wrongType } from '../convert.js';
import { UserError } from '../errors.js';
import { OPERATIONS } from '../evaluation/operators.js';
import { LIMITS } from '../limits.js';
import { count } from '../preview.js';
import { isNumber, type Value } from '../value.js';
import type { FunctionGroup } from './definition.js';
import { onlyItem } from './text.js';

/** Also reads a number written as text, and a list of one. */
function toNumber(given: Value): number | bigint {
  const value = onlyItem(given);
  const number = typeof value === 'string' ? parseNumber(value.trim()) : value;
  if (number === undefined || !isNumber(number)) throw wrongType('a number', given);
  return number;
}

function toInteger(given: Value): number | bigint {
  const number = toNumber(given);
  return typeof number === 'bigint' ? number : Math.trunc(number) + 0;
}

function range(first: Value, second?: Value, third: Value = 1): number[] {
  const bounds = second === undefined ? [0, first, third] : [first, second, third];
  const [start, stop, step] = bounds.map((bound) => Number(toInteger(bound))) as [number, number, number];
  if (step === 0) throw new UserError('evaluation', 'the step of a range cannot be 0');
  const length = Math.max(0, Math.ceil((stop - start) / step));
  if (length > LIMITS.combinations) {
    throw new UserError('limit', `a range may have ${count(LIMITS.combinations, 'item')}, this has ${length}`);
  }
  return Array.from({ length }, (_, index) => start + index * step);
}

function round(value: Value, digits: Value = 0): number | bigint {
  const number = asNumber(value);
  const scale = 10 ** Number(asNumber(digits));
  return typeof number === 'bigint' ? number : Math.round(number * scale) / scale;
}

export const NUMBER_FUNCTIONS: FunctionGroup = {
  int: { parameters: ['value'], run: toInteger },
  float: { parameters: ['value'], run: toNumber },
  div: { parameters: ['a', 'b'], run: (a, b) => OPERATIONS['/'](toNumber(a), toNumber(b)) },
  range: { parameters: ['start', 'stop?', 'step?'], run: range },
  abs: { parameters: ['number'], run: (number) => (asNumber(number) < 0 ? OPERATIONS['-'](0, number) : number) },
  round: { parameters: ['number', 'digits?'], run: round },
  sum: { parameters: ['list'], run: (list) => asList(list).reduce((a, b) => OPERATIONS['+'](a, asNumber(b)), 0) },
};
