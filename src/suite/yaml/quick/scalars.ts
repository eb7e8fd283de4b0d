import type { ScalarNode } from '../../../fields/node.js';
import { parseNumber } from '../../../language/numbers/parse.js';
import type { Scalar } from '../../../language/syntax/tree.js';
import { scalarSnippet, type ScalarStyle } from '../scalar-snippet.js';
import { UNSUPPORTED, type YamlCursor } from './cursor.js';

const PLAIN_START = /[^-?:,[\]{}#&*!|>'"%@` \t\n]|-[^,[\]{} \t\n]/y;
/** One line of a plain scalar, up to a `: `, a ` #` or the spaces at its end. */
const PLAIN_LINE = /(?:[^: \t\n]+|:(?=[^ \t\n])|[ \t]+(?=[^:# \t\n]|:[^ \t\n]))+/y;
const PLAIN_LINE_IN_BRACKETS = /(?:[^:,[\]{} \t\n]+|:(?=[^,[\]{} \t\n])| +(?=[^:#,[\]{} \t\n]))+/y;
const BREAK_BEFORE_TEXT = / *\n[ \n]*(?=[^# \t\n])/y;
const SINGLE_QUOTED = /'[^']*(?:''[^']*)*'/y;
const DOUBLE_QUOTED = /"[^"\\]*(?:\\[^][^"\\]*)*"/y;

const NOT_TEXT_START = /[-+.\d~nNtTfF]/y;
const INFINITY_OR_NAN = /^[-+]?\.(?:inf|nan)$/i;
const KEYWORDS = new Map<string, Scalar>([
  ...['~', 'null', 'Null', 'NULL'].map((word) => [word, null] as const),
  ...['true', 'True', 'TRUE'].map((word) => [word, true] as const),
  ...['false', 'False', 'FALSE'].map((word) => [word, false] as const),
]);

const WHITE_SPACE = /[ \t\n]+/g;
const ESCAPE_OR_WHITE_SPACE =
  /\\(?:\n[ \t\n]*|x[\da-fA-F]{2}|(?:u|U000[01])[\da-fA-F]{4}|.)|[ \t\n]+/g;
const ESCAPES: Record<string, string> = {
  n: '\n',
  r: '\r',
  t: '\t',
  ' ': ' ',
  '"': '"',
  '/': '/',
  '\\': '\\',
};

export function createScalar(
  cursor: YamlCursor,
  start: number,
  style: ScalarStyle,
  text: string,
  value: Scalar = text,
): ScalarNode {
  const { file, offset: end } = cursor;
  const snippet = scalarSnippet(text, style, file, start, end);
  return { kind: 'scalar', value, snippet, span: file.span(start, end) };
}

export const isQuote = (character: string): boolean => character === "'" || character === '"';

/** Moves past a quoted scalar, or past the first line of a plain one. */
export function skipScalar(cursor: YamlCursor): boolean {
  if (cursor.next === "'") return cursor.skip(SINGLE_QUOTED);
  if (cursor.next === '"') return cursor.skip(DOUBLE_QUOTED);
  return cursor.isAt(PLAIN_START) && cursor.skip(PLAIN_LINE);
}

/** A plain scalar outside brackets. It goes on over lines that are indented more than its parent. */
export function readPlain(cursor: YamlCursor, parentIndent: number): ScalarNode {
  const start = cursor.offset;
  if (!skipScalar(cursor)) throw UNSUPPORTED;
  const firstLineEnd = cursor.offset;
  let end = firstLineEnd;
  while (cursor.skip(BREAK_BEFORE_TEXT)) {
    const lineStart = cursor.text.lastIndexOf('\n', cursor.offset) + 1;
    if (cursor.offset - lineStart <= parentIndent) break;
    cursor.expect(PLAIN_LINE);
    end = cursor.offset;
  }
  cursor.offset = end;
  if (end === firstLineEnd) return toPlainScalar(cursor, start);
  const text = cursor.text.slice(start, end).replace(WHITE_SPACE, foldLineBreaks);
  return createScalar(cursor, start, 'PLAIN', text);
}

export function readPlainInBrackets(cursor: YamlCursor): ScalarNode {
  const start = cursor.offset;
  if (!cursor.isAt(PLAIN_START)) throw UNSUPPORTED;
  cursor.expect(PLAIN_LINE_IN_BRACKETS);
  return toPlainScalar(cursor, start);
}

/** The one-line scalar that ends at the cursor, with the types of YAML's core schema. */
export function toPlainScalar(cursor: YamlCursor, start: number): ScalarNode {
  const text = cursor.text.slice(start, cursor.offset);
  NOT_TEXT_START.lastIndex = 0;
  const value = NOT_TEXT_START.test(text) ? resolvePlain(text) : text;
  return createScalar(cursor, start, 'PLAIN', text, value);
}

function resolvePlain(text: string): Scalar {
  const keyword = KEYWORDS.get(text);
  if (keyword !== undefined) return keyword;
  const number = parseNumber(text);
  if (number !== undefined) return number;
  const isOtherNumber = !Number.isNaN(Number(text)) || INFINITY_OR_NAN.test(text);
  if (isOtherNumber) throw UNSUPPORTED;
  return text;
}

export function readQuoted(cursor: YamlCursor, parentIndent: number): ScalarNode {
  const start = cursor.offset;
  if (!skipScalar(cursor)) throw UNSUPPORTED;
  return toQuotedScalar(cursor, start, parentIndent);
}

/** The quoted scalar that ends at the cursor. */
export function toQuotedScalar(
  cursor: YamlCursor,
  start: number,
  parentIndent: number,
): ScalarNode {
  const content = cursor.text.slice(start + 1, cursor.offset - 1);
  const hasLineBreak = content.includes('\n');
  if (hasLineBreak) requireIndentation(`${content}'`, parentIndent);
  if (cursor.text[start] === "'") {
    const folded = hasLineBreak ? content.replace(WHITE_SPACE, foldLineBreaks) : content;
    return createScalar(cursor, start, 'QUOTE_SINGLE', folded.replaceAll("''", "'"));
  }
  const isVerbatim = !hasLineBreak && !content.includes('\\');
  const text = isVerbatim ? content : content.replace(ESCAPE_OR_WHITE_SPACE, unescape);
  return createScalar(cursor, start, 'QUOTE_DOUBLE', text);
}

function requireIndentation(content: string, parentIndent: number): void {
  for (const line of content.split('\n').slice(1)) {
    const indent = line.search(/[^ ]/);
    if (indent >= 0 && indent <= parentIndent) throw UNSUPPORTED;
  }
}

/** One line break is a space, and of several the first is dropped. */
function foldLineBreaks(whiteSpace: string): string {
  if (!whiteSpace.includes('\n')) return whiteSpace;
  return whiteSpace.replace(/[ \t]/g, '').slice(1) || ' ';
}

function unescape(match: string): string {
  if (match[0] !== '\\') return foldLineBreaks(match);
  const letter = match.charAt(1);
  if (letter === '\n') {
    if (match.includes('\n', 2)) throw UNSUPPORTED;
    return '';
  }
  if (match.length > 2) return String.fromCodePoint(parseInt(match.slice(2), 16));
  const character = ESCAPES[letter];
  if (character === undefined) throw UNSUPPORTED;
  return character;
}
