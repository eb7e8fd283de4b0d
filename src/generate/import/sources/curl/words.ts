import type { ImportedText, VariableRead } from '../../model.js';
import { compactText } from '../shared/expressions.js';

// A word is a string, in which a variable's name stands between two NULs: no argument holds one.
// A byte that is not UTF-8 is a lone surrogate.

export interface Command {
  line: number;
  words: string[];
  /** As it was written. */
  source: string;
  /** What joins it to the command before it, such as `|` or `&&`. */
  separator?: string;
  /** The commands inside its `$(…)` and backquotes. */
  substitutions?: string[];
  /** Why its words cannot be known without running a shell. */
  problem?: string;
}

/** Stands in a word for what only a shell could work out. */
export const UNKNOWN_TEXT = 'TODO';

const BYTE_BASE = 0xdc00;
const LONE_BYTE = /([\udc80-\udcff])/u;

export const markVariable = (name: string): string => `\0${name}\0`;

/** Marks with a `$` each variable that the script has not set, and so takes from the environment. */
export function markInherited(word: string, isSet: (name: string) => boolean): string {
  const pieces = word.split('\0');
  return pieces
    .map((piece, index) => (index % 2 && !isSet(piece) ? `$${piece}` : piece))
    .join('\0');
}

function readVariable(name: string): VariableRead {
  return name.startsWith('$') ? { variable: name.slice(1), scope: 'process' } : { variable: name };
}

export const hasVariable = (word: string): boolean => word.includes('\0');

export const hasRawBytes = (word: string): boolean => LONE_BYTE.test(word);

export const markByte = (byte: number): string =>
  String.fromCharCode(byte < 0x80 ? byte : BYTE_BASE + byte);

export function toBytes(word: string): Buffer {
  const pieces = word.split(LONE_BYTE);
  return Buffer.concat(
    pieces.map((piece, index) =>
      index % 2 ? Buffer.of(piece.charCodeAt(0) - BYTE_BASE) : Buffer.from(piece),
    ),
  );
}

export function toText(word: string): ImportedText {
  const latin1 = word.replace(new RegExp(LONE_BYTE, 'gu'), (byte) =>
    String.fromCharCode(byte.charCodeAt(0) - BYTE_BASE),
  );
  return compactText(
    latin1
      .split('\0')
      .map((piece, index) => (index % 2 ? { expression: [readVariable(piece)] } : piece)),
  );
}

export function splitOnce(word: string, separator: string): [before: string, after?: string] {
  const index = word.indexOf(separator);
  return index < 0 ? [word] : [word.slice(0, index), word.slice(index + 1)];
}
