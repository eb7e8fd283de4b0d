import { asBoolean, asSingleValue } from '../convert.js';
import { getDoubts, MissingDataError } from '../doubts/doubt.js';
import {
  doubtOperands,
  doubtSameResult,
  doubtWholeResults,
  findParallelRoots,
} from '../doubts/operands.js';
import { doubtSize } from '../doubts/size.js';
import { doubtTruthiness } from '../doubts/truthiness.js';
import { UserError, withSpan } from '../errors.js';
import { MISPLACED_LAMBDA, type CallContext } from '../functions/definition.js';
import { compareNumbers } from '../numbers/compare.js';
import { isDecimal } from '../numbers/decimal.js';
import { print } from '../syntax/printer.js';
import type { Expression, NodeOf } from '../syntax/tree.js';
import { isMap, setOwn, type Value, type ValueMap } from '../value.js';
import { readMember } from './access.js';
import { negate } from './arithmetic.js';
import { evaluateCall, isStringCall } from './calls.js';
import { convertNegated, convertOperands } from './durations.js';
import type { EvaluationState } from './evaluation-state.js';
import { evaluateDefined } from './missing-values.js';
import { BINARY_OPERATIONS } from './operators.js';
import { itemName, Namespace, resolveName, type Binding, type Scope } from './scope.js';
import type { Trace } from './trace.js';

/**
 * Walks a tree in one scope. Doubts pile up in `evaluation`, whatever operator or function the
 * doubtful value passes through, and are dropped only where the result does not rest on them.
 */
export class Evaluator {
  constructor(
    readonly evaluation: EvaluationState,
    readonly scope: Scope,
    readonly trace?: Trace,
  ) {}

  /** The same evaluation, with other names in scope. */
  inScope(scope: Scope, trace?: Trace): Evaluator {
    return new Evaluator(this.evaluation, scope, trace);
  }

  async evaluate(node: Expression): Promise<Value> {
    if (node.kind === 'literal') return node.value;
    try {
      const result = await this.evaluateByKind(node);
      const value = result instanceof Namespace ? result.toValue() : result;
      for (const doubt of getDoubts(value)) this.evaluation.addDoubt(doubt);
      this.trace?.values.set(node, value);
      return value;
    } catch (error) {
      // V8 throws this for a string or an array that is too long.
      if (error instanceof RangeError) {
        throw new UserError('limit', 'this value is too large', node.span);
      }
      // An error that has a place already comes from a part of this node.
      if (error instanceof MissingDataError && error.span) error.isParent = true;
      throw withSpan(error, node.span);
    }
  }

  /** For a value that is only asked whether it is empty, which is how to check for absence. */
  async evaluateForEmptiness(node: Expression, isCounted = true): Promise<Value> {
    const { evaluation } = this;
    const start = evaluation.doubts.length;
    const value = await this.evaluate(node);
    const own = getDoubts(value).filter((doubt) => doubt.isAbsentField);
    evaluation.dropDoubts(start, evaluation.doubts.length, (doubt) => own.includes(doubt));
    // A map is defined whatever it holds.
    if (isCounted || !isMap(value)) evaluation.addDoubt(doubtSize(node, value));
    return value;
  }

  async isTruthy(node: Expression): Promise<boolean> {
    if (node.kind === 'unary' && node.operator === 'not') {
      return !(await this.isTruthy(node.operand));
    }
    if (node.kind === 'binary' && (node.operator === 'and' || node.operator === 'or')) {
      return this.evaluateLogical(node, (operand) => this.isTruthy(operand));
    }
    const value = await this.evaluateForEmptiness(node);
    this.evaluation.addDoubt(doubtTruthiness(value));
    if (Array.isArray(value)) return value.length > 0;
    if (isMap(value)) return Object.keys(value).length > 0;
    return isDecimal(value) ? compareNumbers(value, 0) !== 0 : Boolean(value);
  }

