import { UserError } from '../errors.js';
import type { Snippet, Span } from '../source.js';
import { Parser } from '../syntax/parser.js';
import type { Expression } from '../syntax/tree.js';
import { readTag, type Tag } from './tags.js';
import type { Delimiters, Part } from './tree.js';

const WORKFLOW_EXPRESSION = /^\{\{\s*(secrets|env|vars|github|inputs|matrix|steps|needs)\./;
const NOT_A_WORKFLOW =
  '"${{ }}" belongs in a workflow; here write "{{ }}" without the "$", and pass the value under "env:"';
const NESTED_LIST = '; in a .j2 file, start a list of lists with "[ ["';

const quoted = (text: string): string => text.replace(/\W/g, '\\$&');

function openerOf({ output, block, comment, hasArguments }: Delimiters): RegExp {
  const argument = hasArguments ? String.raw`!\{\{\s*(?<position>\d+)\s*\}\}|` : '';
  const openers = [output[0], block[0], comment[0]].map(quoted).join('|');
  return new RegExp(`${argument}(?<open>${openers})(?<trim>-(?=\\s))?`, 'g');
}

/** Splits a template into text, outputs and tags. A `-` inside a delimiter trims the white space on that side. */
export function* scan(snippet: Snippet, delimiters: Delimiters): Generator<Part | Tag> {
  const { text } = snippet;
  const { output, block, comment } = delimiters;
  const opener = openerOf(delimiters);
  let offset = 0;

  function* literalUntil(end: number, trim?: string): Generator<Part> {
    const literal = trim ? text.slice(offset, end).trimEnd() : text.slice(offset, end);
    if (literal !== '') yield { kind: 'text', text: literal, offset };
  }
  const continueAfter = (end: number, closer: string): void => {
    offset = closer.startsWith('-') ? text.length - text.slice(end).trimStart().length : end;
  };
  function* rawText(opening: Span): Generator<Part> {
    const endOfRaw = new RegExp(`${quoted(block[0])}(-)?\\s*endraw\\s*(-?${quoted(block[1])})`, 'g');
    endOfRaw.lastIndex = offset;
    const end = endOfRaw.exec(text);
    if (!end) throw new UserError('syntax', 'this "raw" has no "endraw"', opening);
    yield* literalUntil(end.index, end[1]);
    continueAfter(endOfRaw.lastIndex, end[2]!);
  }

  for (let match = opener.exec(text); match; opener.lastIndex = offset, match = opener.exec(text)) {
    const { position, open, trim } = match.groups!;
    const [start, inside] = [match.index, opener.lastIndex];
    yield* literalUntil(start, trim);
    if (position !== undefined) {
      yield argumentOf(Number(position), snippet.span(start, (offset = inside)));
      continue;
    }
    const closer = (open === output[0] ? output : open === block[0] ? block : comment)[1];
    const firstCloser = text.indexOf(closer, inside);
    if (firstCloser < 0) {
      const advice = `for these characters as text, put them between ${block.join(' raw ')} and ${block.join(' endraw ')}`;
      throw new UserError('syntax', `this has no closing "${closer}"; ${advice}`, snippet.span(start, inside));
    }
    if (open === comment[0]) {
      continueAfter(firstCloser + closer.length, text[firstCloser - 1]!);
      continue;
    }
    if (text[start - 1] === '$' && WORKFLOW_EXPRESSION.test(text.slice(start, start + 40))) {
      throw new UserError('syntax', NOT_A_WORKFLOW, snippet.span(start - 1, firstCloser + 2));
    }
    const parser = new Parser(snippet, inside, closer);
    const content = open === output[0] ? parser.expression() : readTag(parser);
    const { kind, text: found, end } = parser.token;
    if (kind !== 'end' || found === '') parser.fail(`"${closer}"`, closer + found === ']],' ? NESTED_LIST : undefined);
    const span = snippet.span(start, end);
    continueAfter(end, found);
    if (content.kind !== 'tag') yield outputOf(content, span);
    else if (content.word === 'raw') yield* rawText(span);
    else yield { ...content, span };
  }
  yield* literalUntil(text.length);
}

function argumentOf(position: number, span: Span): Part {
  if (position < 1 || position > 99) throw new UserError('syntax', 'arguments count from 1 to 99', span);
  return { kind: 'argument', position, span };
}

function outputOf(expression: Expression, span: Span): Part {
  const isRaw =
    expression.kind === 'call' &&
    expression.name === 'raw' &&
    expression.args.length === 1 &&
    expression.named.length === 0;
  return { kind: 'output', expression: isRaw ? expression.args[0]! : expression, raw: isRaw, span };
}
