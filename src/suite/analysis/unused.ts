import { argumentName } from '../../language/evaluation/scope.js';
import type { Context } from '../loading.js';
import type { Parameter, Task } from '../model.js';
import type { Draft } from '../tasks/draft.js';
import { withCallees } from './calls.js';
import type { Linked } from './link.js';
import { looksLikeTest } from './roles.js';

export interface Usage {
  task: Task;
  isUsed: boolean;
}

/** Tells of tasks that never run and parameters that are never read. Imported tests may be used by another file. */
export function findUnused(
  drafts: readonly Draft[],
  entries: readonly Task[],
  linked: Linked,
  context: Context,
): Usage[] {
  const used = withCallees(entries);
  for (const draft of drafts) {
    const { task, isImported } = draft;
    const isIdle = !used.has(task) && !isImported;
    if (isIdle)
      context.warn(
        'unused-task',
        `"${task.id}" never runs: it is not a test, and no test calls or reads it`,
        task.span,
      );
    for (const { name, span, fallback } of unreadParameters(draft, linked)) {
      // In Python's requests and in axios `params` is the query, and here that slip would keep a test from running.
      const isQuery = fallback !== undefined && task.work.kind === 'request';
      const advice = isQuery ? '; a query string goes under "query"' : `; to use it in a request, write {{ ${name} }}`;
      context[isQuery && isIdle ? 'report' : 'warn'](
        'arguments',
        `the parameter "${name}" is never read${advice}`,
        span,
      );
    }
  }
  return drafts
    .filter((draft) => draft.isImported && looksLikeTest(draft))
    .map(({ task }) => ({ task, isUsed: used.has(task) }));
}

function unreadParameters(draft: Draft, { readsOf }: Linked): Parameter[] {
  const { params } = draft.task;
  const read = new Set(params.length > 0 ? readsOf(draft).map(({ name }) => name) : []);
  return params.filter(({ name }, index) => !read.has(name) && !read.has(argumentName(index + 1)));
}
