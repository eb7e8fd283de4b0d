import { Cursor } from '../shared/cursor.js';
import { sourceError, type SourceFile } from '../source-file.js';
import { markVariable, type Command } from './words.js';

/** A caret before the first quote or at the end of the first line, or JSON with doubled quotes. */
const CMD_SIGN = /^\s*curl(\.exe)?\b([^'\n]*(\^"|"[{[]+""|"%\w+%)|.* \^$)|^\s*@echo off/im;

export const isCmdSyntax = (text: string): boolean => CMD_SIGN.test(text);

/** Two programs read such a line: cmd takes out the carets, and curl then splits it into words. */
export function splitCmdCommands(file: SourceFile, firstLine = 1): Command[] {
  const cursor = new Cursor(file, firstLine);
  const commands: Command[] = [];
  let separator: string | undefined;
  for (cursor.take(/\s*/y); !cursor.isAtEnd; cursor.take(/\s*/y)) {
    if (cursor.take(/(::|#|@?rem\b|@echo off)[^\n]*/iy)) continue;
    const { offset, place } = cursor;
    const line = readLine(cursor);
    const source = cursor.textFrom(offset).trim();
    // Browsers that quote with ^" double every backslash, not only those before a quote.
    const words = splitArguments(line, /^\S+\s+\^"/.test(source));
    if (!words) throw sourceError(place, 'a quote of the command that starts here is not closed');
    if (words.length > 0) commands.push({ line: place.line, words, source, separator });
    separator = cursor.take(/&&?|\|\|?/y)?.[0];
  }
  return commands;
}

function readLine(cursor: Cursor): string {
  let line = '';
  let isQuoted = false;
  while (!cursor.isAtEnd && !cursor.peek(isQuoted ? /\n/y : /[\n&|]/y)) {
    const variable = cursor.take(/%(?![\da-fA-F]{2}(?![A-Z_]{2}))([A-Za-z_]\w*)%/y)?.[1];
    if (variable) line += markVariable(variable);
    else if (!isQuoted && cursor.take(/\d?>>?(&\d| *[^\s&|]+)/y)) continue;
    // After a caret and a line break, the next character is literal, even another line break.
    else if (!isQuoted && cursor.take(/\^\n?/y)) line += cursor.take(/[^]/y)?.[0] ?? '';
    else {
      const piece = cursor.take(/[A-Za-z]+|[^]/y)?.[0] ?? '';
      if (piece === '"') isQuoted = !isQuoted;
      line += piece;
    }
  }
  return line;
}

/** The rules of Microsoft's C runtime. Undefined if a quote is left open. */
function splitArguments(line: string, halvesBackslashes: boolean): string[] | undefined {
  const words: string[] = [];
  let word: string | undefined;
  let isQuoted = false;
  const token = /(\\*)"|\\+|[ \t]+|[^\\" \t]+/y;
  for (let match; (match = token.exec(line));) {
    const [text, backslashes] = match;
    if (backslashes !== undefined) {
      word = (word ?? '') + '\\'.repeat(Math.floor(backslashes.length / 2));
      if (backslashes.length % 2 === 1) word += '"';
      else if (isQuoted && line[token.lastIndex] === '"') word += line.charAt(token.lastIndex++);
      else isQuoted = !isQuoted;
    } else if (!isQuoted && /^[ \t]/.test(text)) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else {
      word = (word ?? '') + (halvesBackslashes ? text.replaceAll('\\\\', '\\') : text);
    }
  }
  if (isQuoted) return undefined;
  return word === undefined ? words : [...words, word];
}
