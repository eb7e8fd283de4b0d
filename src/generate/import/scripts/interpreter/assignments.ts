import type { AnyNode, AssignmentExpression, UpdateExpression } from 'acorn';
import { callMethod, getMember } from '../javascript/members.js';
import { applyOperator } from '../javascript/operators.js';
import { call } from '../symbolic/code.js';
import { isOfType, staticText, toNumber, toText } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import { constant, term, TYPE, typesOf, UNDEFINED, type JsValue } from '../symbolic/values.js';
import { evaluate, evaluateKey, evaluateLogical } from './expressions.js';
import { deferChange, innerGuard, mapItems } from './loops.js';
import { assign, type Binding, type Scope } from './scope.js';
import type { Script } from './script.js';

type Bind = (name: string, value: JsValue) => void;

export function bindPattern(target: AnyNode, value: JsValue, scope: Scope, bind: Bind): void {
  const { script } = scope;
  switch (target.type) {
    case 'Identifier':
      return bind(target.name, script.pin(value, target.name));
    case 'AssignmentPattern': {
      const isMissing = isOfType(value, TYPE.undefined);
      const filled = script.branch(
        isMissing,
        () => evaluate(target.right, scope),
        () => script.narrow(value),
      );
      return bindPattern(target.left, filled, scope, bind);
    }
    case 'ObjectPattern':
      for (const property of target.properties) {
        if (property.type === 'RestElement')
          unsupported('"..." in an object pattern has no counterpart');
        const key = evaluateKey(property.key, property.computed, scope);
        bindPattern(property.value, getMember(script, value, key), scope, bind);
      }
      return;
    case 'ArrayPattern':
      script.require(isOfType(value, TYPE.list));
      for (const [position, element] of target.elements.entries()) {
        if (element?.type === 'RestElement') {
          bindPattern(
            element.argument,
            callMethod(script, value, 'slice', [constant(position)]),
            scope,
            bind,
          );
        } else if (element) {
          bindPattern(element, getMember(script, value, constant(position)), scope, bind);
        }
      }
      return;
    case 'MemberExpression': {
      const owner = evaluate(target.object, scope);
      return setMember(script, owner, evaluateKey(target.property, target.computed, scope), value);
    }
    default:
      return unsupported('this kind of assignment has no counterpart');
  }
}

export function setMember(script: Script, owner: JsValue, key: JsValue, value: JsValue): void {
  script.split(owner, (target) => {
    if (target.kind === 'host' && target.set) {
      target.set(key, value);
    } else if (target.kind === 'object') {
      const name = staticText(key, 'the name of a field');
      const previous = target.fields.get(name) ?? UNDEFINED;
      target.fields.set(name, script.merge(target.cell.birth, script.pin(value, name), previous));
    } else {
      unsupported(
        `it changes a field of ${target.kind === 'host' ? target.name : 'a value from the run'}`,
      );
    }
    return UNDEFINED;
  });
}

export function assignTo(target: AnyNode, value: JsValue, scope: Scope): void {
  bindPattern(target, value, scope, (name, bound) =>
    assign(scope.script, scope.findOrDeclare(name), bound),
  );
}

/** `total += …` on a variable from outside the loop is a sum, or a joined text. */
function accumulate(script: Script, binding: Binding, addend: JsValue): void {
  if (binding.birth.loopDepth >= script.loops.length) {
    return assign(script, binding, applyOperator(script, '+', binding.value, addend));
  }
  const guard = innerGuard(script);
  const isText = typesOf(script.narrow(binding.value)) === TYPE.string;
  deferChange(script, binding, {
    getGuard: () => guard,
    apply(iteration) {
      const { code } = mapItems(iteration, guard, isText ? toText(addend) : addend);
      const total = isText
        ? term(call('join', code), TYPE.string)
        : term(call('sum', code), TYPE.number);
      accumulate(script, binding, total);
    },
  });
}

function findAccumulator(target: AnyNode, scope: Scope): Binding | undefined {
  const binding = target.type === 'Identifier' ? scope.find(target.name) : undefined;
  return binding && binding.birth.loopDepth < scope.script.loops.length ? binding : undefined;
}

const RUNNING_TOTAL: JsValue = { kind: 'unknown', reason: 'it uses a running total' };

export function evaluateAssignment(
  { operator, left, right }: AssignmentExpression,
  scope: Scope,
): JsValue {
  const { script } = scope;
  const accumulator = findAccumulator(left, scope);
  const addsToItself =
    operator === '=' &&
    right.type === 'BinaryExpression' &&
    right.operator === '+' &&
    findAccumulator(right.left, scope) === accumulator;
  if (accumulator && (operator === '+=' || addsToItself)) {
    accumulate(script, accumulator, evaluate(addsToItself ? right.right : right, scope));
    return RUNNING_TOTAL;
  }

  const combining = operator.slice(0, -1);
  let value: JsValue;
  if (combining === '') value = evaluate(right, scope);
  else if (/^(?:\|\||&&|\?\?)$/.test(combining))
    value = evaluateLogical(combining, left, right, scope);
  else value = applyOperator(script, combining, evaluate(left, scope), evaluate(right, scope));
  assignTo(left, value, scope);
  return value;
}

export function evaluateUpdate(
  { operator, argument, prefix }: UpdateExpression,
  scope: Scope,
): JsValue {
  const step = constant(operator === '++' ? 1 : -1);
  const accumulator = findAccumulator(argument, scope);
  if (accumulator) {
    accumulate(scope.script, accumulator, step);
    return RUNNING_TOTAL;
  }
  const before = toNumber(evaluate(argument, scope));
  const after = applyOperator(scope.script, '+', before, step);
  assignTo(argument, after, scope);
  return prefix ? after : before;
}
