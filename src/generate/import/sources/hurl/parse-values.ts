import type { ImportedExpression, ImportedText } from '../../model.js';
import { compactText } from '../shared/expressions.js';
import { sourceError } from '../source-file.js';
import type { Cursor } from '../shared/cursor.js';
import type { Operand } from './syntax.js';

const ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };
const FUNCTIONS = new Map([
  ['newUuid', 'uuid()'],
  ['newDate', 'now()'],
]);
const PLACEHOLDER = /\{\{[ \t]*([\p{L}\p{N}_-]+)[ \t]*\}\}/uy;
const NUMBER = /-?\d+(\.\d+)?([eE][+-]?\d+)?/y;

function readName(name: string): ImportedExpression {
  return [FUNCTIONS.get(name) ?? { variable: name }];
}

function parsePlaceholder(cursor: Cursor): ImportedExpression {
  return readName(cursor.expect(PLACEHOLDER, 'a variable, such as {{name}}')[1] ?? '');
}

/** For text that has no escapes. */
function splitPlaceholders(text: string): ImportedText {
  const pieces = text.split(new RegExp(PLACEHOLDER.source, 'u'));
  return compactText(
    pieces.map((piece, index) => (index % 2 ? { expression: readName(piece) } : piece)),
  );
}

/** Reads placeholders, escapes and whatever `plain` matches, up to anything else. */
function parseText(cursor: Cursor, plain: RegExp): ImportedText {
  const pieces: ImportedText[number][] = [];
  for (;;) {
    if (cursor.peek(/\{\{(?!\{)/y)) pieces.push({ expression: parsePlaceholder(cursor) });
    else if (cursor.peek(/\\/y)) pieces.push(parseEscape(cursor));
    else {
      const match = cursor.take(plain);
      if (!match) return compactText(pieces);
      pieces.push(match[0]);
    }
  }
}

function parseEscape(cursor: Cursor): string {
  const [, hex, character = ''] = cursor.expect(
    /\\(?:u\{0*(10[\da-fA-F]{4}|[\da-fA-F]{1,5})\}|([bfnrt]|[^\w\n]))/y,
    'an escape, such as \\\\ or \\n',
  );
  return hex ? String.fromCodePoint(parseInt(hex, 16)) : (ESCAPES[character] ?? character);
}

export function parseKey(cursor: Cursor): ImportedText {
  return parseText(cursor, /[^\s:#\\{"`<]+/y);
}

/** The rest of the line, without its comment or the spaces at its ends. */
export function parseLineValue(cursor: Cursor): ImportedText {
  cursor.skipSpaces();
  return parseText(cursor, /[^\n#\\{ \t]+|\{|[ \t]+(?=[^\n# \t])/y);
}

export function parseFile(cursor: Cursor): ImportedText | undefined {
  if (!cursor.take(/file,[ \t]*/y)) return undefined;
  const path = parseText(cursor, /[^\n;#\\{ ]+| +(?=[^ ;])/y);
  cursor.expect(/[ \t]*;/y, 'a ; after the name of the file');
  return path;
}

function parseQuoted(cursor: Cursor): Operand | undefined {
  const mark = cursor.take(/["`]/y)?.[0];
  if (!mark) return undefined;
  const text = parseText(cursor, mark === '"' ? /[^"\\{\n]+|\{/y : /[^`\\{\n]+|\{/y);
  cursor.expect(mark === '"' ? /"/y : /`/y, `a closing ${mark}`);
  return { kind: 'text', text };
}

function parseMultiline(cursor: Cursor): Operand | undefined {
  if (!cursor.peek(/```/y)) return undefined;
  const [, heading = '', content = ''] = cursor.expect(
    /```([\w, \t]*)\n([^]*?)```/y,
    'a multiline string that is closed with ```',
  );
  const words = heading.split(',').map((word) => word.trim());
  const isRaw = words.includes('raw') || words.includes('novariable');
  return { kind: 'text', text: isRaw ? [content] : splitPlaceholders(content), language: words[0] };
}

function parseBytes(cursor: Cursor): Operand | undefined {
  const path = parseFile(cursor);
  if (path) return { kind: 'file', path };
  if (cursor.take(/hex,/y)) {
    const [digits] = cursor.expect(/\s*([\da-f]{2})*\s*;/iy, 'pairs of hexadecimal digits and a ;');
    return { kind: 'bytes', bytes: Buffer.from(digits.trim(), 'hex') };
  }
  if (!cursor.take(/base64,/y)) return undefined;
  const [digits] = cursor.expect(/[\w+/=\s]*;/y, 'Base64 and a ;');
  return { kind: 'bytes', bytes: Buffer.from(digits.slice(0, -1), 'base64') };
}

export function parseOperand(cursor: Cursor): Operand | undefined {
  if (cursor.peek(/\{\{/y)) return { kind: 'placeholder', expression: parsePlaceholder(cursor) };
  const number = cursor.take(NUMBER)?.[0];
  if (number) return { kind: 'number', source: number.replace(/^(-?)0+(?=\d)/, '$1') };
  const constant = cursor.take(/(true|false|null)\b/y)?.[0];
  if (constant) return { kind: 'constant', source: constant };
  const pattern = cursor.take(/\/((?:[^\n/\\]|\\.)*)\//y)?.[1];
  if (pattern !== undefined) {
    return {
      kind: 'regex',
      pattern: pattern.replace(/\\./g, (pair) => (pair === '\\/' ? '/' : pair)),
    };
  }
  return parseMultiline(cursor) ?? parseBytes(cursor) ?? parseQuoted(cursor);
}

export function parseBodyValue(cursor: Cursor): Operand | undefined {
  if (cursor.peek(/</y)) return { kind: 'text', text: [parseXml(cursor)], language: 'xml' };
  if (cursor.peek(/[[{"]|-?\d|(true|false|null)\b/y)) {
    return { kind: 'text', text: splitPlaceholders(parseJson(cursor)), language: 'json' };
  }
  return parseMultiline(cursor) ?? parseBytes(cursor) ?? parseQuoted(cursor);
}

/** Finds where the value ends. Only its tokens and brackets are checked. */
function parseJson(cursor: Cursor): string {
  const { offset, place } = cursor;
  const closers: string[] = [];
  do {
    cursor.take(/[\s,:]*/y);
    if (cursor.take(PLACEHOLDER) ?? cursor.take(NUMBER)) continue;
    if (cursor.take(/"[^"\\\n]*(?:\\.[^"\\\n]*)*"|true|false|null/y)) continue;
    const opener = cursor.take(/[[{]/y)?.[0];
    if (opener) closers.push(opener === '[' ? ']' : '}');
    else {
      const expected = `more of the JSON that starts on line ${place.line}`;
      cursor.expect(closers.pop() === ']' ? /\]/y : /\}/y, expected);
    }
  } while (closers.length > 0);
  return cursor.textFrom(offset);
}

/** Reads to the end of the root element. Hurl puts no variables into XML written this way. */
function parseXml(cursor: Cursor): string {
  const { offset, place } = cursor;
  let depth = 0;
  for (;;) {
    if (cursor.take(/[^<]+|<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<\?[^]*?\?>/y)) continue;
    if (cursor.take(/<![^>[]*(\[[^\]]*\]\s*)?>/y)) continue;
    const tag = cursor.take(/<(?:[^<>"']|"[^"]*"|'[^']*')+>/y)?.[0];
    if (!tag) throw sourceError(place, 'the XML that starts here is not closed');
    if (tag.startsWith('</')) depth--;
    else if (!tag.endsWith('/>')) depth++;
    if (depth <= 0) return cursor.textFrom(offset);
  }
}
