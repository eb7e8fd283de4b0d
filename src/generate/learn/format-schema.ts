import { isMap, type Value } from '../../language/value.js';

const MAX_LINE_LENGTH = 100;

/** JSON with a field's schema on one line, where `JSON.stringify` would take five. */
export const formatSchema = (schema: Value): string => `${format(schema, '', 0)}\n`;

function format(value: Value, indent: string, keyLength: number): string {
  const inner = `${indent}  `;
  const fits = (text: string): boolean => indent.length + keyLength + text.length < MAX_LINE_LENGTH;
  if (Array.isArray(value)) {
    const items = value.map((item) => JSON.stringify(item));
    const line = `[${items.join(', ')}]`;
    return fits(line) ? line : `[\n${inner}${items.join(`,\n${inner}`)}\n${indent}]`;
  }
  if (!isMap(value)) return JSON.stringify(value);
  const entries = Object.entries(value).map(([name, child]) => {
    const key = `${JSON.stringify(name)}: `;
    return key + format(child, inner, key.length);
  });
  if (entries.length === 0) return '{}';
  const line = `{ ${entries.join(', ')} }`;
  const isFlat = indent !== '' && !Object.values(value).some(isMap);
  return isFlat && fits(line) ? line : `{\n${inner}${entries.join(`,\n${inner}`)}\n${indent}}`;
}
