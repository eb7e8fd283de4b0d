import type { ImportedExpression } from '../../model.js';
import { code, joinCode, quote } from '../shared/expressions.js';
import { UnsupportedError } from '../shared/untranslated.js';
import { testBytes } from './bytes.js';
import type { Operand, Operation } from './syntax.js';
import { oneOrList, operandToCode, patternToCode, toList, toSingle, type Term } from './term.js';

/** Neither side has an `or` outside parentheses. */
export interface Test {
  term: Term;
  holds: ImportedExpression;
  fails: ImportedExpression;
}

const OPPOSITES = new Map([
  ['==', '!='],
  ['!=', '=='],
  ['<', '>='],
  ['<=', '>'],
  ['>', '<='],
  ['>=', '<'],
  ['in', 'not in'],
]);
export const TYPE_PREDICATES = new Map<string, Term['type'] | 'boolean'>([
  ['isString', 'string'],
  ['isNumber', 'number'],
  ['isBoolean', 'boolean'],
  ['isList', 'list'],
  ['isObject', 'map'],
]);
const OCTET = String.raw`(25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)`;
const FORMATS = new Map([
  ['isUuid', String.raw`(?i)^[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}$`],
  ['isIpv4', String.raw`^(${OCTET}\.){3}${OCTET}$`],
  [
    'isIpv6',
    String.raw`(?i)^(([\da-f]{1,4}:){7}[\da-f]{1,4}|(?!.*::.*::|.*:::)[\da-f:]*::[\da-f:.]*)$`,
  ],
  [
    'isIsoDate',
    String.raw`(?i)^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])[T ]([01]\d|2[0-3]):[0-5]\d:([0-5]\d|60)(\.\d+)?(Z|[+-]\d\d:\d\d)$`,
  ],
]);

/** In Hurl a missing value fails every predicate, and so passes with `not`. A wrong type fails both. */
export function translatePredicate(
  input: Term,
  predicate: Operation,
  isNegated: boolean,
): ImportedExpression {
  if (predicate.name === 'exists') return translateExists(input, isNegated);
  const { term, holds, fails } = buildTest(input, predicate);
  if (!isNegated) return joinCode([...term.guards, holds], ' and ');
  // With "or nothing matches", no response could fail it.
  const needsMatch = input.type === 'matches' && predicate.name === 'isEmpty';
  if (!term.absence || needsMatch) return joinCode([...term.guards, fails], ' and ');
  const ownGuards = term.guards.slice(input.guards.length);
  return requirePremises(input, [...term.absence, joinCode([...ownGuards, fails], ' and ')]);
}

function translateExists(term: Term, isNegated: boolean): ImportedExpression {
  if (isNegated) {
    if (!term.absence) throw new UnsupportedError('it can never hold in Hurl');
    return requirePremises(term, term.absence);
  }
  const isCollected = term.type === 'matches' || term.type === 'nodes';
  const exists = isCollected ? code`len(${term.code}) > 0` : code`${term.code} is defined`;
  return joinCode([...term.guards, term.type === 'flag' ? term.code : exists], ' and ');
}

function requirePremises(term: Term, choices: readonly ImportedExpression[]): ImportedExpression {
  const conditions = [...(term.premises ?? []), ...term.guards];
  const either = joinCode(choices, ' or ');
  const needsParentheses = conditions.length > 0 && choices.length > 1;
  return joinCode([...conditions, needsParentheses ? code`(${either})` : either], ' and ');
}

export function compare(
  term: Term,
  left: ImportedExpression,
  operator: string,
  right: ImportedExpression,
): Test {
  const opposite = OPPOSITES.get(operator) ?? '';
  return {
    term,
    holds: code`${left} ${operator} ${right}`,
    fails: code`${left} ${opposite} ${right}`,
  };
}

function testThat(term: Term, holds: ImportedExpression): Test {
  return { term, holds, fails: code`not (${holds})` };
}

function guard(term: Term, condition: ImportedExpression): Term {
  return { ...term, guards: [...term.guards, condition] };
}

