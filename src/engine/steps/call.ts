import { asBoolean } from '../../language/convert.js';
import { withSpan } from '../../language/errors.js';
import { evaluate } from '../../language/evaluation/evaluate.js';
import type { Scope } from '../../language/evaluation/scope.js';
import { print } from '../../language/syntax/printer.js';
import type { Expression } from '../../language/syntax/tree.js';
import type { Value } from '../../language/value.js';
import type { Task } from '../../suite/model.js';
import { getInterruption, type ExecutionContext, type StepRunner } from '../execution-context.js';
import { recordError } from '../recording/record-error.js';
import { recordFindings } from '../recording/record-step.js';
import type { StepIdentity } from '../recording/raw-step.js';
import { WarningLog } from '../recording/warning-log.js';
import { pause } from '../scheduling/pause.js';
import type { StepValue } from '../step-value.js';
import { attemptPipeline, attemptRequest, mayRetry, type TaskAttemptResult } from './attempt.js';
import {
  bindArguments,
  bindLetValues,
  createCallContext,
  createConditionScope,
  type TaskContext,
} from './locals.js';
import { runRounds, type RoundResult } from './repeat.js';
import type { ExpectOverride } from './request.js';

export interface TaskCall {
  task: Task;
  /** By position, with a gap where a parameter's default applies. */
  args: readonly (Value | undefined)[];
  override?: ExpectOverride;
  alias?: string;
}

/** Runs a task, with its rounds and retries, and binds its value. Returns whether its sequence may go on. */
export async function callTask(
  call: TaskCall,
  caller: ExecutionContext,
  runStep: StepRunner,
): Promise<boolean> {
  const { task, override } = call;
  const { params, repeat, todo } = task;
  const context = createCallContext(task, caller);
  const identity: StepIdentity = { task: task.id, params, args: call.args };
  try {
    const args = task.arity > 0 ? await bindArguments(task, call.args, context) : [];
    if (task.when && !(await evaluateCondition(task.when, createConditionScope(task, context)))) {
      bindValue(call, undefined, context);
      context.test.lastStepSkipReason = `its condition is false: ${print(task.when)}`;
      return true;
    }

    if (!override) context.test.run.checkedTasks.add(task);
    const passed = repeat
      ? await runRounds(task, repeat, args, context, (roundArgs, roundContext) =>
          runRound(call, roundArgs, roundContext, runStep),
        )
      : (await runAttempts(call, identity, context, runStep)).passed;
    return todo ? recordTodo(task, todo, context) : passed;
  } catch (error) {
    recordError(error, identity, task.span, context);
    return false;
  }
}

async function runRound(
  call: TaskCall,
  args: readonly Value[],
  loop: ExecutionContext,
  runStep: StepRunner,
): Promise<RoundResult> {
  const { task } = call;
  // The first round has its arguments already, and what `when` has read of `let`.
  const isFirst = loop.round === 1;
  const context: TaskContext = { ...loop, locals: new Map(isFirst ? loop.locals : []) };
  if (!isFirst) await bindArguments(task, args, context);
  const identity = { task: task.id, params: task.params, args };
  try {
    return { ...(await runAttempts(call, identity, context, runStep)), context };
  } catch (error) {
    recordError(error, identity, task.span, context);
    return { passed: false, context };
  }
}

/** Every attempt has the same `let`, so that an idempotency key stays the same. */
async function runAttempts(
  call: TaskCall,
  identity: StepIdentity,
  context: TaskContext,
  runStep: StepRunner,
): Promise<TaskAttemptResult> {
  const { task, override } = call;
  const { retry, work } = task;
  if (task.letValues.length > 0) await bindLetValues(task, context);
  for (let number = 1; ; number++) {
    // What an attempt saw before the service was ready is not worth a warning.
    const warnings = retry && new WarningLog();
    const attemptContext = warnings ? { ...context, warn: warnings.add } : context;
    const attempt = { task, context: attemptContext, number };
    const run = (inner: ExecutionContext): Promise<TaskAttemptResult> =>
      work.kind === 'request'
        ? attemptRequest({ task, context: inner, number }, work, identity, override)
        : attemptPipeline({ task, context: inner, number }, work, runStep);
    const result = await (context.tracer?.runAttempt(task, attemptContext, run, override) ??
      run(attemptContext));
    bindValue(call, result.value, context);
    if (result.passed || !retry || !mayRetry(attempt)) {
      warnings?.forwardTo(context.warn);
      return result;
    }
    const delay = retry.delay * retry.backoff ** (number - 1);
    await pause(delay, getInterruption(context));
  }
}

/** Always false. A test that was cut short stays skipped. */
function recordTodo(
  { id }: Task,
  { value, span }: NonNullable<Task['todo']>,
  context: ExecutionContext,
): boolean {
  if (context.test.skipReason !== undefined && !context.isCleanup) return false;
  const finding = { kind: 'todo', passed: false, message: `to do: ${value}`, span };
  return recordFindings({ task: id, label: `${id} (todo)` }, [finding], context);
}

async function evaluateCondition(condition: Expression, scope: Scope): Promise<boolean> {
  try {
    return asBoolean(await evaluate(condition, scope));
  } catch (error) {
    throw withSpan(error, condition.span);
  }
}

function bindValue(call: TaskCall, value: StepValue | undefined, context: ExecutionContext): void {
  context.bindings.own.set(call.task.id, value);
  if (call.alias === undefined) return;
  const hiddenFields = context.test.file.hiddenFields.get(call.alias);
  context.bindings.own.set(call.alias, hiddenFields ? value?.without(hiddenFields) : value);
}
