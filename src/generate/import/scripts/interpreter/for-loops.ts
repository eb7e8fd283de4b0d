import type { AnyNode, ForInStatement, ForOfStatement, ForStatement } from 'acorn';
import { listKeys } from '../javascript/objects.js';
import { binary, call, literal } from '../symbolic/code.js';
import { FALSE, not } from '../symbolic/conditions.js';
import { isOfType, toCode, toNumber, truthy } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  PRESENT,
  term,
  TYPE,
  type Condition,
  type JsValue,
  type Term,
} from '../symbolic/values.js';
import { assignTo, bindPattern } from './assignments.js';
import { executeBranches } from './branches.js';
import { evaluate } from './expressions.js';
import { asList, firstItem, iterate, lastValue, someItem } from './loops.js';
import type { Scope } from './scope.js';
import { combineExits, execute, executeBody, type Exit } from './statements.js';
import { boundNames, listNodes, propertyName, textOf } from './syntax.js';

/** A loop with more rounds than this is not written out. */
const MAX_ROUNDS = 100;
const MAX_SAME_ROUNDS = 3;

type Round = () => Exit | undefined;

/** `next` gives the next round, if there is one. */
function runRounds(scope: Scope, next: () => Round | undefined): Exit | undefined {
  for (let round = next(); round; round = next()) {
    const exit = round();
    if (!exit || exit.kind === 'continue') continue;
    const later = scope.script.when(not(exit.when), () => runRounds(scope, next));
    return exit.kind === 'break' ? later : combineExits(exit, later);
  }
  return undefined;
}

function loopOver(
  scope: Scope,
  list: Term,
  body: (item: Term) => Exit | undefined,
): Exit | undefined {
  const findStop = (exit: Exit | undefined): Condition =>
    !exit || exit.kind === 'continue' ? FALSE : exit.when;
  const { result, ...iteration } = iterate(scope.script, list, body, { findStop });
  if (result?.kind !== 'return') return undefined;
  const value = lastValue(firstItem(iteration, result.when), result.when, result.value);
  return { kind: 'return', when: someItem(iteration, result.when), value };
}

export function executeForEach(
  node: ForOfStatement | ForInStatement,
  scope: Scope,
): Exit | undefined {
  const { script } = scope;
  const { left, body } = node;
  function runBody(item: JsValue): Exit | undefined {
    const inner = scope.child();
    const target = left.type === 'VariableDeclaration' ? left.declarations[0]?.id : undefined;
    if (target) bindPattern(target, item, inner, (name, value) => inner.declare(name, value));
    else assignTo(left, item, inner);
    return executeBody(body, inner);
  }
  function runList(list: JsValue): Exit | undefined {
    if (list.kind === 'array') {
      const rounds = list.items.map((item) => () => runBody(item));
      return runRounds(scope, () => rounds.shift());
    }
    script.require(isOfType(list, TYPE.list));
    return loopOver(scope, asList(list), runBody);
  }

  const subject = evaluate(node.right, scope);
  if (node.type === 'ForOfStatement') return runList(subject);
  const runKeys = (): Exit | undefined => runList(listKeys(script, script.narrow(subject)));
  return executeBranches(scope, isOfType(subject, PRESENT), runKeys, () => undefined);
}

export function executeFor(node: ForStatement, scope: Scope): Exit | undefined {
  const { init, test, update, body } = node;
  if (init?.type === 'VariableDeclaration') execute(init, scope);
  else if (init) evaluate(init, scope);
  if (!test) return unsupported('the loop has no condition');

  const counter = findCounter(node, scope);
  if (counter) {
    const start = evaluate(counter.name, scope);
    const end = evaluate(counter.end, scope);
    const usesCounter = listNodes(body).some(
      (each) => each.type === 'Identifier' && each.name === counter.name.name,
    );
    const isShort =
      start.kind === 'constant' &&
      end.kind === 'constant' &&
      Number(end.value) - Number(start.value) <= (usesCounter ? MAX_ROUNDS : MAX_SAME_ROUNDS);
    const isOverArray = end.kind === 'constant' && propertyName(counter.end) === 'length';
    if (!isShort && !isOverArray) return executeCounting(counter, start, end, body, scope);
  }

  let isFirst = true;
  return runRounds(scope, () => {
    if (!isFirst && update) evaluate(update, scope);
    isFirst = false;
    const condition = truthy(evaluate(test, scope));
    if (condition.kind !== 'constant') unsupported('the loop does not count up by one');
    return condition.value ? () => executeBody(body, scope) : undefined;
  });
}

interface Counter {
  name: AnyNode & { type: 'Identifier' };
  end: AnyNode;
  includesEnd: boolean;
}

/** `i < end; i++`, with a body that leaves `i` alone. */
function findCounter({ test, update, body }: ForStatement, scope: Scope): Counter | undefined {
  if (test?.type !== 'BinaryExpression' || test.left.type !== 'Identifier' || !update)
    return undefined;
  const { name } = test.left;
  const step = textOf(scope.script.source, update).replace(/\s/g, '');
  const countsUp = [`${name}++`, `++${name}`, `${name}+=1`, `${name}=${name}+1`].includes(step);
  const isChanged = listNodes(body).some(
    (node) =>
      (node.type === 'UpdateExpression' && boundNames(node.argument).includes(name)) ||
      (node.type === 'AssignmentExpression' && boundNames(node.left).includes(name)),
  );
  if (!countsUp || isChanged || !['<', '<='].includes(test.operator)) return undefined;
  return { name: test.left, end: test.right, includesEnd: test.operator === '<=' };
}

function executeCounting(
  counter: Counter,
  start: JsValue,
  end: JsValue,
  body: AnyNode,
  scope: Scope,
): Exit | undefined {
  const { name } = counter.name;
  function runBody(position: Term): Exit | undefined {
    const inner = scope.child();
    inner.declare(name, position);
    return executeBody(body, inner);
  }
  scope.findOrDeclare(name).value = { kind: 'unknown', reason: `"${name}" is read after its loop` };

  const isFromZero = start.kind === 'constant' && start.value === 0;
  const listNode = isFromZero ? findIndexedList(counter, body, scope) : undefined;
  if (listNode) {
    const list = evaluate(listNode, scope);
    const asIndex = (item: Term): Term => ({ ...item, origin: { kind: 'index', item } });
    const runItems = (): Exit | undefined =>
      loopOver(scope, asList(list), (item) => runBody(asIndex(item)));
    return executeBranches(scope, isOfType(list, TYPE.list), runItems, () => undefined);
  }
  const last = toCode(toNumber(end));
  const stop = counter.includesEnd ? binary(last, '+', literal(1)) : last;
  const range = isFromZero ? call('range', stop) : call('range', toCode(start), stop);
  return loopOver(scope, term(range, TYPE.list, { memberTypes: TYPE.number }), runBody);
}

/** The `list` of `i < list.length`, if the body uses `i` only in `list[i]`. */
function findIndexedList(
  { name, end, includesEnd }: Counter,
  body: AnyNode,
  scope: Scope,
): AnyNode | undefined {
  if (includesEnd || end.type !== 'MemberExpression' || propertyName(end) !== 'length')
    return undefined;
  const { source } = scope.script;
  const item = `${textOf(source, end.object)}[${name.name}]`;
  const others = listNodes(
    body,
    (node) => node.type === 'MemberExpression' && textOf(source, node) === item,
  );
  const isUsedOtherwise = others.some(
    (node) => node.type === 'Identifier' && node.name === name.name,
  );
  return isUsedOtherwise ? undefined : end.object;
}
