import { tryParseJson } from '../../../../language/json.js';
import { isNumber, type Value } from '../../../../language/value.js';

/** Undefined for text, and for a value that is not of its declared type. */
export function parseTypedValue(type: string, text: string): Value | undefined {
  const value = tryParseJson(text);
  if (type === 'number') return isNumber(value) ? value : undefined;
  if (type === 'boolean') return typeof value === 'boolean' ? value : undefined;
  return type === 'object' && typeof value === 'object' ? value : undefined;
}
