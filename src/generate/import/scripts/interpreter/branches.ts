// `if`, `switch` and `try`.
import type { SwitchStatement, TryStatement } from 'acorn';
import { equals } from '../javascript/equality.js';
import { and, either, FALSE, not } from '../symbolic/conditions.js';
import { choose } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import type { Condition, JsValue } from '../symbolic/values.js';
import { evaluate } from './expressions.js';
import { entriesOf } from './paths.js';
import type { Scope } from './scope.js';
import { combineExits, executeBlock, executeBody, type Exit } from './statements.js';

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

export function executeSwitch(
  { discriminant, cases }: SwitchStatement,
  scope: Scope,
): Exit | undefined {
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

export function executeTry(
  { block, handler, finalizer }: TryStatement,
  scope: Scope,
): Exit | undefined {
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