  private evaluateByKind(node: Exclude<Expression, NodeOf<'literal'>>): Promise<Binding> {
    switch (node.kind) {
      case 'name':
        return resolveName(node.name, this.scope);
      case 'item':
        return resolveName(itemName(node.position), this.scope);
      case 'list':
        return this.evaluateList(node);
      case 'map':
        return this.evaluateMap(node);
      case 'member':
      case 'index':
        return this.evaluateAccess(node);
      case 'call':
        return evaluateCall(node, this);
      case 'unary':
        return this.evaluateUnary(node);
      case 'binary':
        return this.evaluateBinary(node);
      case 'defined':
        return evaluateDefined(node, this);
      case 'conditional':
        return this.evaluateConditional(node);
      case 'lambda':
        throw new UserError('syntax', MISPLACED_LAMBDA);
      case 'as':
      case 'sequence':
      case 'parallel':
        throw new UserError('syntax', 'expected a value, found steps');
    }
  }

  private async evaluateList(node: NodeOf<'list'>): Promise<Value> {
    const values: Value[] = [];
    for (const item of node.items) values.push(await this.evaluate(item));
    return values;
  }

  private async evaluateMap(node: NodeOf<'map'>): Promise<Value> {
    const map: ValueMap = {};
    for (const { name, value } of node.entries) setOwn(map, name, await this.evaluate(value));
    return map;
  }

  private async evaluateAccess(node: NodeOf<'member' | 'index'>): Promise<Value> {
    const { object } = node;
    // A name is resolved, not evaluated, so that a namespace computes only the field that is read.
    const isName = object.kind === 'name';
    const target = await (isName ? resolveName(object.name, this.scope) : this.evaluate(object));
    const key = node.kind === 'member' ? node.name : asSingleValue(await this.evaluate(node.index));
    if (target instanceof Namespace) return target.field(String(key));
    return readMember(target, key, () => print(object));
  }

  private async evaluateUnary(node: NodeOf<'unary'>): Promise<Value> {
    if (node.operator === 'not') return !(await this.evaluateBoolean(node.operand));
    return negate(convertNegated(node.operand, await this.evaluate(node.operand)));
  }

  private async evaluateBinary(node: NodeOf<'binary'>): Promise<Value> {
    const { operator } = node;
    if (operator === 'and' || operator === 'or') {
      return this.evaluateLogical(node, (operand) => this.evaluateBoolean(operand));
    }
    const isEquality = operator === '==' || operator === '!=';
    const asksIfEmpty = isEquality && (isEmptyList(node.left) || isEmptyList(node.right));
    const evaluateOperand = (operand: Expression): Promise<Value> =>
      asksIfEmpty ? this.evaluateForEmptiness(operand) : this.evaluate(operand);
    const left = await evaluateOperand(node.left);
    const right = await evaluateOperand(node.right);
    this.evaluation.addDoubt(doubtOperands(node, left, right));
    const roots = isEquality && findParallelRoots(node.left, node.right);
    if (roots) {
      const doubt = await doubtSameResult(roots, this.scope);
      this.evaluation.addDoubt(doubt ?? (await doubtWholeResults(node, this.scope)));
    }

    const context: CallContext = {
      scope: this.scope,
      comparer: this.evaluation.operatorComparer,
      addDoubt: this.evaluation.addDoubt,
      comparesAsText: isStringCall(node.left) && isStringCall(node.right),
    };
    const [a, b] = convertOperands(node, left, right);
    return BINARY_OPERATIONS[operator](a, b, context);
  }

  private async evaluateLogical(
    node: NodeOf<'binary'>,
    evaluateOperand: (operand: Expression) => Promise<boolean>,
  ): Promise<boolean> {
    const { evaluation } = this;
    const deciding = node.operator === 'or';
    const leftStart = evaluation.doubts.length;
    if ((await evaluateOperand(node.left)) === deciding) return deciding;
    const leftEnd = evaluation.doubts.length;
    const right = await evaluateOperand(node.right);
    // The right operand alone settles the result, whatever the left one should have been.
    if (right === deciding) evaluation.dropDoubts(leftStart, leftEnd);
    return right;
  }

  private async evaluateConditional(node: NodeOf<'conditional'>): Promise<Value> {
    if (await this.isTruthy(node.condition)) return this.evaluate(node.then);
    if (!node.otherwise) throw new UserError('syntax', 'this "if" needs an "else"');
    return this.evaluate(node.otherwise);
  }

  /** Unlike `isTruthy`, accepts only true and false. */
  private async evaluateBoolean(node: Expression): Promise<boolean> {
    try {
      return asBoolean(await this.evaluate(node));
    } catch (error) {
      throw withSpan(error, node.span);
    }
  }
}

const isEmptyList = (node: Expression): boolean => node.kind === 'list' && node.items.length === 0;
