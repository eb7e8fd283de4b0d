import type { AnyNode, VariableDeclaration } from 'acorn';
import { FALSE, not, or, TRUE } from '../symbolic/conditions.js';
import { choose, truthy } from '../symbolic/convert.js';
import { Unsupported, unsupported, UnsupportedInLoop } from '../symbolic/unsupported.js';
import { UNDEFINED, type Condition, type JsValue } from '../symbolic/values.js';
import { bindPattern } from './assignments.js';
import { executeBranches, executeSwitch, executeTry } from './branches.js';
import { evaluate } from './expressions.js';
import { executeFor, executeForEach } from './for-loops.js';
import { createFunction } from './functions.js';
import { assign, type Scope } from './scope.js';
import type { Script } from './script.js';
import { textOf } from './syntax.js';
import { findWrites, forgetChanges, mayLeave } from './untranslated.js';
import { executeWait } from './waits.js';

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
    case 'WhileStatement':
    case 'DoWhileStatement':
      executeWait(node, scope);
      return undefined;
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
