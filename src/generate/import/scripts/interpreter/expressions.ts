import type { AnyNode, ObjectExpression, UnaryExpression } from 'acorn';
import { callMethod } from '../javascript/members.js';
import { applyOperator, joinTexts, typeOf } from '../javascript/operators.js';
import { not } from '../symbolic/conditions.js';
import { fromCondition, isOfType, staticText, toNumber, truthy } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  arrayOf,
  constant,
  objectOf,
  PRESENT,
  TYPE,
  UNDEFINED,
  type JsValue,
} from '../symbolic/values.js';
import { evaluateAssignment, evaluateUpdate, setMember } from './assignments.js';
import { evaluateArguments, evaluateChain } from './calls.js';
import { createFunction } from './functions.js';
import { readBinding, type Scope } from './scope.js';
import { textOf } from './syntax.js';

export function evaluate(node: AnyNode, scope: Scope): JsValue {
  scope.script.countWork();
  return scope.script.narrow(evaluateByType(node, scope));
}

function evaluateByType(node: AnyNode, scope: Scope): JsValue {
  const { script } = scope;
  switch (node.type) {
    case 'Literal':
      if (node.regex)
        return { kind: 'pattern', source: node.regex.pattern, flags: node.regex.flags };
      if (typeof node.value === 'bigint' || node.value instanceof RegExp) break;
      return constant(node.value);
    case 'TemplateLiteral':
      return joinTexts(
        node.quasis.flatMap(({ value }, position) => {
          const inserted = node.expressions[position];
          return [constant(value.cooked ?? ''), ...(inserted ? [evaluate(inserted, scope)] : [])];
        }),
      );
    case 'Identifier': {
      const binding = scope.find(node.name);
      if (binding) return readBinding(script, binding);
      const problem =
        node.name in globalThis ? 'has no counterpart' : 'is not defined in this script';
      return unsupported(`"${node.name}" ${problem}`);
    }
    case 'ArrayExpression':
      return evaluateArray(node.elements, scope);
    case 'ObjectExpression':
      return evaluateObject(node, scope);
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return createFunction(node, scope);
    case 'ChainExpression':
      return evaluateChain(node.expression, scope, (value) => value);
    case 'MemberExpression':
    case 'CallExpression':
      return evaluateChain(node, scope, (value) => value);
    case 'NewExpression': {
      const callee = evaluate(node.callee, scope);
      if (callee.kind === 'host' && callee.construct)
        return callee.construct(evaluateArguments(node.arguments, scope));
      return unsupported(
        callee.kind === 'unknown'
          ? callee.reason
          : `"new ${textOf(script.source, node.callee)}" has no counterpart`,
      );
    }
    case 'UnaryExpression':
      return evaluateUnary(node, scope);
    case 'BinaryExpression':
      return applyOperator(
        script,
        node.operator,
        evaluate(node.left, scope),
        evaluate(node.right, scope),
      );
    case 'LogicalExpression':
      return evaluateLogical(node.operator, node.left, node.right, scope);
    case 'ConditionalExpression':
      return script.branch(
        truthy(evaluate(node.test, scope)),
        () => evaluate(node.consequent, scope),
        () => evaluate(node.alternate, scope),
      );
    case 'AssignmentExpression':
      return evaluateAssignment(node, scope);
    case 'UpdateExpression':
      return evaluateUpdate(node, scope);
    case 'SequenceExpression':
      return node.expressions.map((each) => evaluate(each, scope)).at(-1) ?? UNDEFINED;
    case 'AwaitExpression':
      return evaluate(node.argument, scope);
    default:
  }
  return unsupported(`"${textOf(script.source, node).slice(0, 30)}" has no counterpart`);
}

export function evaluateKey(node: AnyNode, isComputed: boolean, scope: Scope): JsValue {
  return !isComputed && node.type === 'Identifier' ? constant(node.name) : evaluate(node, scope);
}

export function evaluateLogical(
  operator: string,
  left: AnyNode,
  right: AnyNode,
  scope: Scope,
): JsValue {
  const { script } = scope;
  const first = script.pin(evaluate(left, scope), 'value');
  const isSet = operator === '??' ? isOfType(first, PRESENT) : truthy(first);
  const keep = (): JsValue =>
    first.kind === 'condition' && operator !== '??'
      ? constant(operator === '||')
      : script.narrow(first);
  const goOn = (): JsValue => evaluate(right, scope);
  return operator === '&&' ? script.branch(isSet, goOn, keep) : script.branch(isSet, keep, goOn);
}

export function evaluateArray(elements: readonly (AnyNode | null)[], scope: Scope): JsValue {
  const { script } = scope;
  return elements.reduce<JsValue>(
    (list, element) => {
      const isSpread = element?.type === 'SpreadElement';
      let value = element ? evaluate(isSpread ? element.argument : element, scope) : UNDEFINED;
      if (isSpread && value.kind === 'host' && value.name === 'Set')
        value = callMethod(script, value, 'values', []);
      if (isSpread) script.require(isOfType(value, TYPE.list));
      return callMethod(script, list, 'concat', [
        isSpread ? script.narrow(value) : arrayOf([value]),
      ]);
    },
    arrayOf([], script.birth),
  );
}

function evaluateObject({ properties }: ObjectExpression, scope: Scope): JsValue {
  const entries = properties.flatMap((property): [string, JsValue][] => {
    if (property.type === 'SpreadElement') {
      const spread = evaluate(property.argument, scope);
      return spread.kind === 'object'
        ? [...spread.fields]
        : unsupported('it spreads an object from the run');
    }
    if (property.kind !== 'init') unsupported('a getter or a setter has no counterpart');
    const name = staticText(
      evaluateKey(property.key, property.computed, scope),
      'the name of a field',
    );
    return [[name, evaluate(property.value, scope)]];
  });
  return objectOf(entries, scope.script.birth);
}

function evaluateUnary({ operator, argument }: UnaryExpression, scope: Scope): JsValue {
  const { script } = scope;
  if (operator === 'delete' && argument.type === 'MemberExpression') {
    const owner = evaluate(argument.object, scope);
    // Variables are not fields of `pm.variables` and the like, so this deletes nothing.
    if (owner.kind === 'host' && /^pm\.\w+$/.test(owner.name)) return constant(true);
    setMember(script, owner, evaluateKey(argument.property, argument.computed, scope), UNDEFINED);
    return constant(true);
  }
  const value = evaluate(argument, scope);
  switch (operator) {
    case '!':
      return fromCondition(not(truthy(value)));
    case 'typeof':
      return script.split(value, typeOf);
    case 'void':
      return UNDEFINED;
    case '+':
      return toNumber(value);
    case '-':
      return applyOperator(script, '-', constant(0), value);
    default:
      return unsupported(`the operator "${operator}" has no counterpart`);
  }
}
