import { jsonpath, JSONPathSyntaxError } from 'json-p3';
import { parseNumber } from '../convert.js';
import { equal, isMap, isNumber, type Value } from '../value.js';
import { patternTest } from './patterns.js';
import type { Run } from './query.js';

const tree = jsonpath.expressions;
type Expression = jsonpath.expressions.FilterExpression;
type Evaluate<T> = (current: Value, run: Run) => T;
/** `undefined` is the standard's Nothing. */
type Operand = Value | undefined;

export type Nested = (query: jsonpath.JSONPathQuery) => Evaluate<Value[]>;

interface Surroundings {
  path: string;
  nested: Nested;
}

const same = (a: Operand, b: Operand): boolean => (a === undefined || b === undefined ? a === b : equal(a, b));

const SURROGATE = /[\ud800-\udfff]/;

function less(a: Operand, b: Operand): boolean {
  if (typeof a !== 'string' || typeof b !== 'string') return isNumber(a) && isNumber(b) && a < b;
  // The standard orders by code point, as UTF-8 does and UTF-16 does not.
  return SURROGATE.test(a) || SURROGATE.test(b) ? Buffer.compare(Buffer.from(a), Buffer.from(b)) < 0 : a < b;
}

const COMPARISONS: Record<string, (a: Operand, b: Operand) => boolean> = {
  '==': same,
  '!=': (a, b) => !same(a, b),
  '<': less,
  '>': (a, b) => less(b, a),
  '<=': (a, b) => less(a, b) || same(a, b),
  '>=': (a, b) => less(b, a) || same(a, b),
};

export function compileTest(expression: Expression, around: Surroundings): Evaluate<boolean> {
  if (expression instanceof tree.PrefixExpression) {
    const test = compileTest(expression.right, around);
    return (current, run) => !test(current, run);
  }
  if (expression instanceof tree.InfixExpression) {
    const compare = COMPARISONS[expression.operator];
    const compile = compare ? compileOperand : compileTest;
    const [left, right] = [compile(expression.left, around), compile(expression.right, around)];
    if (compare) return (current, run) => compare(left(current, run), right(current, run));
    if (expression.operator === '&&') return (current, run) => Boolean(left(current, run) && right(current, run));
    return (current, run) => Boolean(left(current, run) || right(current, run));
  }
  if (expression instanceof tree.FunctionExtension && (expression.name === 'match' || expression.name === 'search')) {
    const [text, pattern] = expression.args.map((argument) => compileOperand(argument, around));
    const [, written] = expression.args;
    const test = patternTest(expression.name, written instanceof tree.StringLiteral ? written.value : undefined);
    return (current, run) => test(text!(current, run), pattern!(current, run));
  }
  const nodes = compileNodes(expression, around, 'a value must be compared with another');
  return (current, run) => nodes(current, run).length > 0;
}

function compileOperand(expression: Expression, around: Surroundings): Evaluate<Operand> {
  if (expression instanceof tree.FilterExpressionLiteral) {
    const value = literalOf(expression, around.path);
    return () => value;
  }
  const call = (expression as Expression) instanceof tree.FunctionExtension ? (expression as Call) : undefined;
  if (call?.name === 'length') {
    const operand = compileOperand(call.args[0]!, around);
    return (current, run) => lengthOf(operand(current, run));
  }
  const nodes = compileNodes(call?.args[0] ?? expression, around, 'a condition cannot be compared');
  if (call?.name === 'count') return (current, run) => nodes(current, run).length;
  return (current, run) => {
    const found = nodes(current, run);
    return found.length === 1 ? found[0] : undefined;
  };
}

type Call = jsonpath.expressions.FunctionExtension;

function compileNodes(expression: Expression, { nested }: Surroundings, otherwise: string): Evaluate<Value[]> {
  if (!(expression instanceof tree.FilterQuery)) throw new JSONPathSyntaxError(otherwise, expression.token);
  const select = nested(expression.path);
  if (expression instanceof tree.RelativeQuery) return select;
  return (_, run) => {
    if (!run.absolute.has(select)) run.absolute.set(select, select(run.root, run));
    return run.absolute.get(select)!;
  };
}

function literalOf(literal: Expression, path: string): Value {
  if (literal instanceof tree.StringLiteral || literal instanceof tree.BooleanLiteral) return literal.value;
  if (!(literal instanceof tree.NumberLiteral)) return null;
  const { index, value } = literal.token;
  const digits = path.slice(index, index + value.length);
  const number = /^-?0\d/.test(digits) ? undefined : parseNumber(digits);
  if (number === undefined) throw new JSONPathSyntaxError(`invalid number literal '${digits}'`, literal.token);
  return number;
}

function lengthOf(value: Operand): Operand {
  if (typeof value === 'string') return SURROGATE.test(value) ? [...value].length : value.length;
  if (Array.isArray(value)) return value.length;
  return isMap(value) ? Object.keys(value).length : undefined;
}
