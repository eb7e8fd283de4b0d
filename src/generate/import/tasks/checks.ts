import type { Value, ValueMap } from '../../../language/value.js';
import { stringifyJson } from '../../../language/json.js';
import { truncate } from '../../../language/preview.js';
import type { ImportedAction, ImportedCheck } from '../model.js';
import { removeParentheses } from '../templates.js';
import type { TaskContext } from './context.js';
import { addTodo } from './draft.js';
import { removeImplied } from './implied-conditions.js';

type Statuses = readonly (number | string)[];

/** A title that says no more than `status: 200` does. */
const RESTATES_STATUS =
  /^(?:[\s\p{P}=]|\d(?:\d\d|xx)|\b(?:the|a|an|http|response|res|status|code|is|be|should|must|has|have|returns?|eq|equals?|to|of|one|or|ok|created|no content|bad request|not found|unauthorized|forbidden|check|verify|test|expect)\b)*$/iu;
const MAX_TITLE_LENGTH = 80;
const MAX_SCHEMA_COMMENT_LENGTH = 2000;

export const isCheck = (action: ImportedAction): action is ImportedCheck =>
  action.kind === 'assert' || action.kind === 'status' || action.kind === 'schema';

export function addCheck(check: ImportedCheck, context: TaskContext): void {
  const { task, binder } = context;
  const statusTests = context.source.after.flatMap((other) =>
    other.kind === 'status' && !other.when ? [printStatusTest(other.statuses)] : [],
  );
  const when =
    check.when &&
    removeImplied(removeParentheses(binder.bindExpression(check.when).code), statusTests);
  if (check.kind === 'schema') {
    addSchema(check, when, context);
  } else if (check.kind === 'assert') {
    addAssertion(
      removeParentheses(binder.bindExpression(check.that).code),
      check.name,
      when,
      context,
    );
  } else if (
    when === undefined &&
    task.expect.status === undefined &&
    !needsTitle(check, context) &&
    check.statuses.every(isValidStatus)
  ) {
    const [only, second] = check.statuses;
    task.expect.status = only !== undefined && second === undefined ? only : [...check.statuses];
  } else {
    addAssertion(printStatusTest(check.statuses), check.name, when, context);
  }
}

export function addAssertion(
  that: string,
  title: string | undefined,
  when: string | undefined,
  { task, secrets }: TaskContext,
): void {
  const assertion: ValueMap = {};
  if (title?.trim()) assertion.name = secrets.redact(title);
  assertion.that = that;
  if (when !== undefined) assertion.when = when;
  task.assertions.push(Object.keys(assertion).length === 1 ? that : assertion);
}

const isValidStatus = (status: number | string): boolean =>
  /^[1-5](?:\d\d|xx)$/.test(String(status));

/** `status` takes no name, so a title that would be lost makes it an assertion. */
function needsTitle(check: ImportedCheck, { source }: TaskContext): boolean {
  const { name = '' } = check;
  if (name.length <= MAX_TITLE_LENGTH && RESTATES_STATUS.test(name)) return false;
  return !source.after.some((other) => other.kind === 'assert' && other.name === name);
}

function printStatusTest(statuses: Statuses): string {
  const numbers = statuses.filter((status) => /^\d+$/.test(String(status)));
  const classes = statuses.flatMap((status) => /^(\d)xx$/.exec(String(status))?.[1] ?? []);
  const tests = classes.map((digit) => `status >= ${digit}00 and status <= ${digit}99`);
  if (numbers.length === 1) tests.unshift(`status == ${numbers.join()}`);
  else if (numbers.length > 1) tests.unshift(`status in [${numbers.join(', ')}]`);
  return tests.join(' or ') || 'false';
}

function addSchema(
  check: Extract<ImportedCheck, { kind: 'schema' }>,
  when: string | undefined,
  context: TaskContext,
): void {
  const { task, attachments, path } = context;
  if (when !== undefined) {
    const code = truncate(stringifyJson(check.schema), MAX_SCHEMA_COMMENT_LENGTH);
    addTodo(task, {
      reason: `a schema cannot be checked only when ${when}`,
      place: check.place,
      code,
    });
    return;
  }
  const file = attachments.addSchema(task.id, check.schema, path);
  const earlier = task.expect.schema;
  if (earlier === undefined || earlier === file) {
    task.expect.schema = file;
    return;
  }
  const toSchema = (schema: Value): Value =>
    typeof schema === 'string' ? { $ref: schema } : schema;
  task.expect.schema = { allOf: [toSchema(earlier), toSchema(file)] };
}
