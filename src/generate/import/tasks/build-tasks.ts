import type {
  ImportedAction,
  ImportedExpression,
  ImportedRequest,
  ScriptRequest,
} from '../model.js';
import { removeParentheses } from '../templates.js';
import { toIdentifier } from '../unique-names.js';
import { Binder } from '../variables/binder.js';
import { addCheck, isCheck } from './checks.js';
import type { RunContext, TaskContext } from './context.js';
import { addTodo, createDraft, type TaskDraft } from './draft.js';
import { isHeader } from './headers.js';
import { printRequest, type HeaderEdit } from './request.js';
import { requireVars } from './required-vars.js';
import { detachFromResponse, addTodoIfAwaited } from './script-requests.js';
import { addWrite } from './writes.js';

/** The test for a request, among the tasks that its scripts need, in the order in which they run. */
export function buildTasks(
  source: ImportedRequest,
  run: RunContext,
  when?: ImportedExpression,
): TaskDraft[] {
  const { secrets } = run;
  const task = createDraft(claimId(secrets.redact(source.name) || source.method, run));
  if (source.name.trim()) task.name = secrets.redact(source.name);
  if (source.description?.trim()) task.description = secrets.redact(source.description.trim());
  task.tags = source.tags?.flatMap((tag) => tag.replaceAll(',', ' ').trim() || []);
  const context = {
    ...run,
    task,
    source,
    binder: new Binder(task, source.place, run.variables, secrets),
  };
  if (when) task.conditions.push(context.binder.bindExpression(when).code);

  const edits: HeaderEdit[] = [];
  const earlier = addActionsBefore(context, edits);
  task.pauses = run.pauses.splice(0);
  task.request = printRequest(context, edits);
  // Whatever is wrong so far may change the request, and so the response.
  const unfinished = context.binder.unfinished;
  const later = addActionsAfter(context, unfinished);

  const checksStatus = source.after.some((action) => action.kind === 'status' && !action.when);
  if (run.collection.acceptsAnyStatus || checksStatus) task.expect.status ??= 'any';
  return [...requireVars(task, run), ...earlier, task, ...later];
}

function claimId(name: string, { ids, valueNames }: RunContext): string {
  const base = toIdentifier(name, 'request');
  let id = ids.claim(base);
  while (valueNames.has(id)) id = ids.claim(base);
  return id;
}

function addActionsBefore(context: TaskContext, edits: HeaderEdit[]): TaskDraft[] {
  const { task, source, binder } = context;
  const tasks: TaskDraft[] = [];
  // A script's request runs first, so what is set before it cannot be under this task's `let`.
  const lastRequest = source.before.findLastIndex(({ kind }) => kind === 'request');
  let helper: TaskContext | undefined;
  for (const [index, action] of source.before.entries()) {
    if (action.kind === 'set') {
      if (index < lastRequest && !helper) {
        helper = createHelper(`${task.id}_values`, context);
        tasks.push(helper.task);
      }
      const { unfinished } = binder;
      addWrite(action, 'lets', helper ?? context);
      binder.unfinished = unfinished;
    } else if (action.kind === 'request') {
      helper = undefined;
      tasks.push(...buildScriptRequest(action, context));
    } else if (action.kind === 'skip') {
      task.conditions.push(
        action.when ? `not ${binder.bindExpression(action.when).code}` : 'false',
      );
    } else if (action.kind === 'set-header') {
      edits.push(bindHeaderEdit(action, context));
    } else {
      tasks.push(...addOtherAction(action, context));
    }
  }
  return tasks;
}

function addActionsAfter(context: TaskContext, unfinished: TaskDraft | undefined): TaskDraft[] {
  const { source } = context;
  const later: (() => TaskDraft[])[] = [];
  for (const [index, action] of source.after.entries()) {
    if (action.kind === 'set') {
      addWrite(action, 'extractions', context, unfinished);
    } else if (action.kind === 'request') {
      const rest = source.after.slice(index + 1);
      addTodoIfAwaited(action, rest, context);
      const detached = detachFromResponse(action, rest, context, unfinished);
      later.push(() => buildScriptRequest(detached, context));
    } else if (action.kind === 'sleep') {
      later.push(() => addOtherAction(action, context));
    } else {
      addOtherAction(action, context);
    }
  }
  return later.flatMap((build) => build());
}

function addOtherAction(action: ImportedAction, context: TaskContext): TaskDraft[] {
  const { task, variables, pauses } = context;
  if (isCheck(action)) addCheck(action, context);
  if (action.kind === 'untranslated') {
    addTodo(task, action);
    variables.noteUnknownWrites(action, task);
  }
  if (action.kind !== 'sleep') return [];
  const pause = createHelper(`${task.id}_pause`, context).task;
  pause.milliseconds = Math.max(0, Math.round(action.milliseconds));
  pauses.push(pause);
  return [pause];
}

function createHelper(name: string, context: TaskContext): TaskContext {
  const { source, variables, secrets } = context;
  const task = createDraft(claimId(name, context), true);
  return {
    ...context,
    task,
    binder: new Binder(task, source.place, variables, secrets, context.task),
  };
}

function buildScriptRequest({ request, when }: ScriptRequest, context: TaskContext): TaskDraft[] {
  const { source } = context;
  const name = [source.name, request.name || 'request of its script'].filter(Boolean).join(': ');
  return buildTasks({ ...request, name, tags: source.tags }, context, when);
}

function bindHeaderEdit(
  action: Extract<ImportedAction, { kind: 'set-header' }>,
  { binder, task }: TaskContext,
): HeaderEdit {
  const value = action.value && binder.bindText(action.value);
  if (action.when) {
    const reason = `a script changes the header "${action.name}" only when ${removeParentheses(binder.bindExpression(action.when).code)}`;
    addTodo(task, { reason, place: action.place });
  }
  return (headers) => {
    const others = headers.filter((header) => !isHeader(header, action.name));
    return value ? [...others, { name: [action.name], value }] : others;
  };
}
