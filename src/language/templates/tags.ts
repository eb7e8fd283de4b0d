import { UserError } from '../errors.js';
import type { Span } from '../source.js';
import { didYouMean } from '../suggest.js';
import type { Parser } from '../syntax/parser.js';
import type { Expression } from '../syntax/tree.js';

const PLAIN_TAGS = ['else', 'endif', 'endfor', 'raw', 'endraw'] as const;

/** A `{% %}` tag, before it is paired with the others of its block. */
export type Tag = { kind: 'tag'; span: Span } & (
  | { word: 'if' | 'elif'; expression: Expression }
  | { word: 'for'; names: string[]; expression: Expression }
  | { word: (typeof PLAIN_TAGS)[number] }
);

/** Reads what stands between the delimiters of a tag. */
export function readTag(parser: Parser): Tag {
  const { name: word, nameSpan: span } = parser.expectName('"if", "for" or "raw"', true);
  if (word === 'if' || word === 'elif') return { kind: 'tag', word, expression: parser.expression(), span };
  if (word === 'for') {
    const names = [parser.expectName('a name').name];
    if (parser.accept(',')) names.push(parser.expectName('a name').name);
    parser.expect('in');
    return { kind: 'tag', word, names, expression: parser.expression(), span };
  }
  const plain = PLAIN_TAGS.find((tag) => tag === word);
  if (plain) return { kind: 'tag', word: plain, span };
  const advice = didYouMean(word, ['if', 'elif', 'for', ...PLAIN_TAGS]) || '; the blocks are "if", "for" and "raw"';
  throw new UserError('syntax', `unexpected "${word}"${advice}`, span);
}
