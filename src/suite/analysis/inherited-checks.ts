import { expectation, type Expectation, type NamedCheck } from '../../checks/expectation.js';
import { childOf, unexpectedValue, type Node } from '../../fields/node.js';
import type { CompileContext } from '../compile-context.js';
import type { Task } from '../model.js';

/** Two of these could not both hold, so the call's wins. */
const REPLACED_CHECKS = ['status', 'max_duration'];

/** The checks of a call's `expect=`, with those of its task if it has `inherit: true`. */
export async function readCallChecks(
  node: Node,
  { work }: Task,
  context: CompileContext,
): Promise<Expectation> {
  const field = expectation(undefined, work.kind === 'request' ? work.statusNames : undefined);
  if (node.kind !== 'map' || work.kind !== 'request') return field.read(node, context);
  const entries = new Map(node.entries);
  entries.delete('inherit');
  const own = await field.read({ ...node, entries }, context);

  const inheritNode = childOf(node, 'inherit');
  if (!inheritNode) {
    // A call that names a status asks for another response, and `{}` asks for no checks.
    if (entries.size > 0 && !entries.has('status'))
      warnAboutDroppedChecks(work.expect, node, own, context);
    return own;
  }
  const inherits = inheritNode.kind === 'scalar' ? inheritNode.value : undefined;
  if (typeof inherits !== 'boolean')
    context.reportError(unexpectedValue('true or false', inheritNode));
  return inherits === true ? addInheritedChecks(work.expect, own) : own;
}

function isWritten(kind: string, checks: Expectation): boolean {
  return checks.some((check) => check.kind === kind && check.node !== undefined);
}

function addInheritedChecks(taskChecks: Expectation, own: Expectation): Expectation {
  const isReplaced = ({ kind }: NamedCheck): boolean => {
    // The check for GraphQL errors goes with the body that may expect them.
    if (kind === 'graphql') return isWritten('body', own) && !isWritten('body', taskChecks);
    return REPLACED_CHECKS.includes(kind) && isWritten(kind, own);
  };
  const inherited = taskChecks.filter((check) => !isReplaced(check));
  const added = own.filter((check) => check.node !== undefined || isReplaced(check));
  return [...inherited.map((check) => ({ ...check, isInherited: true })), ...added];
}

function warnAboutDroppedChecks(
  taskChecks: Expectation,
  { span }: Node,
  own: Expectation,
  context: CompileContext,
): void {
  const dropped = taskChecks.filter(({ kind, node }) => node && !isWritten(kind, own));
  if (dropped.length === 0) return;
  const names = dropped.map(({ kind }) => `"${kind}"`).join(' and ');
  const message =
    `this replaces the task's "expect", and so drops its ${names}; ` +
    `add "inherit: true" to keep the task's checks, or "inherit: false" to drop them`;
  context.warn('nothing-checked', message, span);
}
