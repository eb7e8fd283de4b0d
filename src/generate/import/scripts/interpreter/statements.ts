import type { AnyNode, SwitchStatement, TryStatement, VariableDeclaration } from 'acorn';
import { equals } from '../javascript/equality.js';
import { and, either, FALSE, not, or, TRUE } from '../symbolic/conditions.js';
import { choose, truthy } from '../symbolic/convert.js';
import { Unsupported, UnsupportedInLoop, unsupported } from '../symbolic/unsupported.js';
import { UNDEFINED, type Condition, type JsValue } from '../symbolic/values.js';
import { bindPattern } from './assignments.js';
import { evaluate } from './expressions.js';
import { executeFor, executeForEach } from './for-loops.js';
import { createFunction } from './functions.js';
import { assign, type Scope } from './scope.js';
import { entriesOf, type Script } from './script.js';
import { textOf } from './syntax.js';
import { findWrites, forgetChanges, mayLeave } from './untranslated.js';

/** How a statement may leave its function or loop. Without one, the next statement follows. */
export interface Exit {
  kind: 'return' | 'break' | 'continue';
  when: Condition;
  value: JsValue;
}

const MAY_NOT_RUN = 'it follows a statement that was not translated, which may return early';

/** Leaves by `first`, or else by `second`. */
export function combineExits(first: Exit | undefined, second: Exit | undefined): Exit | undefined {
  if (!first || !second) return first ?? second;
  if (first.kind === 'continue' && second.kind !== 'continue') {
    return unsupported(`the loop has both "continue" and "${second.kind}"`);
  }
  if (first.kind !== second.kind) unsupported(`it has both "${first.kind}" and "${second.kind}"`);
  const value = choose(first.when, first.value, second.value);
  return { kind: first.kind, when: or(first.when, second.when), value };
}

export function executeBlock(statements: readonly AnyNode[], scope: Scope): Exit | undefined {
  for (const node of statements) {
    if (node.type === 'FunctionDeclaration' && node.id) {
      scope.hoist(node.id.name).value = createFunction(node, scope);
    }
  }
  return executeFrom(statements, scope);
}

function executeFrom(statements: readonly AnyNode[], scope: Scope): Exit | undefined {
  for (const [position, statement] of statements.entries()) {
    const exit = executeOrGiveUp(statement, scope);
    if (!exit) continue;
    const rest = statements.slice(position + 1);
    if (exit.value.kind === 'unknown' && exit.value.reason === MAY_NOT_RUN) {
      for (const node of rest) giveUp(node, scope, MAY_NOT_RUN);
      return exit;
    }
    return combineExits(
      exit,
      scope.script.when(not(exit.when), () => executeFrom(rest, scope)),
    );
  }
  return undefined;
}

function giveUp(node: AnyNode, scope: Scope, reason: string): void {
  const { script } = scope;
  if (node.type === 'EmptyStatement' || node.type === 'FunctionDeclaration') return;
  script.line = (node.loc?.start.line ?? 1) - 1;
  const code = textOf(script.source, node);
  const isListed = script.steps.some(
    (step) => step.kind === 'untranslated' && step.line === script.line && step.code === code,
  );
  if (!isListed) script.emit({ kind: 'untranslated', reason, code, ...findWrites(node, scope) });
  forgetChanges(node, scope, reason);
}

/** Reads the callbacks that the script has left for later, and any that those leave. */
export function executeDeferred(script: Script): void {
  for (const { statement, path, work } of script.deferred) {
    if (!statement) continue;
    script.isolate({ path, testName: undefined, isCatching: false }, () =>
      executeOrGiveUp(statement.node, statement.scope, () => void work()),
    );
  }
}

function executeOrGiveUp(
  node: AnyNode,
  scope: Scope,
  work = () => execute(node, scope),
): Exit | undefined {
  const { script } = scope;
  const { path, steps, line, deferred, callDepth, statement } = script;
  script.statement = { node, scope };
  const counts = { steps: steps.length, deferred: deferred.length };
  script.line = (node.loc?.start.line ?? 1) - 1;
  try {
    return work();
  } catch (error) {
    const endsLoop = error instanceof UnsupportedInLoop && script.loops.length > 0;
    if (!(error instanceof Unsupported) || endsLoop) throw error;
    Object.assign(script, { path, callDepth });
    steps.length = counts.steps;
    deferred.length = counts.deferred;
    giveUp(node, scope, error.message);
    if (!mayLeave(node)) return undefined;
    return { kind: 'return', when: TRUE, value: { kind: 'unknown', reason: MAY_NOT_RUN } };
  } finally {
    Object.assign(script, { line, statement });
  }
}

export function executeBody(node: AnyNode | null | undefined, scope: Scope): Exit | undefined {
  if (!node) return undefined;
  return executeBlock(node.type === 'BlockStatement' ? node.body : [node], scope.child());
}

