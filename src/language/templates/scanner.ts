import { UserError } from '../errors.js';
import type { Snippet, Span } from '../source.js';
import { Parser } from '../syntax/parser.js';
import type { Expression } from '../syntax/tree.js';
import { parseTag, type BlockTag } from './tags.js';
import type { Delimiters, TemplatePart } from './tree.js';

const WORKFLOW_EXPRESSION = /^\{\{\s*(secrets|env|vars|github|inputs|matrix|steps|needs)\./;
const WORKFLOW_EXPRESSION_MESSAGE =
  '"${{ }}" belongs in a workflow; here write "{{ }}" without the "$", and pass the value under "env:"';
const NESTED_LIST_HINT = '; in a .j2 file, start a list of lists with "[ ["';

const escapeRegExp = (text: string): string => text.replace(/\W/g, '\\$&');

function buildOpenerPattern({ output, block, comment, hasArguments }: Delimiters): RegExp {
  const argument = hasArguments ? String.raw`!\{\{\s*(?<position>\d+)\s*\}\}|` : '';
  const openers = [output[0], block[0], comment[0]].map(escapeRegExp).join('|');
  return new RegExp(`${argument}(?<open>${openers})(?<trim>-(?=\\s))?`, 'g');
}

const openerPatterns = new Map<Delimiters, RegExp>();

function getOpenerPattern(delimiters: Delimiters): RegExp {
  const pattern = openerPatterns.get(delimiters) ?? buildOpenerPattern(delimiters);
  openerPatterns.set(delimiters, pattern);
  return pattern;
}

/**
 * Splits a template into text, outputs and tags. A `-` inside a delimiter trims the white space on
 * that side.
 */
export function scanTemplate(
  snippet: Snippet,
  delimiters: Delimiters,
): Generator<TemplatePart | BlockTag> {
  return new TemplateScanner(snippet, delimiters).scan();
}

/** The range of an opening delimiter. */
interface OpenerRange {
  start: number;
  end: number;
}

class TemplateScanner {
  private readonly text: string;
  private offset = 0;

  constructor(
    private readonly snippet: Snippet,
    private readonly delimiters: Delimiters,
  ) {
    this.text = snippet.text;
  }

  *scan(): Generator<TemplatePart | BlockTag> {
    const { output, block } = this.delimiters;
    const pattern = getOpenerPattern(this.delimiters);
    for (let match = this.findNext(pattern); match; match = this.findNext(pattern)) {
      const { position, open, trim } = match.groups ?? {};
      const opener = { start: match.index, end: pattern.lastIndex };
      yield* this.readText(opener.start, trim !== undefined);
      if (position !== undefined) yield this.readArgument(opener, Number(position));
      else if (open === output[0]) yield this.readOutput(opener);
      else if (open === block[0]) yield* this.readTag(opener);
      else this.skipComment(opener);
    }
    yield* this.readText(this.text.length, false);
  }

  private findNext(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.offset;
    return pattern.exec(this.text);
  }

  private moveTo(offset: number, skipWhitespace: boolean): void {
    const { text } = this;
    this.offset = skipWhitespace ? text.length - text.slice(offset).trimStart().length : offset;
  }

  private *readText(end: number, trimEnd: boolean): Generator<TemplatePart> {
    const untrimmed = this.text.slice(this.offset, end);
    const text = trimEnd ? untrimmed.trimEnd() : untrimmed;
    if (text !== '') yield { kind: 'text', text, offset: this.offset };
  }

  private readArgument(opener: OpenerRange, position: number): TemplatePart {
    const span = this.snippet.span(opener.start, opener.end);
    if (position < 1 || position > 99) {
      throw new UserError('syntax', 'arguments count from 1 to 99', span);
    }
    this.offset = opener.end;
    return { kind: 'argument', position, span };
  }

  private readOutput(opener: OpenerRange): TemplatePart {
    const [, closer] = this.delimiters.output;
    const parser = this.startParser(opener, closer);
    const expression = parser.parseExpression();
    const span = this.finishParser(parser, opener, closer);
    const rawArgument = findRawArgument(expression);
    if (rawArgument) return { kind: 'output', expression: rawArgument, raw: true, span };
    return { kind: 'output', expression, raw: false, span };
  }

  private *readTag(opener: OpenerRange): Generator<TemplatePart | BlockTag> {
    const [, closer] = this.delimiters.block;
    const parser = this.startParser(opener, closer);
    const tag = parseTag(parser);
    const span = this.finishParser(parser, opener, closer);
    if (tag.keyword === 'raw') yield* this.readRawText(span);
    else yield { ...tag, span };
  }

  private *readRawText(openingTag: Span): Generator<TemplatePart> {
    const [open, close] = this.delimiters.block.map(escapeRegExp);
    const pattern = new RegExp(`${open}(-)?\\s*endraw\\s*(-)?${close}`, 'g');
    const match = this.findNext(pattern);
    if (!match) throw new UserError('syntax', 'this "raw" has no "endraw"', openingTag);
    const [, trimBefore, trimAfter] = match;
    yield* this.readText(match.index, trimBefore !== undefined);
    this.moveTo(pattern.lastIndex, trimAfter !== undefined);
  }

  private skipComment(opener: OpenerRange): void {
    const [, closer] = this.delimiters.comment;
    const closerStart = this.findCloser(opener, closer);
    this.moveTo(closerStart + closer.length, this.text[closerStart - 1] === '-');
  }

  private findCloser({ start, end }: OpenerRange, closer: string): number {
    const index = this.text.indexOf(closer, end);
    if (index >= 0) return index;
    const rawTag = this.delimiters.block.join(' raw ');
    const endRawTag = this.delimiters.block.join(' endraw ');
    const hint = `for these characters as text, put them between ${rawTag} and ${endRawTag}`;
    const message = `this has no closing "${closer}"; ${hint}`;
    throw new UserError('syntax', message, this.snippet.span(start, end));
  }

  private startParser(opener: OpenerRange, closer: string): Parser {
    const { text } = this;
    const { start } = opener;
    const closerStart = this.findCloser(opener, closer);
    if (text[start - 1] === '$' && WORKFLOW_EXPRESSION.test(text.slice(start, start + 40))) {
      const span = this.snippet.span(start - 1, closerStart + closer.length);
      throw new UserError('syntax', WORKFLOW_EXPRESSION_MESSAGE, span);
    }
    return new Parser(this.snippet, opener.end, closer);
  }

  /** Moves past the closing delimiter, and returns the span that includes both delimiters. */
  private finishParser(parser: Parser, opener: OpenerRange, closer: string): Span {
    const { kind, text, end } = parser.token;
    if (kind !== 'end' || text === '') {
      const isNestedList = closer === ']]' && text === ',';
      parser.failExpecting(`"${closer}"`, isNestedList ? NESTED_LIST_HINT : undefined);
    }
    this.moveTo(end, text.startsWith('-'));
    return this.snippet.span(opener.start, end);
  }
}

/** The `x` of `raw(x)` or `x | raw`. */
function findRawArgument(expression: Expression): Expression | undefined {
  if (expression.kind !== 'call' || expression.name !== 'raw') return undefined;
  const { args, named } = expression;
  return args.length === 1 && named.length === 0 ? args[0] : undefined;
}
