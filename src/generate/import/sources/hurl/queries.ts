import { compileJsonPath } from '../../../../language/jsonpath/compile.js';
import type { PathKey } from '../../../../language/jsonpath/query.js';
import type { ImportedExpression } from '../../model.js';
import {
  code,
  formatMembers,
  quote,
  readPathKeys,
  textToCode,
  toLiteral,
} from '../shared/expressions.js';
import { UnsupportedError } from '../shared/untranslated.js';
import type { Operand, Operation } from './syntax.js';
import {
  literalOf,
  operandToCode,
  optional,
  patternToCode,
  type Facts,
  type Term,
} from './term.js';
import { translateXPath } from './xpath.js';

const PLAIN_QUERIES = new Map<string, [source: string, type: Term['type']]>([
  ['status', ['status', 'number']],
  ['url', ['url', 'string']],
  ['body', ['text', 'string']],
  ['bytes', ['bytes', 'bytes']],
  ['duration', ['duration', 'number']],
  ['sha256', ['sha256(bytes)', 'digest']],
  ['redirects', ['redirects', 'redirects']],
]);
const COOKIE_FIELDS = new Map<string, [field: string, type: Term['type']]>([
  ['value', ['value', 'string']],
  ['expires', ['expires', 'date']],
  ['max-age', ['max_age', 'number']],
  ['domain', ['domain', 'string']],
  ['path', ['path', 'string']],
  ['samesite', ['same_site', 'string']],
  ['secure', ['secure', 'flag']],
  ['httponly', ['http_only', 'flag']],
]);
/** Unlike `body`, this fails on a response that is not JSON, as Hurl does. */
const PARSED_TEXT = ['from_json(text)'];

/** `acceptsText`: the predicate could hold for a body that is not JSON. */
export async function translateQuery(
  { name, operands: [operand] }: Operation,
  facts: Facts,
  acceptsText: boolean,
): Promise<Term> {
  const plain = PLAIN_QUERIES.get(name);
  if (plain) return { code: [plain[0]], type: plain[1], guards: [] };
  switch (name) {
    case 'header':
      return optional(readHeader(operand), 'header');
    case 'cookie':
      return translateCookie(literalOf(operand, "the cookie's name"));
    case 'regex':
      return optional(code`regex(text, ${patternToCode(operand)})`, 'string');
    case 'variable':
      return optional([{ variable: literalOf(operand, "the variable's name") }], 'any');
    case 'xpath':
      return translateXPath(['text'], literalOf(operand, 'the XPath'), facts.contentType);
    case 'jsonpath':
      return translateJsonPath(
        acceptsText && facts.types.size === 0 ? PARSED_TEXT : ['body'],
        operand,
        facts,
      );
    default:
      throw new UnsupportedError(`the query ${name} has no counterpart`);
  }
}

export function readHeader(name: Operand | undefined): ImportedExpression {
  const literal = name?.kind === 'text' ? toLiteral(name.text) : undefined;
  if (literal === undefined) return code`headers[${operandToCode(name)}]`;
  return [`headers${formatMembers([literal.toLowerCase()])}`];
}

function translateCookie(path: string): Term {
  const [, name = '', attribute = 'value'] = /^(.*?)(?:\[\s*([\w-]+)\s*\])?$/s.exec(path) ?? [];
  const [field, type] = COOKIE_FIELDS.get(attribute.toLowerCase()) ?? [];
  if (!field || !type) throw new UnsupportedError(`a cookie has no attribute ${attribute}`);
  const cookie = `cookies${formatMembers([name])}`;
  const value = `${cookie}.${field}`;
  const absence = [code`${cookie} is not defined`];
  if (field !== 'value')
    absence.push(type === 'flag' ? code`not ${value}` : code`${value} is not defined`);
  return { code: [type === 'date' ? `time(${value})` : value], type, guards: [], absence };
}

/** `facts` is given only for the body. */
export async function translateJsonPath(
  root: ImportedExpression,
  operand: Operand | undefined,
  facts?: Facts,
): Promise<Term> {
  if (operand?.kind !== 'text') throw new UnsupportedError('the JSONPath is not text');
  // Any variable is read as an index or a name, to learn the path's shape.
  const sample = operand.text.map((piece) => (typeof piece === 'string' ? piece : '0')).join('');
  const literal = toLiteral(operand.text);
  const { singular } = await compileJsonPath(literal ?? sample.replace(/\.0/g, '.x'));
  const keys = literal === undefined ? undefined : readPathKeys(literal);
  if (keys) return translateKeys(root, keys, facts);
  const path = literal === undefined ? textToCode(operand.text) : [quote(literal)];
  const result = code`jsonpath(${root}, ${path})`;
  if (singular) return optional(result, 'any');
  const picksField = /\[\s*\?.*(\.[\w-]+|\['[^']*'\])$/.test(sample);
  const absence = [code`${result} | default([]) == []`];
  return { code: result, type: 'matches', guards: [], absence, picksField };
}

function translateKeys(root: ImportedExpression, keys: readonly PathKey[], facts?: Facts): Term {
  const typeOf = (length: number): Term['type'] | undefined =>
    facts?.types.get(JSON.stringify(keys.slice(0, length)));
  const absence: ImportedExpression[] = [];
  // A field of a missing parent gets a warning, unless the parent is asked about first.
  for (let length = 1; length <= keys.length; length++) {
    if (length < keys.length && typeOf(length)) continue;
    absence.push(code`${root}${formatMembers(keys.slice(0, length))} is not defined`);
  }
  return {
    code: code`${root}${formatMembers(keys)}`,
    type: typeOf(keys.length) ?? 'any',
    guards: [],
    absence: keys.length > 0 ? absence : undefined,
    keys: facts && keys,
  };
}
