import { UserError } from '../../language/errors.js';
import { snippetOf, Source } from '../../language/source.js';
import { isWord } from '../../language/syntax/lexer.js';
import { parse } from '../../language/syntax/parser.js';
import type { Expression } from '../../language/syntax/tree.js';
import { escapeText } from '../escape-templates.js';

/** An expression whose variables are bound, with what is known of its value before the run. */
export interface Operand {
  /** Needs no parentheses. */
  code: string;
  type?: 'text' | 'number';
  /** Its text in each environment, when no run can change that. */
  texts?: readonly string[];
  /** It holds nothing that a URL or JSON would escape. */
  isPlain?: boolean;
  /** It may be missing, since it comes from a response or from a task that may be skipped. */
  mayBeMissing?: boolean;
  isSecret?: boolean;
  isRaw?: boolean;
}

/** Literal text and values. No two strings are neighbours, and none is empty. */
export type Pieces = readonly (string | Operand)[];

/** Our own delimiters, and the placeholders of other tools, which get a warning. */
const LOOKS_LIKE_TEMPLATE = /\{[{%#]|\$\{[A-Za-z_]|(?:^|=)\{[A-Za-z_][\w.-]*\}(?:&|$)/;
const LOOKS_LIKE_ADDRESS_TEMPLATE =
  /\/:[A-Za-z_]|\{[A-Za-z_]|(?<![\w$])\$[A-Za-z_][\w.]*(?![\w.=])/;

export function mergePieces(pieces: Pieces): Pieces {
  const merged: (string | Operand)[] = [];
  for (const piece of pieces) {
    const last = merged.at(-1);
    if (typeof piece === 'string' && typeof last === 'string')
      merged[merged.length - 1] = last + piece;
    else if (piece !== '') merged.push(piece);
  }
  return merged;
}

/** The text, if there is no value in it. */
export function toLiteral(pieces: Pieces): string | undefined {
  return pieces.every((piece) => typeof piece === 'string') ? pieces.join('') : undefined;
}

/** An address is a URL, a header or `auth`, where more is taken for a placeholder. */
export function printTemplate(pieces: Pieces, isAddress = false): string {
  const merged = mergePieces(pieces);
  const printed = merged.map((piece, index) => {
    if (typeof piece !== 'string') {
      return `{{ ${piece.isRaw ? `${piece.code} | raw` : removeParentheses(piece.code)} }}`;
    }
    const touchesValue = index < merged.length - 1 && /[{$!]$/.test(piece);
    const isSuspect = isAddress && LOOKS_LIKE_ADDRESS_TEMPLATE.test(piece);
    return touchesValue || isSuspect || LOOKS_LIKE_TEMPLATE.test(piece) ? protect(piece) : piece;
  });
  return printed.join('');
}

function protect(text: string): string {
  if (!text.includes('endraw')) return `{% raw %}${text}{% endraw %}`;
  const last = /[{$!]+$/.exec(text)?.[0] ?? '';
  const escaped = escapeText(text.slice(0, text.length - last.length));
  return `${escaped}{% raw %}${last}{% endraw %}`;
}

/** For a place that keeps a lone value's type, where the source's tool gives text. */
export function printTextTemplate(pieces: Pieces): string {
  const [only, second] = pieces;
  const isLoneValue = typeof only === 'object' && second === undefined && only.type !== 'text';
  return isLoneValue ? `{{ string(${removeParentheses(only.code)}) }}` : printTemplate(pieces);
}

/** The pieces as one expression that gives text. */
export function joinAsOperand(pieces: Pieces): Operand {
  const [first = '', second] = pieces;
  if (second !== undefined) {
    const codes = pieces.map((piece) => (typeof piece === 'string' ? quote(piece) : piece.code));
    return { code: `(${codes.join(' ~ ')})`, type: 'text' };
  }
  return typeof first === 'string' ? { code: quote(first), type: 'text', texts: [first] } : first;
}

export function quote(text: string): string {
  const escaped = text
    .replace(/[\\']/g, '\\$&')
    .replace(
      /[\0-\x1f]/g,
      (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  // Whole, a template or a placeholder in an expression's text gets a warning.
  if (!/[{$]\{/.test(text)) return `'${escaped}'`;
  return `('${escaped.split(/(?<=\{)|(?<=\$)(?=\{)/).join("' ~ '")}')`;
}

export const printMember = (object: string, name: string): string =>
  isWord(name) ? `${object}.${name}` : `${object}[${quote(name)}]`;

const parsed = new Map<string, Expression | undefined>();

export function tryParseExpression(code: string): Expression | undefined {
  if (parsed.has(code)) return parsed.get(code);
  let expression: Expression | undefined;
  try {
    expression = parse(snippetOf(new Source('import', code, 'import')));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
  parsed.set(code, expression);
  return expression;
}

const SIMPLE_PATH = /^[A-Za-z_][\w.]*$/;

/** Makes the code one operand. */
export function addParentheses(code: string): string {
  if (SIMPLE_PATH.test(code)) return code;
  const kind = tryParseExpression(code)?.kind ?? 'unknown';
  const isOperand = ['literal', 'name', 'member', 'index', 'call', 'list', 'map'].includes(kind);
  const isWrapped = removeParentheses(code) !== code;
  return isWrapped || (isOperand && !code.includes('|') && !code.startsWith('-'))
    ? code
    : `(${code})`;
}

export function removeParentheses(code: string): string {
  if (!code.startsWith('(') || !code.endsWith(')')) return code;
  const inner = code.slice(1, -1);
  return tryParseExpression(inner) ? inner : code;
}
