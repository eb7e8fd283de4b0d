import type { Cursor } from '../shared/cursor.js';
import { parseKey, parseOperand } from './parse-values.js';
import type { Assert, Capture, Operand, Operation } from './syntax.js';

/** Name → the number of its operands, from the names that take none, one and two. */
function countOperands(...groups: string[]): Map<string, number> {
  return new Map(groups.flatMap((names, count) => names.split(' ').map((name) => [name, count])));
}

const QUERIES = countOperands(
  'status version url body bytes rawbytes sha256 md5 duration ip redirects',
  'header cookie certificate xpath jsonpath regex variable',
);
const FILTERS = countOperands(
  'base64Decode base64Encode base64UrlSafeDecode base64UrlSafeEncode count daysAfterNow ' +
    'daysBeforeNow first htmlEscape htmlUnescape last location toFloat toHex toInt toString ' +
    'urlDecode urlEncode utf8Decode utf8Encode',
  'charsetDecode charsetEncode decode dateFormat format jsonpath nth regex split toDate ' +
    'urlQueryParam xpath',
  'replace replaceRegex',
);
const PREDICATES = countOperands(
  'exists isBoolean isCollection isDate isEmpty isFloat isInteger isIpv4 isIpv6 isIsoDate ' +
    'isList isNumber isObject isString isUuid',
  '== != > >= < <= startsWith endsWith contains includes matches',
);
/** What earlier versions of Hurl wrote. */
const FORMER_NAMES = new Map([
  ['equals', '=='],
  ['notEquals', '!='],
  ['greaterThan', '>'],
  ['greaterThanOrEquals', '>='],
  ['lessThan', '<'],
  ['lessThanOrEquals', '<='],
]);
const WORD = /[ \t]*([A-Za-z]\w*|[=!<>]=?)/y;

function parseOperation(cursor: Cursor, known: Map<string, number>): Operation | undefined {
  const word = cursor.peek(WORD)?.[1] ?? '';
  const name = FORMER_NAMES.get(word) ?? word;
  const count = known.get(name);
  if (count === undefined) return undefined;
  cursor.take(WORD);
  const operands: Operand[] = [];
  while (operands.length < count) {
    cursor.skipSpaces();
    const operand = parseOperand(cursor);
    if (!operand) throw cursor.unexpected(`a value after ${word}`);
    operands.push(operand);
  }
  return { name, operands };
}

function parseQuery(cursor: Cursor): { query: Operation; filters: Operation[] } {
  const query = parseOperation(cursor, QUERIES);
  if (!query) throw cursor.unexpected('a query, such as jsonpath or header');
  const filters: Operation[] = [];
  for (let filter; (filter = parseOperation(cursor, FILTERS));) filters.push(filter);
  return { query, filters };
}

export function parseCapture(cursor: Cursor): Capture {
  const { place, offset } = cursor;
  const name = parseKey(cursor);
  cursor.expect(/[ \t]*:/y, 'a name and a colon');
  const query = parseQuery(cursor);
  const isSecret = cursor.take(/[ \t]+redact\b/y) !== undefined;
  return { place, name, isSecret, ...query, source: cursor.textFrom(offset) };
}

export function parseAssert(cursor: Cursor): Assert {
  const { place, offset } = cursor;
  const query = parseQuery(cursor);
  const isNegated = cursor.take(/[ \t]+not\b/y) !== undefined;
  const predicate = parseOperation(cursor, PREDICATES);
  if (!predicate) throw cursor.unexpected('a filter or a predicate, such as == or exists');
  return { place, ...query, isNegated, predicate, source: cursor.textFrom(offset) };
}
