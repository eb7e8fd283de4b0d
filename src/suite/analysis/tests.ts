import { reporting } from '../../language/fields/field.js';
import { cut, preview } from '../../language/preview.js';
import { isSensitiveName } from '../../language/sensitive.js';
import { getOwn, type Value, type ValueMap } from '../../language/value.js';
import { readCases, type Row } from '../data/cases.js';
import type { Context } from '../loading.js';
import type { Entry, Task, Test } from '../model.js';
import type { Draft } from '../tasks/draft.js';
import type { Linked } from './link.js';
import { isTested } from './names.js';

/** The tests of one task: itself, or one for each row of its cases. */
export async function testsOf(
  draft: Draft,
  entry: Entry,
  fileTags: readonly string[],
  linked: Linked,
  context: Context,
): Promise<Test[]> {
  const { task, cases } = draft;
  const base = {
    ...entry,
    id: `${task.span.source.name}::${task.id}`,
    name: task.name,
    tags: [...new Set([...fileTags, ...draft.tags])],
  };
  if (!cases) {
    checkSurroundings(task, undefined, linked, context);
    return [base];
  }
  const read = linked.flows
    .of(task)
    .wants.flatMap(({ name, field }) => (name === 'case' && field !== undefined ? [field] : []));
  const rows = await reporting(context, cases, () =>
    readCases(cases, [...read, ...task.params.map(({ name }) => name)], context),
  );
  if (!rows) return [base];
  checkSurroundings(task, rows, linked, context);
  const seen = new Map<string, number>();
  return rows.map(({ values: row }) => {
    const label = labelOf(row);
    const occurrence = (seen.get(label) ?? 0) + 1;
    seen.set(label, occurrence);
    const suffix = `[${label}${occurrence > 1 ? ` #${occurrence}` : ''}]`;
    return { ...base, id: base.id + suffix, name: `${base.name} ${suffix}`, row };
  });
}

/** By its content and not its position, so that adding a row does not rename the others. */
function labelOf(row: ValueMap): string {
  const show = (value: Value, limit: number): string =>
    typeof value === 'string' && value !== '' ? cut(value.replace(/\s+/g, ' '), limit) : preview(value, limit);
  const name = getOwn(row, 'name');
  if (name !== undefined && name !== '') return show(name, 100);
  const fields = Object.entries(row).filter(([key]) => !isSensitiveName(key));
  return fields
    .slice(0, 3)
    .map(([key, value]) => `${key}=${show(value, 30)}`)
    .join(', ');
}

/** Checks the reads of `case` and `pipeline_context` that reach a task which runs on its own. */
export function checkSurroundings(
  task: Task,
  rows: readonly Row[] | undefined,
  { flows, names }: Linked,
  context: Context,
): void {
  const { wants } = flows.of(task);
  const alone = `when "${task.id}" runs on its own`;
  for (const want of wants) {
    const { name, field, span } = want;
    if (want.guarded || isTested(want, wants)) continue;
    if (name === 'pipeline_context') {
      const known = task.work.kind === 'pipeline' ? Object.keys(task.work.context) : [];
      if (known.length > 0) names.checkField(want, known, '"pipeline_context" has no');
      else context.report('unknown-name', `there is no "pipeline_context" ${alone}`, span);
    } else if (name === 'case' && !rows)
      context.report('unknown-name', `there is no "case" ${alone}; give it "cases", or "single: false"`, span);
    else if (name === 'case' && field !== undefined) {
      const lacking = rows!.filter(({ values }) => !Object.hasOwn(values, field));
      if (lacking.length === rows!.length) names.checkField(want, Object.keys(rows![0]!.values), 'the cases have no');
      else if (lacking[0])
        context.report('invalid-data', `this case has no "${field}", which "${task.id}" reads`, lacking[0].span);
    }
  }
  if (rows && task.arity > task.params.length)
    context.report('arguments', 'cases cannot fill !{{n}}; read them as case.name', task.span);
  for (const { name, fallback } of rows ? task.params : []) {
    const lacking = !fallback && rows!.find(({ values }) => !Object.hasOwn(values, name));
    if (lacking)
      context.report('invalid-data', `this case has no "${name}", which is a parameter of "${task.id}"`, lacking.span);
  }
}