function buildTest(term: Term, { name, operands: [operand] }: Operation): Test {
  if (!operand) return testShape(term, name);
  if (operand.kind === 'bytes' || term.type === 'bytes' || term.type === 'digest') {
    return testBytes(term, name, operand);
  }
  if (name === 'contains' || name === 'includes') return testMembership(term, name, operand);
  if (name === '==' || name === '!=') return testEquality(term, name, operand);
  const single = toSingle(term);
  if (name === 'matches')
    return testThat(single, code`${single.code} matches ${patternToCode(operand)}`);
  const expected = operandToCode(operand);
  if (name === 'startsWith' || name === 'endsWith') {
    const holds = code`${name === 'startsWith' ? 'starts_with' : 'ends_with'}(${single.code}, ${expected})`;
    return { term: single, holds, fails: code`not ${holds}` };
  }
  if (operand.kind !== 'text') return compare(single, single.code, name, expected);
  // Hurl orders text by its letters, even if it spells a number or a time.
  const text =
    single.type === 'string' ? single : guard(single, code`type(${single.code}) == 'string'`);
  return compare(text, code`string(${single.code})`, name, code`string(${expected})`);
}

function testEquality(term: Term, operator: string, operand: Operand): Test {
  const expected = operandToCode(operand);
  if (term.type !== 'matches') return compare(term, term.code, operator, expected);
  if (operand.kind === 'placeholder' || operator === '!=') {
    return compare(term, oneOrList(term), operator, expected);
  }
  return compare(term, term.code, operator, code`[${expected}]`);
}

function testMembership(term: Term, name: string, operand: Operand): Test {
  const part = operandToCode(operand);
  const searchesText =
    name === 'contains' && (operand.kind === 'text' || operand.kind === 'placeholder');
  if (searchesText && term.type === 'matches' && term.picksField && operand.kind === 'text') {
    return compare(term, part, 'in', oneOrList(term));
  }
  if (searchesText && (term.type === 'string' || term.type === 'header')) {
    return compare(term, part, 'in', term.code);
  }
  // `in` would also find the key of a map.
  const whole =
    searchesText && term.type === 'any'
      ? guard(term, code`type(${term.code}) != 'map'`)
      : toList(term);
  return compare(whole, part, 'in', whole.code);
}

function testShape(input: Term, name: string): Test {
  if (name === 'isEmpty') {
    const term = input.type === 'matches' ? toList(input) : input;
    // `len` of a map gets a warning where it could have been meant for a list inside it.
    const size = term.type === 'map' ? code`len(keys(${term.code}))` : code`len(${term.code})`;
    return { term, holds: code`${size} == 0`, fails: code`${size} > 0` };
  }
  const wantsList = name === 'isList' || name === 'isCollection';
  if (wantsList && input.type === 'matches')
    return compare(input, code`len(${input.code})`, '>', ['0']);
  if (wantsList && input.type === 'header') return compare(input, ["', '"], 'in', input.code);
  if (wantsList && input.type === 'bytes') return testThat(input, code`${input.code} is defined`);
  const term = toSingle(input);
  const value = term.code;
  const type = code`type(${value})`;
  const typeName = TYPE_PREDICATES.get(name);
  if (typeName) return compare(term, type, '==', [quote(typeName)]);
  const pattern = FORMATS.get(name);
  if (pattern) return testThat(term, code`${value} matches ${quote(pattern)}`);
  if (name === 'isCollection') return compare(term, type, 'in', ["['list', 'map']"]);
  const isInteger = code`${type} == 'number' and ${value} % 1 == 0`;
  if (name === 'isInteger') return testThat(term, isInteger);
  // A response's 1.0 is read as 1, so any number may have been written as a float.
  if (name === 'isFloat') {
    return {
      term,
      holds: code`${type} == 'number'`,
      fails: code`(${type} != 'number' or ${value} % 1 == 0)`,
    };
  }
  if (name === 'isDate' && term.type === 'date') return testThat(term, code`${value} is defined`);
  throw new UnsupportedError(`${name} has no counterpart for this value`);
}
