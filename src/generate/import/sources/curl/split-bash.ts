import { isUtf8 } from 'node:buffer';
import { Cursor } from '../shared/cursor.js';
import { sourceError, type SourceFile } from '../source-file.js';
import { markByte, markVariable, toBytes, UNKNOWN_TEXT, type Command } from './words.js';

const ESCAPES = new Map(
  Object.entries({
    a: '\x07',
    b: '\b',
    e: '\x1b',
    E: '\x1b',
    f: '\f',
    n: '\n',
    r: '\r',
    t: '\t',
    v: '\v',
  }),
);
const GAP = /([ \t]|\\[ \t]*\n)+/y;
const SEPARATOR = /\n|;|&&|\|\||\||&/y;

/** Splits as bash would, but runs and expands nothing. */
export function splitBashCommands(file: SourceFile, firstLine = 1): Command[] {
  const cursor = new Cursor(file, firstLine);
  const commands: Command[] = [];
  let separator: string | undefined;
  for (cursor.skipBlankLines(); !cursor.isAtEnd; cursor.skipBlankLines()) {
    // The prompt, as manuals show it.
    cursor.take(/\$ +(?=curl\b)/y);
    const { offset, place } = cursor;
    const command: Command = { line: place.line, words: [], source: '', separator };
    readWords(cursor, command);
    command.source = cursor.textFrom(offset).trim();
    separator = cursor.take(SEPARATOR)?.[0];
    if (command.words.length > 0) commands.push(command);
  }
  return commands;
}

function readWords(cursor: Cursor, command: Command): void {
  let endOfInput: string | undefined;
  for (cursor.take(GAP); !cursor.isAtEnd; cursor.take(GAP)) {
    if (cursor.take(/#[^\n]*|\d?>&\d/y)) continue;
    const redirection = cursor.take(/(?:[&\d]?>>?|<(?:<[<-]?)?)[ \t]*/y)?.[0].trim();
    if (!redirection && cursor.peek(SEPARATOR)) break;
    const word = readWord(cursor, command);
    if (!redirection) command.words.push(word);
    else if (/^<<-?$/.test(redirection)) endOfInput = word;
  }
  // A here-document is not commands.
  while (endOfInput !== undefined && cursor.peek(/\n/y)) {
    if (cursor.take(/\n[^\n]*/y)?.[0].trim() === endOfInput) break;
  }
}

function readWord(cursor: Cursor, command: Command): string {
  let word = '';
  for (;;) {
    const piece =
      readQuoted(cursor, command) ??
      readExpansion(cursor, command) ??
      // A shell would end the command at this &, but whoever wrote the URL meant all of it.
      cursor.take(/[^ \t\n'"\\$`;&|<>]+|\$|&(?=[\w.%[\]-]+=)/y)?.[0] ??
      cursor.take(/\\(?![ \t]+\n)([^]?)/y)?.[1]?.replace('\n', '');
    if (piece === undefined) return word;
    word += piece;
  }
}

function readQuoted(cursor: Cursor, command: Command): string | undefined {
  const { place } = cursor;
  const opening = cursor.take(/\$?['"]/y)?.[0];
  if (!opening) return undefined;
  let text: string;
  if (opening === "'") text = cursor.take(/[^']*/y)?.[0] ?? '';
  else if (opening === "$'")
    text = decodeEscapes(cursor.take(/[^'\\]*(?:\\[^][^'\\]*)*/y)?.[0] ?? '', command);
  else text = readDoubleQuoted(cursor, command);
  if (!cursor.take(/['"]/y))
    throw sourceError(place, `the quote ${opening} that opens here is not closed`);
  return text;
}

function readDoubleQuoted(cursor: Cursor, command: Command): string {
  let text = '';
  for (;;) {
    const piece =
      readExpansion(cursor, command) ??
      cursor.take(/\\([$`"\\\n])/y)?.[1]?.replace('\n', '') ??
      cursor.take(/[^"\\$`]+|[\\$`]/y)?.[0];
    if (piece === undefined) return text;
    text += piece;
  }
}

function readExpansion(cursor: Cursor, command: Command): string | undefined {
  const variable = cursor.take(/\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)\})/y);
  if (variable) return markVariable(variable[1] ?? variable[2] ?? '');
  const { offset } = cursor;
  if (cursor.take(/\$\(/y)) {
    for (let depth = 1; depth > 0 && !cursor.isAtEnd;) {
      const piece = cursor.take(/'[^']*'|\\[^]|[^]/y)?.[0];
      if (piece === '(' || piece === ')') depth += piece === '(' ? 1 : -1;
    }
  } else if (!cursor.take(/`[^`]*`?|\$\{[^}]*\}|\$[\d@*#?$!]/y)) return undefined;
  const [, inner] = /^(?:\$\(|`)([^]*)[)`]$/.exec(cursor.textFrom(offset)) ?? [];
  if (inner !== undefined) (command.substitutions ??= []).push(inner);
  command.problem ??= 'a part of it is worked out by the shell';
  return UNKNOWN_TEXT;
}

function decodeEscapes(written: string, command: Command): string {
  const escape =
    /\\(?:x([\da-fA-F]{1,2})|([0-7]{1,3})|u([\da-fA-F]{1,4})|U(000[\da-fA-F]{5})|([^]))/g;
  const text = written.replace(
    escape,
    (whole, hex?: string, octal?: string, short?: string, long?: string, other?: string) => {
      if (hex) return markByte(parseInt(hex, 16));
      if (octal) return markByte(parseInt(octal, 8) % 256);
      if (other === undefined) return String.fromCodePoint(parseInt(short ?? long ?? '', 16));
      return ESCAPES.get(other) ?? (`\\'"?`.includes(other) ? other : whole);
    },
  );
  if (text.includes('\0')) command.problem ??= 'an argument has a zero byte, at which bash cuts it';
  const [kept = ''] = text.split('\0');
  const bytes = toBytes(kept);
  return isUtf8(bytes) ? bytes.toString() : kept;
}
