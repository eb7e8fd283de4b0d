import type { PathKey } from '../../../../language/jsonpath/query.js';
import { compilePattern } from '../../../../language/pattern.js';
import type { ImportedExpression } from '../../model.js';
import { code, quote, textToCode, toLiteral } from '../shared/expressions.js';
import { UnsupportedError } from '../shared/untranslated.js';
import type { Operand } from './syntax.js';

/** What a query and its filters give. */
export interface Term {
  /** One operand. */
  code: ImportedExpression;
  type:
    | 'any'
    | 'string'
    | 'number'
    | 'list'
    | 'map'
    | 'bytes'
    /** Milliseconds. */
    | 'date'
    /** Hexadecimal text that stands for bytes. */
    | 'digest'
    /** An attribute of a cookie, which exists if it is `true`. */
    | 'flag'
    /** Text, or several values joined by commas. */
    | 'header'
    | 'redirects'
    | 'nodes'
    /** The results of a JSONPath that can have several. */
    | 'matches';
  /** Hurl fails unless these hold, whatever the predicate. */
  guards: readonly ImportedExpression[];
  /** For a value that can be missing: it is, if any of these holds. */
  absence?: readonly ImportedExpression[];
  /** Must hold for that absence to count. A value that is there implies them. */
  premises?: readonly ImportedExpression[];
  /** Its place in the JSON body. */
  keys?: readonly PathKey[];
  /** For matches: the path picks a field of a filtered item, which may be a list itself. */
  picksField?: boolean;
}

/** What other asserts of the same response prove, and need not be checked twice. */
export interface Facts {
  /** By `JSON.stringify` of the keys. */
  types: ReadonlyMap<string, Term['type']>;
  contentType?: string;
}

export function optional(source: ImportedExpression, type: Term['type']): Term {
  return { code: source, type, guards: [], absence: [code`${source} is not defined`] };
}

/** Hurl gives a single match as itself. No match is a missing value. */
export function oneOrList({ code: matches }: Term): ImportedExpression {
  return code`(${matches}[0] if len(${matches}) <= 1 else ${matches})`;
}

/** For what takes one value. */
export function toSingle(term: Term): Term {
  if (term.type === 'header') return { ...term, type: 'string' };
  if (term.type !== 'matches') return term;
  const guards = [...term.guards, code`len(${term.code}) <= 1`];
  return { ...term, code: code`${term.code}[0]`, type: 'any', guards };
}

/** For what takes a list. */
export function toList(term: Term): Term {
  const { code: value, type } = term;
  if (type === 'header') {
    if (value.includes('headers.set-cookie')) {
      throw new UnsupportedError('repeats of Set-Cookie are joined; check cookies.NAME instead');
    }
    return { ...term, code: code`split(${value}, ', ')`, type: 'list' };
  }
  if (type === 'redirects') {
    return { ...term, code: code`slice(pluck(redirects, 'url') + [url], 1)`, type: 'list' };
  }
  if (type === 'matches') {
    const list = term.picksField
      ? code`(flatten(${value}) if len(${value}) == 1 else ${value})`
      : value;
    return { ...term, code: list, type: 'list' };
  }
  if (type === 'list' || type === 'nodes') return term;
  return { ...term, type: 'list', guards: [...term.guards, code`type(${value}) == 'list'`] };
}

export function literalOf(operand: Operand | undefined, what: string): string {
  const literal = operand?.kind === 'text' ? toLiteral(operand.text) : undefined;
  if (literal === undefined) throw new UnsupportedError(`${what} is not plain text`);
  return literal;
}

export function operandToCode(operand: Operand | undefined): ImportedExpression {
  switch (operand?.kind) {
    case 'text':
      return textToCode(operand.text);
    case 'number':
    case 'constant':
      return [operand.source];
    case 'placeholder':
      return operand.expression;
    default:
      throw new UnsupportedError('this kind of value has no counterpart here');
  }
}

const POSIX_CLASSES = new Map(
  Object.entries({
    alnum: 'A-Za-z0-9',
    alpha: 'A-Za-z',
    digit: '0-9',
    lower: 'a-z',
    space: '\\s',
    upper: 'A-Z',
    word: '\\w',
    xdigit: '0-9A-Fa-f',
  }),
);

export function patternToCode(operand: Operand | undefined): ImportedExpression {
  const written = operand?.kind === 'text' ? toLiteral(operand.text) : undefined;
  const source = operand?.kind === 'regex' ? operand.pattern : written;
  if (source === undefined) return operandToCode(operand);
  const pattern = source
    .replace(/\[:(\w+):\]/g, (whole, name: string) => POSIX_CLASSES.get(name) ?? whole)
    .replace(/\\(?:([pP])([A-Z])|.)/g, (whole, p?: string, name?: string) =>
      p ? `\\${p}{${name}}` : whole,
    );
  // JavaScript would accept these, and read them otherwise.
  if (/\[:\^?\w+:\]|\\[xuU]\{|\[[^\]]*(&&|~~)/.test(pattern)) {
    throw new UnsupportedError('the pattern has syntax that only Rust knows');
  }
  compilePattern(pattern);
  return [quote(pattern)];
}
