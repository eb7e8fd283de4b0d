import { ScalarType, type JsonObject, type JsonValue } from '@bufbuild/protobuf';
import {
  isBytes,
  isMap,
  isNumber,
  setOwn,
  type Value,
  type ValueMap,
} from '../../../language/value.js';
import { MessageError, type Path } from './message-error.js';
import { isLong } from './types.js';

/** Stands for a template, when a message is checked before the run. */
export const NOT_YET_KNOWN: ValueMap = Object.freeze({});

/** For a scalar, and for a type such as Struct, which takes any JSON. */
export function convertPlain(
  value: Value,
  scalar: ScalarType | undefined,
  path: Path,
): JsonValue | undefined {
  if (value === NOT_YET_KNOWN) return undefined;
  if (isBytes(value)) {
    if (scalar === ScalarType.BYTES) return Buffer.from(value).toString('base64');
    throw new MessageError('invalid-value', 'only a field of type bytes can hold bytes', path);
  }
  if (isNumber(value)) {
    const number = Number(value);
    if (isLong(scalar) && !Number.isSafeInteger(number)) return String(value);
    const isFloat = scalar === ScalarType.FLOAT || scalar === ScalarType.DOUBLE;
    return isFloat && typeof value === 'number' && !Number.isFinite(value) ? String(value) : number;
  }
  const convert = (item: Value, key: string | number): JsonValue | undefined =>
    convertPlain(item, undefined, [...path, key]);
  if (Array.isArray(value)) return value.map(convert).filter((item) => item !== undefined);
  return isMap(value) ? convertEntries(value, convert) : value;
}

export function convertEntries(
  map: ValueMap,
  convert: (value: Value, key: string) => JsonValue | undefined,
): JsonObject {
  const json: JsonObject = {};
  for (const [key, value] of Object.entries(map)) {
    const converted = convert(value, key);
    if (converted !== undefined) setOwn(json, key, converted);
  }
  return json;
}
