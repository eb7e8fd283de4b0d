import { catchAndReport } from '../../fields/field.js';
import type { Located } from '../../fields/scalars.js';
import { preview, truncate } from '../../language/preview.js';
import { isSensitiveName } from '../../language/sensitive.js';
import { getOwn, type Value, type ValueMap } from '../../language/value.js';
import type { CompileContext } from '../compile-context.js';
import { readCases } from '../data/cases.js';
import type { EntryPoint, Task, Test } from '../model.js';
import type { TaskDraft } from '../tasks/draft.js';
import { checkEntryInputs } from './entry-inputs.js';
import type { LinkedTasks } from './link.js';
import type { CaseTable } from './unread-columns.js';

const MAX_NAME_LENGTH = 100;
const MAX_LABEL_FIELDS = 3;
const MAX_FIELD_LENGTH = 30;

/** The tests of one task: itself, or one for each row of its cases. */
export async function buildTests(
  draft: TaskDraft,
  entryPoint: EntryPoint,
  fileTags: readonly Located<string>[],
  linked: LinkedTasks,
  context: CompileContext,
): Promise<{ tests: Test[]; table?: CaseTable }> {
  const { task, cases } = draft;
  const test = {
    id: `${task.span.source.name}::${task.id}`,
    name: task.name,
    tags: [...new Set([...fileTags, ...draft.tags].map(({ value }) => value))],
    ...entryPoint,
  };
  if (!cases) {
    checkEntryInputs(task, undefined, linked, context);
    return { tests: [test] };
  }
  const columns = listColumnsRead(task, linked);
  const rows = await catchAndReport(context, cases, () => readCases(cases, columns, context));
  if (!rows) return { tests: [test] };
  checkEntryInputs(task, rows, linked, context);

  const labelCounts = new Map<string, number>();
  const tests = rows.map(({ values: row }) => {
    const label = makeUnique(formatRowLabel(row), labelCounts);
    return { ...test, id: `${test.id}[${label}]`, name: `${test.name} [${label}]`, row };
  });
  const origin =
    cases.kind === 'scalar' ? context.resolve(cases.snippet.text, cases.span) : cases.span;
  const columnsRead = readsWholeRow(task, linked) ? undefined : columns;
  return { tests, table: { origin, rows, columnsRead } };
}

const readsWholeRow = (task: Task, { flowOf }: LinkedTasks): boolean =>
  flowOf(task).unresolved.some(({ name, field }) => name === 'case' && field === undefined);

function listColumnsRead(task: Task, { flowOf }: LinkedTasks): string[] {
  const caseReads = flowOf(task).unresolved.filter(({ name }) => name === 'case');
  const fields = caseReads.flatMap(({ field }) => field ?? []);
  return [...fields, ...task.params.map(({ name }) => name)];
}

/** Appends ` #2`, ` #3` and so on to a label that is already in `counts`, and records it there. */
function makeUnique(label: string, counts: Map<string, number>): string {
  let count = counts.get(label) ?? 1;
  let unique = label;
  while (counts.has(unique)) {
    count++;
    unique = `${label} #${count}`;
  }
  counts.set(label, count);
  counts.set(unique, 1);
  return unique;
}

/** Uses the row's content and not its position, so that adding a row does not rename the others. */
function formatRowLabel(row: ValueMap): string {
  const name = getOwn(row, 'name') ?? '';
  if (name !== '') return formatCell(name, MAX_NAME_LENGTH);
  return Object.entries(row)
    .filter(([key]) => !isSensitiveName(key))
    .slice(0, MAX_LABEL_FIELDS)
    .map(([key, value]) => `${key}=${formatCell(value, MAX_FIELD_LENGTH)}`)
    .join(', ');
}

function formatCell(value: Value, maxLength: number): string {
  if (typeof value !== 'string' || value === '') return preview(value, maxLength);
  return truncate(value.replace(/\s+/g, ' '), maxLength);
}