export function execute(node: AnyNode, scope: Scope): Exit | undefined {
  const { script } = scope;
  script.countWork();
  switch (node.type) {
    case 'EmptyStatement':
    case 'FunctionDeclaration':
      return undefined;
    case 'ExpressionStatement':
      evaluate(node.expression, scope);
      return undefined;
    case 'VariableDeclaration':
      declare(node, scope);
      return undefined;
    case 'BlockStatement':
      return executeBody(node, scope);
    case 'IfStatement':
      return executeBranches(
        scope,
        truthy(evaluate(node.test, scope)),
        () => executeBody(node.consequent, scope),
        () => executeBody(node.alternate, scope),
      );
    case 'SwitchStatement':
      return executeSwitch(node, scope.child());
    case 'ReturnStatement': {
      const value = node.argument ? evaluate(node.argument, scope) : UNDEFINED;
      return { kind: 'return', when: TRUE, value };
    }
    case 'BreakStatement':
    case 'ContinueStatement':
      if (node.label) unsupported('it jumps to a label');
      return {
        kind: node.type === 'BreakStatement' ? 'break' : 'continue',
        when: TRUE,
        value: UNDEFINED,
      };
    case 'ThrowStatement':
      script.assert(FALSE, script.testName ?? findMessage(node.argument));
      return undefined;
    case 'TryStatement':
      return executeTry(node, scope);
    case 'ForStatement':
      return executeFor(node, scope.child());
    case 'ForOfStatement':
    case 'ForInStatement':
      return executeForEach(node, scope);
    default:
      return unsupported(`"${/^\w*/.exec(textOf(script.source, node))?.[0]}" has no counterpart`);
  }
}

function findMessage(node: AnyNode | undefined): string | undefined {
  if (node?.type === 'NewExpression') return findMessage(node.arguments[0]);
  return node?.type === 'Literal' ? String(node.value) : undefined;
}

function declare({ kind, declarations }: VariableDeclaration, scope: Scope): void {
  for (const { id, init } of declarations) {
    if (kind === 'var' && !init && id.type === 'Identifier') {
      scope.hoist(id.name);
      continue;
    }
    bindPattern(id, init ? evaluate(init, scope) : UNDEFINED, scope, (name, value) => {
      if (kind === 'var') assign(scope.script, scope.hoist(name), value);
      else scope.declare(name, value);
    });
  }
}

type Branch = () => Exit | undefined;

export function executeBranches(
  scope: Scope,
  condition: Condition,
  then: Branch,
  otherwise: Branch,
): Exit | undefined {
  const first = scope.script.when(condition, then);
  const second = scope.script.when(not(condition), otherwise);
  const exit = first ?? second;
  if (!exit) return undefined;
  const lost = [first, second].find((each) => each?.value.kind === 'unknown');
  if (lost) return lost;
  if (first && second && first.kind !== second.kind) combineExits(first, second);
  const when = either(condition, first?.when ?? FALSE, second?.when ?? FALSE);
  const value = first && second ? choose(condition, first.value, second.value) : exit.value;
  return when === FALSE ? undefined : { kind: exit.kind, when, value };
}

function executeSwitch({ discriminant, cases }: SwitchStatement, scope: Scope): Exit | undefined {
  const subject = evaluate(discriminant, scope);
  const runFrom = (start: number): Exit | undefined => {
    const statements = cases.slice(start).flatMap(({ consequent }) => consequent);
    const exit = start < 0 ? undefined : executeBlock(statements, scope);
    return exit?.kind === 'break' ? undefined : exit;
  };
  const tryCase = (position: number): Exit | undefined => {
    if (position >= cases.length) return runFrom(cases.findIndex(({ test }) => !test));
    const test = cases[position]?.test;
    const condition = test ? equals(subject, evaluate(test, scope)) : FALSE;
    return executeBranches(
      scope,
      condition,
      () => runFrom(position),
      () => tryCase(position + 1),
    );
  };
  return tryCase(0);
}

function executeTry({ block, handler, finalizer }: TryStatement, scope: Scope): Exit | undefined {
  const { script } = scope;
  if (!handler) return combineExits(executeBody(block, scope), executeBody(finalizer, scope));
  const { path, steps } = script;
  const start = steps.length;
  const [exit, succeeds] = script.isolate({ isCatching: true }, () => {
    const result = executeBody(block, scope);
    const caught = entriesOf(script.path, path).filter(({ role }) => role === 'caught');
    return [result, and(...caught.map(({ condition }) => condition))] as const;
  });
  // Whether "catch" is reached depends on every statement.
  const lost = steps.slice(start).find((step) => step.kind === 'untranslated');
  if (lost) unsupported(lost.reason);

  const result = executeBranches(
    scope,
    succeeds,
    () => exit,
    () => {
      const inner = scope.child();
      const error: JsValue = { kind: 'unknown', reason: 'the error that was caught is not kept' };
      if (handler.param?.type === 'Identifier') inner.declare(handler.param.name, error);
      return executeBody(handler.body, inner);
    },
  );
  return combineExits(executeBody(finalizer, scope), result);
}
