import type { Row } from '../data/cases.js';
import type { Context } from '../loading.js';
import type { Task } from '../model.js';
import type { Linked } from './link.js';
import { allowsMissing } from './reads.js';

/** Checks the reads of `case` and `pipeline_context` that reach a task which runs on its own. */
export function checkSurroundings(
  task: Task,
  rows: readonly Row[] | undefined,
  { flowOf, names }: Linked,
  context: Context,
): void {
  const { wants, isBroken } = flowOf(task);
  const mayBeMissing = allowsMissing(wants);
  const alone = `when "${task.name}" runs on its own`;
  for (const want of wants.filter((each) => !mayBeMissing(each))) {
    const { name, field, span } = want;
    if (name === 'pipeline_context') {
      const known = task.work.kind === 'pipeline' ? Object.keys(task.work.context) : [];
      if (known.length > 0) names.reportField(want, () => known, '"pipeline_context" has no');
      else if (!isBroken) context.report('unknown-name', `there is no "pipeline_context" ${alone}`, span);
    } else if (name === 'case' && !rows) {
      context.report('unknown-name', `there is no "case" ${alone}; give it "cases", or "single: false"`, span);
    } else if (name === 'case' && rows && field !== undefined) {
      const lacking = rows.filter(({ values }) => !Object.hasOwn(values, field));
      if (lacking.length === rows.length)
        names.reportField(want, () => Object.keys(rows[0]!.values), 'the cases have no');
      else if (lacking[0])
        context.report('invalid-data', `this case has no "${field}", which "${task.id}" reads`, lacking[0].span);
    }
  }
  if (!rows) return;
  if (task.arity > task.params.length)
    context.report('arguments', 'cases cannot fill !{{n}}; read them as case.name', task.span);
  for (const { name, fallback } of task.params) {
    const lacking = !fallback && rows.find(({ values }) => !Object.hasOwn(values, name));
    if (lacking)
      context.report('invalid-data', `this case has no "${name}", which is a parameter of "${task.id}"`, lacking.span);
  }
}
