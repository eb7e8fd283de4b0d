import type { Context } from '../loading.js';
import { callsIn, type Task } from '../model.js';
import type { Draft } from '../tasks/draft.js';
import { withCallees } from './calls.js';

export const needsArguments = ({ params, arity }: Task): boolean =>
  arity > params.length || params.some(({ fallback }) => !fallback);

/** Whether a task is a test, as far as its own keys tell. */
export const looksLikeTest = ({ task, single, cases }: Draft): boolean =>
  cases !== undefined || (single ?? task.arity === 0);

/** The tasks that run on their own as tests. Unless it says so, none does that set-up or clean-up calls. */
export function testsAmong(drafts: readonly Draft[], hooks: readonly Task[], context: Context): Draft[] {
  const inFinally = drafts.flatMap(({ task: { work } }) => (work.kind === 'pipeline' ? callsIn(work.finally) : []));
  const helpers = withCallees([...hooks, ...inFinally.map(({ task }) => task)]);
  return drafts.filter((draft) => {
    const { task, single, cases, isImported } = draft;
    if (isImported) return false;
    if (cases && single === false)
      context.report('conflicting-keys', 'a task with "cases" is a test, so it cannot be "single: false"', task.span);
    if (single && !cases && needsArguments(task)) {
      const message = `"${task.id}" takes arguments, so it cannot run on its own; call it, or give each a default`;
      context.report('arguments', message, task.span);
    }
    return looksLikeTest(draft) && (single === true || !helpers.has(task));
  });
}
