import type { ImportedExpression } from '../../model.js';
import { code, quote } from '../shared/expressions.js';
import { UnsupportedError } from '../shared/untranslated.js';
import { translateJsonPath } from './queries.js';
import type { Operation } from './syntax.js';
import {
  literalOf,
  operandToCode,
  optional,
  patternToCode,
  toList,
  toSingle,
  type Term,
} from './term.js';
import { translateXPath } from './xpath.js';

type Conversion = [type: Term['type'], convert: (value: ImportedExpression) => ImportedExpression];

const CONVERSIONS = new Map<string, Conversion>([
  ['toInt', ['number', (value) => code`int(${value})`]],
  ['toFloat', ['number', (value) => code`float(${value})`]],
  ['toString', ['string', (value) => code`string(${value})`]],
  ['urlDecode', ['string', (value) => code`url_decode(${value})`]],
  ['urlEncode', ['string', (value) => code`replace(url_encode(${value}), '%2F', '/')`]],
  ['base64Decode', ['bytes', (value) => code`from_base64(${value})`]],
  ['base64UrlSafeDecode', ['bytes', (value) => code`from_base64(${value})`]],
  ['base64Encode', ['string', (value) => code`base64(${value})`]],
  [
    'base64UrlSafeEncode',
    ['string', (value) => replaceEach(code`base64(${value})`, '+-', '/_', '=')],
  ],
  [
    'htmlEscape',
    ['string', (value) => replaceEach(value, '&&amp;', '<&lt;', '>&gt;', '"&quot;', "'&#x27;")],
  ],
  ['utf8Encode', ['bytes', (value) => value]],
  ['utf8Decode', ['string', (value) => (value.join('') === 'bytes' ? ['text'] : value)]],
  ['location', ['string', (value) => value]],
  ['daysAfterNow', ['number', (value) => code`int((${value} - now('ms')) / 1d)`]],
  ['daysBeforeNow', ['number', (value) => code`int((now('ms') - ${value}) / 1d)`]],
]);
/** The formats of `toDate` that `time` reads: ISO 8601 and HTTP's. */
const READABLE_DATE =
  /^(%\+|(%Y-%m-%d|%F)[T ](%H:%M:%S|%T)(%\.\d?f|\.%\d?f)?(Z|%:?z)?|%Y-%m-%d|%F|%a, %d %b %Y %H:%M:%S GMT)$/;
const DATE_SLICES = new Map([
  ['%Y', '0, 4'],
  ['%m', '5, 7'],
  ['%d', '8, 10'],
  ['%Y-%m', '0, 7'],
  ['%Y-%m-%d', '0, 10'],
  ['%F', '0, 10'],
  ['%H:%M:%S', '11, 19'],
  ['%Y-%m-%dT%H:%M:%S', '0, 19'],
]);

/** Each replacement is a character followed by what it becomes. */
function replaceEach(value: ImportedExpression, ...replacements: string[]): ImportedExpression {
  return replacements.reduce(
    (result, pair) => code`replace(${result}, ${quote(pair.charAt(0))}, ${quote(pair.slice(1))})`,
    value,
  );
}

function derive(input: Term, type: Term['type'], source: ImportedExpression): Term {
  return { code: source, type, guards: input.guards };
}

/** A filter may find nothing, but Hurl fails if it is given nothing. */
function deriveOptional(input: Term, result: Term): Term {
  const premises = input.absence ? [code`${input.code} is defined`] : [];
  return { ...result, guards: input.guards, premises };
}

/** `givesScalar`: the result is compared with text, a number or the like. */
export async function applyFilter(
  term: Term,
  filter: Operation,
  givesScalar: boolean,
): Promise<Term> {
  const { name, operands } = filter;
  if (name === 'count' && term.code.join('') === 'headers.set-cookie') {
    // The date of an `Expires` has a comma too.
    const cookies = code`filter(split(${term.code}, ', '), x => x matches '^[^ ;]+=')`;
    return derive(term, 'number', code`len(${cookies})`);
  }
  if (name === 'count') {
    const counted = term.type === 'bytes' || term.type === 'redirects' ? term : toList(term);
    return derive(counted, 'number', code`len(${counted.code})`);
  }
  if (name === 'nth' || name === 'first' || name === 'last') {
    const index = name === 'nth' ? operandToCode(operands[0]) : [name === 'first' ? '0' : '-1'];
    if (term.type === 'matches') {
      // Hurl 7 picks among the matches, and Hurl 8 within a single match that is a list.
      const items = term.picksField && givesScalar ? code`flatten(${term.code})` : term.code;
      return derive(term, 'any', code`${items}[${index}]`);
    }
    // An index is an error on anything but a list, so it needs no guard.
    const list = term.type === 'any' ? term : toList(term);
    return derive(list, 'any', code`${list.code}[${index}]`);
  }
  if (term.type === 'digest') {
    if (name === 'toHex') return derive(term, 'string', term.code);
    throw new UnsupportedError(`the filter ${name} has no counterpart for a digest`);
  }
  return applyToSingle(toSingle(term), filter);
}

async function applyToSingle(input: Term, { name, operands }: Operation): Promise<Term> {
  const [first, second] = operands;
  const value = input.code;
  const conversion = CONVERSIONS.get(name);
  if (conversion) return derive(input, conversion[0], conversion[1](value));
  switch (name) {
    case 'split':
      return derive(input, 'list', code`split(${value}, ${operandToCode(first)})`);
    case 'replace':
      if (first?.kind === 'regex') break;
      return derive(
        input,
        'string',
        code`replace(${value}, ${operandToCode(first)}, ${operandToCode(second)})`,
      );
    case 'regex':
      return deriveOptional(
        input,
        optional(code`regex(${value}, ${patternToCode(first)})`, 'string'),
      );
    case 'urlQueryParam': {
      const key = encodeURIComponent(literalOf(first, 'the name')).replace(/[.*()]/g, '\\$&');
      const found = code`regex(${value}, ${quote(`[?&]${key}=([^&#]*)`)})`;
      const decoded = code`url_decode(replace(${found}, '+', ' '))`;
      return deriveOptional(input, { ...optional(found, 'string'), code: decoded });
    }
    case 'jsonpath':
      return deriveOptional(input, await translateJsonPath(code`from_json(${value})`, first));
    case 'xpath':
      return deriveOptional(input, translateXPath(value, literalOf(first, 'the XPath')));
    case 'decode':
    case 'charsetDecode':
      if (!/^utf-?8$/i.test(literalOf(first, 'the charset'))) break;
      return applyToSingle(input, { name: 'utf8Decode', operands: [] });
    case 'toDate':
      if (!READABLE_DATE.test(literalOf(first, 'the format'))) break;
      return derive(input, 'date', code`time(${value}, 'UTC')`);
    case 'format':
    case 'dateFormat': {
      const range = DATE_SLICES.get(literalOf(first, 'the format'));
      if (range) return derive(input, 'string', code`slice(format_time(${value}), ${range})`);
      break;
    }
  }
  throw new UnsupportedError(`${first ? 'this use of ' : ''}the filter ${name} has no counterpart`);
}
