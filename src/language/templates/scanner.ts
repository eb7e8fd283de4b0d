import { UserError } from '../errors.js';
import type { Snippet, Span } from '../source.js';
import { Parser } from '../syntax/parser.js';
import type { Expression } from '../syntax/tree.js';
import { didYouMean } from '../suggest.js';
import type { Delimiters, Part } from './tree.js';

/** A `{% %}` tag, before it is paired with the others of its block. */
export type Tag = { kind: 'tag'; span: Span } & (
  | { word: 'if' | 'elif'; expression: Expression }
  | { word: 'for'; names: string[]; expression: Expression }
  | { word: 'else' | 'endif' | 'endfor' | 'raw' }
);

const PLAIN_TAGS = ['else', 'endif', 'endfor', 'raw'] as const;
const quoted = (text: string): string => text.replace(/\W/g, '\\$&');

/** Splits a template into text, outputs and tags. A `-` inside a delimiter trims the white space on that side. */
export function* scan(snippet: Snippet, delimiters: Delimiters): Generator<Part | Tag> {
  const { text } = snippet;
  const { output, block, comment, hasArguments } = delimiters;
  const openers = [output[0], block[0], comment[0]].map(quoted).join('|');
  const opener = new RegExp(
    `${hasArguments ? String.raw`!\{\{\s*(?<position>\d+)\s*\}\}|` : ''}(?<open>${openers})(?<trim>-(?=\\s))?`,
    'g',
  );
  const endOfRaw = new RegExp(`${quoted(block[0])}-?\\s*endraw\\s*-?${quoted(block[1])}`, 'g');
  let offset = 0;

  function* literalUntil(end: number, trim = false): Generator<Part> {
    const literal = trim ? text.slice(offset, end).trimEnd() : text.slice(offset, end);
    if (literal !== '') yield { kind: 'text', text: literal, offset };
  }
  const continueAfter = (end: number, closer: string): void => {
    offset = closer.startsWith('-') ? text.length - text.slice(end).trimStart().length : end;
  };

  for (let match = opener.exec(text); match; opener.lastIndex = offset, match = opener.exec(text)) {
    const { position, open, trim } = match.groups!;
    const [start, inside] = [match.index, opener.lastIndex];
    const unclosed = (closer: string): never => {
      const advice = `for these characters as text, put them between ${block[0]} raw ${block[1]} and ${block[0]} endraw ${block[1]}`;
      throw new UserError('syntax', `this has no closing "${closer}"; ${advice}`, snippet.span(start, inside));
    };
    yield* literalUntil(start, trim !== undefined);
    if (position !== undefined) {
      const span = snippet.span(start, (offset = inside));
      if (Number(position) < 1 || Number(position) > 99)
        throw new UserError('syntax', 'arguments count from 1 to 99', span);
      yield { kind: 'argument', position: Number(position), span };
      continue;
    }
    const closer = (open === output[0] ? output : open === block[0] ? block : comment)[1];
    const firstCloser = text.indexOf(closer, inside);
    if (firstCloser < 0) unclosed(closer);
    if (open === comment[0]) {
      continueAfter(firstCloser + closer.length, text[firstCloser - 1]!);
      continue;
    }
    if (
      open === '{{' &&
      /^\$\{\{\s*(secrets|env|vars|github|inputs|matrix)\./.test(text.slice(start - 1, start + 40))
    ) {
      const message =
        '"${{ }}" belongs in a workflow; here write "{{ }}" without the "$", and pass the value under "env:"';
      throw new UserError('syntax', message, snippet.span(start - 1, firstCloser + 2));
    }
    const parser = new Parser(snippet, inside, closer);
    const content = open === output[0] ? parser.expression() : readTag(parser);
    const { kind, text: found, end } = parser.token;
    if (kind !== 'end' || found === '') parser.fail(`"${closer}"`);
    const span = snippet.span(start, end);
    continueAfter(end, found);
    if (content.kind !== 'tag') yield outputOf(content, span);
    else if (content.word !== 'raw') yield { ...content, span };
    else {
      endOfRaw.lastIndex = offset;
      yield* literalUntil(endOfRaw.exec(text)?.index ?? unclosed('endraw'));
      offset = endOfRaw.lastIndex;
    }
  }
  yield* literalUntil(text.length);
}

function outputOf(expression: Expression, span: Span): Part {
  const isRaw =
    expression.kind === 'call' &&
    expression.name === 'raw' &&
    expression.args.length === 1 &&
    expression.named.length === 0;
  return { kind: 'output', expression: isRaw ? expression.args[0]! : expression, raw: isRaw, span };
}

function readTag(parser: Parser): Tag {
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
