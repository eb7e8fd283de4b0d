import { isAnyStatus } from '../../checks/status.js';
import { literalText, type Expression } from '../../language/syntax/tree.js';
import type { CompileContext } from '../compile-context.js';
import type { Task } from '../model.js';
import type { TaskDraft } from '../tasks/draft.js';
import { callsOf } from './call-graph.js';
import type { LinkedTasks } from './link.js';

/** Warns of the tests that any response passes, unless they prepare or clean up for another task. */
export function warnAboutAnyStatus(
  tests: readonly TaskDraft[],
  drafts: readonly TaskDraft[],
  hasOpenApi: (request: Task) => boolean,
  { byId, namesRead }: LinkedTasks,
  context: CompileContext,
): void {
  const unchecked = tests.filter((test) => {
    const request = findUncheckedRequest(test);
    // GraphQL and streams have checks of their own.
    if (!request) return false;
    if (!hasNamedStatus(request) && byId.get(request.id)?.plainMethod === undefined) return false;
    if (request.repeat || (request !== test.task && namesRead.has(request.id))) return false;
    return !hasOpenApi(request) || request.skipsOpenApi || hasNamedStatus(request);
  });
  if (unchecked.length === 0) return;
  const awaited = drafts.flatMap(({ needs, after }) => [...needs, ...after]);
  const called = drafts.flatMap(({ task }) => callsOf(task));
  const used = new Set([
    ...awaited.map(({ value }) => value),
    ...called.map(({ task }) => task.id),
  ]);
  for (const test of unchecked) {
    const { task, after } = test;
    if (namesRead.has(task.id) || used.has(task.id) || after.length > 0 || task.todo) continue;
    const [error, list] = hasNamedStatus(findUncheckedRequest(test))
      ? ['INTERNAL', '[OK, NOT_FOUND]']
      : ['a 500', '[2xx, 404]'];
    const message =
      `"${task.id}" accepts any status and checks nothing else, so it passes on ${error} too; ` +
      `list the statuses that will do, as in ${list}, or call it from "setup" or "teardown"`;
    context.warn('nothing-checked', message, task.span);
  }
}

function hasNamedStatus(task: Task | undefined): boolean {
  return task?.work.kind === 'request' && task.work.statusNames !== undefined;
}

/** The test's only request, if `status: any` is all that is checked of it. */
function findUncheckedRequest({ task, pipeline }: TaskDraft): Task | undefined {
  const { work } = task;
  if (work.kind === 'request') return checksOnlyAnyStatus(task) ? task : undefined;
  if (work.steps.kind !== 'call' || pipeline?.kind === 'as') return undefined;
  if (work.assertions.length > 0 || work.finally || task.repeat) return undefined;
  const callee = work.steps.task;
  if (!work.steps.expect) return checksOnlyAnyStatus(callee) ? callee : undefined;
  const named = pipeline?.kind === 'call' ? pipeline.named : [];
  const expected = named.find(({ name }) => name === 'expect')?.value;
  return expected && isOnlyAnyStatus(expected) ? callee : undefined;
}

function checksOnlyAnyStatus({ work }: Task): boolean {
  const written = work.kind === 'request' ? work.expect.filter(({ node }) => node) : [];
  const [first] = written;
  if (written.length !== 1 || first?.kind !== 'status') return false;
  return first.node?.kind === 'scalar' && isAnyStatus(first.node.value);
}

function isOnlyAnyStatus(expected: Expression): boolean {
  if (expected.kind !== 'map') return isAnyStatus(literalText(expected) ?? null);
  const { entries } = expected;
  return (
    entries.length === 1 &&
    entries.every(({ name, value }) => name === 'status' && isOnlyAnyStatus(value))
  );
}
