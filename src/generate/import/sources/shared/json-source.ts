import { messageOf } from '../../../../language/errors.js';
import { parseJson } from '../../../../language/json.js';
import { getOwn, isMap, type Value } from '../../../../language/value.js';
import { sourceError, type SourceFile } from '../source-file.js';

export const JSON_STRING = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"`;
const TOKEN = new RegExp(
  String.raw`\s+|${JSON_STRING}|[-\d][\d.eE+-]*|true|false|null|[[\]{}:]|,(?!\s*[\]},])`,
  'y',
);

export function parseJsonSource({ name, text }: SourceFile): Value {
  try {
    return parseJson(text);
  } catch (error) {
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    const offset = position === undefined ? findBadToken(text) : Number(position);
    const line = text.slice(0, offset).trimEnd().split('\n').length;
    const isCutOff = offset >= text.trimEnd().length;
    const cause = isCutOff ? 'the JSON is cut off' : messageOf(error).replace(/ at position.*/, '');
    throw sourceError(
      { file: name, line: isCutOff ? line : text.slice(0, offset).split('\n').length },
      cause,
    );
  }
}

/** V8 gives no position for some mistakes. */
function findBadToken(text: string): number {
  let offset = 0;
  for (TOKEN.lastIndex = 0; TOKEN.test(text);) offset = TOKEN.lastIndex;
  return offset;
}

export function fieldOf(value: Value | undefined, ...keys: string[]): Value | undefined {
  return keys.reduce((parent, key) => (isMap(parent) ? getOwn(parent, key) : undefined), value);
}

export function textOf(value: Value | undefined, ...keys: string[]): string {
  const field = fieldOf(value, ...keys);
  return typeof field === 'string' || typeof field === 'number' ? String(field) : '';
}

export function listOf(value: Value | undefined, ...keys: string[]): Value[] {
  const field = fieldOf(value, ...keys);
  return Array.isArray(field) ? field : [];
}
