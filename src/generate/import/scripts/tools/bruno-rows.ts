// The rows of Bruno's `assert`, such as `res.body.id: eq 1`.
import { getOwn } from '../../../../language/value.js';
import { applyWords } from '../chai/assertion.js';
import type { Script } from '../interpreter/script.js';
import { call, conditional, literal, binary } from '../symbolic/code.js';
import { isOfType, staticText, toCode, toText } from '../symbolic/convert.js';
import {
  arrayOf,
  constant,
  DEFINED,
  STRUCTURE,
  term,
  UNDEFINED,
  type JsValue,
} from '../symbolic/values.js';
import type { Variables } from './variables.js';

const UNARY: Record<string, string> = {
  isEmpty: 'empty',
  isNotEmpty: 'not.empty',
  isNull: 'null',
  isUndefined: 'undefined',
  isDefined: 'not.undefined',
  isTruthy: 'true',
  isFalsy: 'false',
};

const TYPES: Record<string, string> = {
  isNumber: 'number',
  isString: 'string',
  isBoolean: 'boolean',
  isArray: 'array',
};

const BINARY: Record<string, string> = {
  eq: 'equal',
  neq: 'not.equal',
  gt: 'above',
  gte: 'least',
  lt: 'below',
  lte: 'most',
  contains: 'include',
  notContains: 'not.include',
  length: 'lengthOf',
  startsWith: 'startWith',
  endsWith: 'endWith',
  in: 'oneOf',
  notIn: 'not.oneOf',
  between: 'within',
  matches: 'match',
  notMatches: 'not.match',
};

const WORDS: Record<string, JsValue> = {
  true: constant(true),
  false: constant(false),
  null: constant(null),
  undefined: UNDEFINED,
};
const SPELLS_VALUE = literal(String.raw`^(-?(0|[1-9]\d{0,14})(\.\d+)?|true|false|null)$`);

/** Bruno fills in the variables first, and then reads the text as a number if it can. */
function readOperand(
  written: string,
  variables: Variables,
  evaluateTemplate: (text: string) => JsValue,
): JsValue {
  const text = written.trim();
  const quoted = /^"([^]*)"$|^'([^]*)'$/.exec(text);
  if (quoted) return variables.fillIn(constant(quoted[1] ?? quoted[2]));
  const number = text === '' ? NaN : Number(text);
  if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return constant(number);
  if (!/^\{\{[^{}]+\}\}$/.test(text)) {
    return (
      getOwn(WORDS, text) ??
      variables.fillIn(text.includes('${') ? evaluateTemplate(text) : constant(text))
    );
  }
  const filled = toCode(toText(variables.fillIn(constant(text))));
  const code = conditional(
    binary(filled, 'matches', SPELLS_VALUE),
    call('from_json', filled),
    filled,
  );
  return term(code, DEFINED, { origin: { kind: 'variable' } });
}

export function checkRow(
  script: Script,
  variables: Variables,
  subject: JsValue,
  condition: string,
  evaluateTemplate: (text: string) => JsValue,
): void {
  const [first = '', ...rest] = condition.trim().split(' ');
  const unary = getOwn(UNARY, first);
  if (unary) return applyWords(script, subject, unary, []);
  const type = getOwn(TYPES, first);
  if (type) return applyWords(script, subject, 'a', [constant(type)]);
  if (first === 'isJson') return script.assert(isOfType(subject, STRUCTURE));

  const words = getOwn(BINARY, first);
  const operand = words ? rest.join(' ').trim() : condition;
  const read = (text: string): JsValue => readOperand(text, variables, evaluateTemplate);
  let args: JsValue[];
  if (first === 'in' || first === 'notIn') {
    args = [
      arrayOf(
        operand
          .replace(/^\[([^]*)\]$/, '$1')
          .split(',')
          .map(read),
      ),
    ];
  } else if (first === 'between') {
    args = operand.split(',').map(read);
  } else if (first === 'matches' || first === 'notMatches') {
    const source = variables.fillIn(constant(operand.replace(/^\/([^]*)\/$/, '$1')));
    args = [{ kind: 'pattern', source: staticText(source, 'the regular expression'), flags: '' }];
  } else {
    args = [read(operand)];
  }
  applyWords(script, subject, words ?? 'equal', args);
}
