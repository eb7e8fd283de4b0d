import { UserError } from '../errors.js';
import { preview } from '../preview.js';

const LETTER = String.raw`A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf`;
const NAME = String.raw`[${LETTER}](?:[${LETTER}\d.\xb7-]|[\u0300-\u036f])*`;
const TOKEN = new RegExp(
  String.raw`(${NAME}(?::(?:${NAME}|\*))?|\*)|('[^']*'|"[^"]*")|(\d+\.?\d*|\.\d+)|//|::|\.\.|[!<>]=|[^ \t\r\n]`,
  'g',
);

interface Token {
  kind: 'name' | 'string' | 'number' | 'symbol' | 'end';
  text: string;
  index: number;
}

/** The tokens of an XPath. Whether a name is an operator is for the parser to say. */
export class Tokens {
  private readonly tokens: Token[];
  private position = 0;

  constructor(private readonly path: string) {
    this.tokens = Array.from(path.matchAll(TOKEN), ({ 0: text, 1: name, 2: quoted, 3: digits, index }) => ({
      kind: name ? 'name' : quoted ? 'string' : digits ? 'number' : 'symbol',
      text,
      index,
    }));
  }

  peek(ahead = 0): Token {
    return this.tokens[this.position + ahead] ?? { kind: 'end', text: '', index: this.path.length };
  }

  next(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  /** Takes the next token if it is one of these. */
  accept(...texts: string[]): string | undefined {
    return texts.includes(this.peek().text) ? this.next().text : undefined;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.expected(`"${text}"`);
  }

  expected(what: string): UserError {
    const { kind, text, index } = this.peek();
    const found = kind === 'end' ? 'the end' : `${preview(text)} at character ${index + 1}`;
    return this.invalid(`expected ${what}, found ${found}${ADVICE.get(text) ?? ''}`);
  }

  invalid(reason: string): UserError {
    return new UserError('invalid-xpath', `${preview(this.path, 200)} is not valid XPath 1.0: ${reason}`);
  }
}

const ADVICE = new Map([
  ['$', '; there are no variables, and for JSON there is jsonpath()'],
  ['=', '; compare with one ='],
  ['&', '; join conditions with "and"'],
  ["'", '; this quote is never closed'],
  ['"', '; this quote is never closed'],
]);
