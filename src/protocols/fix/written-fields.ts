import { asSingleValue, toText, wrongTypeError } from '../../language/convert.js';
import { UserError } from '../../language/errors.js';
import { entriesInOrder } from '../../language/key-order.js';
import { isDecimal, isRounded } from '../../language/numbers/decimal.js';
import { isBytes, isMap, isNumber, typeName, type Value } from '../../language/value.js';
import type { FieldValue, FixField } from './codec.js';
import type { Dictionary } from './dictionary.js';
import { SESSION_TAGS, TAG } from './tags.js';

/** A tag in `send`, `receive` or `logon`. Null has no values, and a list of values has several. */
export interface WrittenField {
  tag: number;
  values: FieldValue[];
  /** For a repeating group, in place of values. */
  entries?: WrittenField[][];
}

const MAX_EXPONENT = 400;

/** Reads a map of fields, or a list of maps that follow each other. */
export function toWrittenFields(message: Value, dictionary: Dictionary): WrittenField[] {
  const maps = Array.isArray(message) ? message : [message];
  return maps.flatMap((map) => {
    // The value is not shown: it may be a whole message, with its password.
    if (!isMap(map)) {
      const problem = `expected a map of tags, such as {35: D}, found a value of type ${typeName(map)}`;
      throw new UserError('invalid-value', problem);
    }
    return entriesInOrder(map).map(([key, value]) =>
      toWrittenField(dictionary.resolveTag(key), asSingleValue(value), dictionary),
    );
  });
}

function toWrittenField(tag: number, value: Value, dictionary: Dictionary): WrittenField {
  if (value === null) return { tag, values: [] };
  if (Array.isArray(value) && value.every(isMap)) {
    return { tag, values: [], entries: value.map((entry) => toWrittenFields(entry, dictionary)) };
  }
  const values = (Array.isArray(value) ? value : [value]).map((item) => {
    if (item !== null && !isMap(item) && !Array.isArray(item)) return toWireValue(item);
    throw wrongTypeError(`a value for tag ${tag}, or a list of maps for a repeating group`, value);
  });
  return { tag, values };
}

export function toWireValue(scalar: Value): FieldValue {
  if (isBytes(scalar)) return scalar;
  if (typeof scalar === 'boolean') return scalar ? 'Y' : 'N';
  if (!isNumber(scalar)) return toText(scalar);
  return removeExponent(isDecimal(scalar) && !isRounded(scalar) ? scalar.json : String(scalar));
}

/** FIX has no `1e-7`. */
function removeExponent(number: string): string {
  const [, sign, whole = '', fraction = '', exponent] =
    /^(-?)(\d+)(?:\.(\d+))?e([-+]?\d+)$/i.exec(number) ?? [];
  if (exponent === undefined || Math.abs(Number(exponent)) > MAX_EXPONENT) return number;
  const digits = whole + fraction;
  const point = whole.length + Number(exponent);
  if (point <= 0) return `${sign}0.${'0'.repeat(-point)}${digits}`;
  if (point >= digits.length) return sign + digits.padEnd(point, '0');
  return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
}

/** In the order of the wire, with each group after its count. */
export function toWireFields(fields: readonly WrittenField[]): FixField[] {
  return fields.flatMap(({ tag, values, entries }) => {
    if (!entries) return values.map((value) => ({ tag, value }));
    return [{ tag, value: String(entries.length) }, ...entries.flatMap(toWireFields)];
  });
}

export type MessageRole = 'send' | 'receive' | 'logon';

/** Throws for a tag that the session writes. A logon may say which number to start from. */
export function checkTagIsFree(tag: number, role: MessageRole): void {
  if (role === 'receive' || (role === 'logon' && tag === TAG.MsgSeqNum)) return;
  if (SESSION_TAGS.has(tag) || (role === 'logon' && tag === TAG.MsgType)) {
    throw new UserError('invalid-value', `tag ${tag} is filled in by the session; leave it out`);
  }
}

export function missingTypeError(): UserError {
  return new UserError('missing-key', 'a message needs one MsgType (35), such as "35: D"');
}
