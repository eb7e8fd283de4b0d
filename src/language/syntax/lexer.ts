import { parseNumber } from '../convert.js';
import { UserError } from '../errors.js';
import { lazyPattern } from '../patterns.js';
import type { Snippet } from '../source.js';
import { adviceOnToken } from './advice.js';
import type { Scalar } from './tree.js';

export interface Token {
  kind: 'word' | 'literal' | 'bare' | 'item' | 'symbol' | 'end';
  text: string;
  value?: Scalar;
  start: number;
  end: number;
}

const WORD = lazyPattern(String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*(?:-[\p{L}\p{M}\p{N}_]+)*`, 'uy');
const ASCII_WORD = /[A-Za-z_]\w*(?![\w\-\x80-\uffff])/y;
const NUMBER = /\d+(?:\.\d+)?(?:[eE][-+]?\d+)?/y;
const DURATION_OR_STATUS_CLASS = /(?:\d+(?:\.\d+)?(?:ms|s|m)|[1-5](?:xx|XX))\b/y;
const ITEM = /\$\d{1,9}/y;
const SYMBOL = />>|[=!<>]=|[-+*/%~|&<>=.,:()[\]{}]/y;
const FOREIGN_SYMBOL = /===|!==|&&|\|\||->|=>|<>|!\{\{/y;
const BLANKS = /\s*/y;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\\': '\\', "'": "'", '"': '"' };

const RESERVED = new Set(['and', 'or', 'not', 'in', 'is', 'if', 'else', 'as', 'true', 'false', 'null']);
export const isReserved = (word: string): boolean => RESERVED.has(word);
export const isWord = (text: string): boolean => wordAt(text, 0) === text;
export const isName = (text: string): boolean => isWord(text) && !isReserved(text);

function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

function wordAt(text: string, offset: number): string | undefined {
  const ascii = matchAt(ASCII_WORD, text, offset);
  return ascii ?? (/[A-Za-z_\x80-\uffff]/.test(text[offset] ?? '') ? matchAt(WORD(), text, offset) : undefined);
}

/** Reads tokens on demand. In a template it ends at `closer`, unless a bracket is still open. */
export class Lexer {
  private brackets = 0;

  constructor(
    private readonly snippet: Snippet,
    private offset = 0,
    private readonly closer?: string,
  ) {}

  next(): Token {
    this.skipBlanks();
    const { text } = this.snippet;
    const start = this.offset;
    const take = (kind: Token['kind'], found: string, value?: Scalar): Token => {
      this.offset = start + found.length;
      return { kind, text: found, value, start, end: this.offset };
    };
    const closer = this.closerHere();
    if (closer !== undefined || start >= text.length) return take('end', closer ?? '');
    if (text[start] === '"' || text[start] === "'") return take('literal', ...this.readString());
    let found = wordAt(text, start);
    if (found) return take('word', found);
    if ((found = matchAt(DURATION_OR_STATUS_CLASS, text, start))) return take('bare', found, found);
    if ((found = matchAt(NUMBER, text, start))) {
      return take('literal', found, parseNumber(found) ?? this.fail('this number is too large', found.length));
    }
    if ((found = matchAt(ITEM, text, start))) return take('item', found, Number(found.slice(1)));
    if ((found = matchAt(FOREIGN_SYMBOL, text, start))) this.refuse(found);
    const symbol = matchAt(SYMBOL, text, start) ?? this.refuse(String.fromCodePoint(text.codePointAt(start)!));
    if ('([{'.includes(symbol)) this.brackets++;
    else if (')]}'.includes(symbol)) this.brackets--;
    return take('symbol', symbol);
  }

  private closerHere(): string | undefined {
    if (this.closer === undefined || this.brackets > 0) return undefined;
    return [this.closer, `-${this.closer}`].find((closer) => this.snippet.text.startsWith(closer, this.offset));
  }

  private skipBlanks(): void {
    for (;;) {
      this.offset += matchAt(BLANKS, this.snippet.text, this.offset)!.length;
      if (this.snippet.text[this.offset] !== '#') return;
      this.skipComment();
    }
  }

  // A folded YAML scalar has lost its line breaks. Ending at the line as written keeps a comment from swallowing steps.
  private skipComment(): void {
    const { snippet } = this;
    const { source, start } = snippet.span(this.offset, this.offset + 1);
    const lineEnd = source.lineAt(start).end;
    const isOnLine = (): boolean => {
      const here = snippet.span(this.offset, this.offset + 1).start;
      return snippet.text[this.offset] !== '\n' && here >= start && here < lineEnd;
    };
    do this.offset++;
    while (this.offset < snippet.text.length && isOnLine() && this.closerHere() === undefined);
  }

  private readString(): [written: string, value: string] {
    const { text } = this.snippet;
    let end = this.offset + 1;
    while (end < text.length && text[end] !== text[this.offset]) end += text[end] === '\\' ? 2 : 1;
    if (end >= text.length) this.fail(`this text has no closing ${text[this.offset]}`, 1);
    // Other escapes keep their backslash, so a pattern such as '\d+' can be written plainly.
    const value = text
      .slice(this.offset + 1, end)
      .replace(/\\(?:u([\da-fA-F]{4})|([^]))/g, (escape, hex: string | undefined, letter: string) =>
        hex ? String.fromCharCode(parseInt(hex, 16)) : (ESCAPES[letter] ?? escape),
      );
    return [text.slice(this.offset, end + 1), value];
  }

  private refuse(found: string): never {
    this.fail(`unexpected "${found}"${adviceOnToken(found)}`, found.length);
  }

  private fail(message: string, length: number): never {
    throw new UserError('syntax', message, this.snippet.span(this.offset, this.offset + length));
  }
}
