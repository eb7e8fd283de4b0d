import { expandShorthands } from '../../../../language/jsonpath/path-text.js';
import type { PathKey } from '../../../../language/jsonpath/query.js';
import { parseSimplePath } from '../../../../language/jsonpath/simple-path.js';
import { isWord } from '../../../../language/syntax/lexer.js';
import type { ImportedExpression, ImportedText } from '../../model.js';

const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', "'": "\\'" };
/** A backslash that starts no escape stays single, so that a pattern reads as it was written. */
const NEEDS_ESCAPE = /\\(?![^nrtu\\'"\p{Cc}\u2028\u2029])|['\p{Cc}\u2028\u2029]/gu;

/** A template literal of expression source, whose values are source too. */
export function code(
  strings: TemplateStringsArray,
  ...values: (ImportedExpression | string | number)[]
): ImportedExpression {
  return strings.flatMap((text, index) => {
    const value = values[index] ?? [];
    return [...(text ? [text] : []), ...(typeof value === 'object' ? value : [String(value)])];
  });
}

export function joinCode(
  pieces: readonly ImportedExpression[],
  separator: string,
): ImportedExpression {
  return pieces.flatMap((piece, index) => (index === 0 ? piece : [separator, ...piece]));
}

/** One operand that gives this text. */
export function quote(text: string): string {
  // What looks like a template gets a warning unless it is split.
  const pieces = text.split(/(?<=\{)(?=\{|[A-Za-z_]\w*\}$)|(?<=\$)(?=\{)/).map((piece) => {
    const escaped = piece.replace(NEEDS_ESCAPE, (character) => {
      if (character === '\\') return '\\\\';
      return ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    });
    return `'${escaped}'`;
  });
  return pieces.length === 1 ? pieces.join('') : `(${pieces.join(' ~ ')})`;
}

/** Undefined if the text has a variable in it. */
export function toLiteral(text: ImportedText): string | undefined {
  const strings = text.filter((piece) => typeof piece === 'string');
  return strings.length === text.length ? strings.join('') : undefined;
}

/** Joins neighbouring strings, and drops empty ones. */
export function compactText(text: ImportedText): ImportedText {
  const pieces: ImportedText[number][] = [];
  for (const piece of text) {
    const last = pieces.at(-1);
    if (typeof piece === 'string' && typeof last === 'string')
      pieces[pieces.length - 1] = last + piece;
    else if (piece !== '') pieces.push(piece);
  }
  return pieces;
}

/** Gives text, and binds more tightly than a comparison. */
export function textToCode(text: ImportedText): ImportedExpression {
  const literal = toLiteral(text);
  if (literal !== undefined) return [quote(literal)];
  const pieces = text.map((piece) =>
    typeof piece === 'string' ? [quote(piece)] : piece.expression,
  );
  const joined = joinCode(pieces, ' ~ ');
  return pieces.length === 1 ? code`string(${joined})` : joined;
}

/** `.user.name`, `[0]` or `['first name']`. */
export function formatMembers(keys: readonly PathKey[]): string {
  return keys
    .map((key) => {
      if (typeof key === 'number') return `[${key}]`;
      return isWord(key) && !key.endsWith('-') ? `.${key}` : `[${quote(key)}]`;
    })
    .join('');
}

/** The names and indexes of a JSONPath that has nothing else. */
export function readPathKeys(path: string): readonly PathKey[] | undefined {
  return parseSimplePath(expandShorthands(path))?.keys;
}
