// Chains of fields and calls, such as `a?.b.c()`.
import type { AnyNode, CallExpression, MemberExpression } from 'acorn';
import { createAssertion } from '../chai/assertion.js';
import { callMethod, callValue, getMember } from '../javascript/members.js';
import { call } from '../symbolic/code.js';
import { isOfType, staticText, toCode } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import { PRESENT, term, TYPE, UNDEFINED, type JsValue } from '../symbolic/values.js';
import { evaluate, evaluateArray, evaluateKey } from './expressions.js';
import type { Scope } from './scope.js';
import { propertyName, rootName, textOf } from './syntax.js';

/** After `.should`, these show that it is Chai's and not a field of the body. */
const SHOULD_WORD = /^(?:be|have|not|equal|eql|include|contain|match|deep|exist)$/;

export function evaluateArguments(nodes: readonly AnyNode[], scope: Scope): JsValue[] {
  return nodes.flatMap((node) => {
    if (node.type !== 'SpreadElement') return evaluate(node, scope);
    const list = evaluate(node.argument, scope);
    return list.kind === 'array'
      ? list.items
      : unsupported('it spreads a list from the run into arguments');
  });
}

type Next = (value: JsValue) => JsValue;

/** `next` is the rest of the chain, which `?.` may skip. */
export function evaluateChain(node: AnyNode, scope: Scope, next: Next): JsValue {
  if (node.type === 'CallExpression') return evaluateCall(node, scope, next);
  if (node.type !== 'MemberExpression') return next(evaluate(node, scope));
  return withOwner(node, scope, (owner) =>
    next(getMember(scope.script, owner, evaluateKey(node.property, node.computed, scope))),
  );
}

function withOwner(node: MemberExpression, scope: Scope, next: Next): JsValue {
  const { script } = scope;
  const { object } = node;
  if (
    object.type === 'MemberExpression' &&
    propertyName(object) === 'should' &&
    SHOULD_WORD.test(propertyName(node) ?? '')
  ) {
    return withOwner(object, scope, (subject) => {
      script.require(isOfType(subject, PRESENT));
      return next(createAssertion(script, subject));
    });
  }
  return evaluateChain(object, scope, (owner) => {
    if (!node.optional) return next(owner);
    return script.branch(
      isOfType(owner, PRESENT),
      () => next(owner),
      () => UNDEFINED,
    );
  });
}

function evaluateCall(node: CallExpression, scope: Scope, next: Next): JsValue {
  const { script } = scope;
  const { callee } = node;
  if (isLogging(node, scope)) return next(evaluateLogging(node, scope));
  const extreme = /^Math\.(min|max)$/.exec(textOf(script.source, callee))?.[1];
  if (extreme && node.arguments.some(({ type }) => type === 'SpreadElement')) {
    return next(term(call(extreme, toCode(evaluateArray(node.arguments, scope))), TYPE.number));
  }
  if (callee.type !== 'MemberExpression') {
    return evaluateChain(callee, scope, (value) =>
      next(callValue(script, value, evaluateArguments(node.arguments, scope))),
    );
  }
  return withOwner(callee, scope, (owner) => {
    const name = staticText(
      evaluateKey(callee.property, callee.computed, scope),
      'the name of a method',
    );
    return next(callMethod(script, owner, name, evaluateArguments(node.arguments, scope)));
  });
}

function isLogging({ callee }: CallExpression, { script }: Scope): boolean {
  return (
    rootName(callee) === 'console' ||
    /^(?:client\.log|pm\.visualizer\.\w+|pm\.test\.skip)$/.test(textOf(script.source, callee))
  );
}

/** Logging has no effect, but its arguments may throw. Those that cannot be read are passed over. */
function evaluateLogging(node: CallExpression, scope: Scope): JsValue {
  for (const argument of node.arguments) scope.script.attempt(() => evaluate(argument, scope));
  return UNDEFINED;
}
