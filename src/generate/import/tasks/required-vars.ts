import type { RunContext } from './context.js';
import { createDraft, type TaskDraft } from './draft.js';

/**
 * Makes a task wait for a check of each var that it reads and that may not be set, so that it is
 * not sent with a placeholder. Returns the checks that no earlier task of the run has.
 */
export function requireVars(
  task: TaskDraft,
  { variables, varChecks, ids }: RunContext,
): TaskDraft[] {
  const added: TaskDraft[] = [];
  if (task.conditions.includes('false')) return added;
  for (const code of task.staticReads) {
    const that = variables.statics.conditionsOfBeingSet.get(code);
    if (that === undefined) continue;
    let check = varChecks.get(code);
    if (!check) {
      const name = code.slice('vars.'.length);
      check = createDraft(ids.claim(`${name}_is_set`), true);
      check.assertions.push({ name: `${name} is set in pipeproof.yaml or with --var`, that });
      varChecks.set(code, check);
      added.push(check);
    }
    task.varChecks.push(check);
  }
  return added;
}
