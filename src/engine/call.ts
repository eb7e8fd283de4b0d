import { asBoolean } from '../language/convert.js';
import { placed } from '../language/errors.js';
import { evaluate } from '../language/evaluation/evaluate.js';
import { argumentName, type Bound } from '../language/evaluation/scope.js';
import { preview } from '../language/preview.js';
import { isSensitiveName } from '../language/sensitive.js';
import { print } from '../language/syntax/printer.js';
import type { Value } from '../language/value.js';
import type { StepResult } from '../results/model.js';
import type { RequestWork, Retry, Task } from '../suite/model.js';
import { guarded } from './guarded.js';
import { interruptionOf, scopeOf, type Lane } from './lane.js';
import { hasPassed, record } from './record.js';
import { attemptRequest, type Override } from './request-step.js';
import type { StepValue } from './step-value.js';
import { pause } from './waiting.js';

export interface Call {
  task: Task;
  /** By position, with a gap where a parameter's default applies. */
  args: readonly (Value | undefined)[];
  override?: Override;
  alias?: string;
}

export interface Outcome {
  passed: boolean;
  value?: StepValue;
}

/** Runs the body of a pipeline task. Passed in, because pipelines and calls contain each other. */
export type RunPipeline = (task: Task, lane: Lane) => Promise<Outcome>;

/** Runs a task and binds its result. Returns whether its sequence may go on. */
export async function call(
  { task, args, override, alias }: Call,
  caller: Lane,
  runPipeline: RunPipeline,
): Promise<boolean> {
  const { test, frame } = caller;
  const locals = new Map<string, Bound>();
  const lane: Lane = { ...caller, locals, vars: task.vars };
  const label = labelOf(task, args);
  const bind = (value: StepValue | undefined): void => {
    frame.own.set(task.id, value);
    if (alias !== undefined) frame.own.set(alias, value);
  };
  return guarded({ task: task.id, label, span: task.span }, lane, async () => {
    await bindParameters(locals, task, args, lane);
    if (!(await isWanted(task, lane))) {
      bind(undefined);
      test.lastSkip = `its condition is false: ${print(task.when!)}`;
      return true;
    }
    for (let number = 1; ; number++) {
      const mayRetry = (): boolean =>
        number < (task.retry?.attempts ?? 1) && !interruptionOf(lane).happened && test.skipReason === undefined;
      const round = { task, label, lane, number: task.retry && number, mayRetry };
      const { passed, value } = await (task.work.kind === 'request'
        ? tryRequest(round, task.work, override)
        : tryPipeline(round, runPipeline));
      bind(value);
      if (passed || !mayRetry()) return passed;
      await pause(delayAfter(number, task.retry!), interruptionOf(lane));
    }
  });
}

interface Round {
  task: Task;
  label: string;
  lane: Lane;
  /** Undefined for a task without `retry`. */
  number?: number;
  mayRetry(): boolean;
}

async function tryRequest(
  { task, label, lane, number, mayRetry }: Round,
  work: RequestWork,
  override?: Override,
): Promise<Outcome> {
  const report = await attemptRequest(task, work, lane, override);
  const { value, response } = report;
  const isRetried = !hasPassed(report) && mayRetry();
  if (value && !isRetried) lane.test.run.shapes.add(lane.test.id, task.id, response!.status, response!.body.json);
  return { passed: record({ task: task.id, label, attempt: number, isRetried, ...report }, lane), value };
}

async function tryPipeline({ task, lane, number, mayRetry }: Round, runPipeline: RunPipeline): Promise<Outcome> {
  const steps: StepResult[] = [];
  const outcome = await runPipeline(task, number ? { ...lane, attempts: [...lane.attempts, steps] } : lane);
  const isRetried = !outcome.passed && mayRetry();
  for (const step of steps) {
    step.attempt ??= number;
    // A later attempt does not undo what a failed clean-up left behind.
    if (isRetried && step.status === 'failed' && (lane.isCleanup || !step.cleanup)) step.status = 'retried';
  }
  return outcome;
}

function labelOf({ id, params }: Task, args: Call['args']): string {
  const show = (value: Value, index: number): string =>
    isSensitiveName(params[index]?.name ?? '') ? '***' : preview(value, 40);
  const shown = args.flatMap((value, index) => (value === undefined ? [] : show(value, index)));
  return shown.length > 0 ? `${id}(${shown.join(', ')})` : id;
}

async function bindParameters(locals: Map<string, Bound>, task: Task, args: Call['args'], lane: Lane): Promise<void> {
  for (let index = 0; index < task.arity; index++) {
    const parameter = task.params[index];
    const value = args[index] === undefined ? await parameter!.fallback!(scopeOf(lane)) : args[index]!;
    locals.set(argumentName(index + 1), value);
    if (!parameter) continue;
    locals.set(parameter.name, value);
    lane.test.run.settings.secrets.addFromFields(value, parameter.name);
  }
}

const delayAfter = (attempt: number, { delay, backoff }: Retry): number => delay * backoff ** (attempt - 1);

async function isWanted({ when }: Task, lane: Lane): Promise<boolean> {
  try {
    return !when || asBoolean(await evaluate(when, scopeOf(lane)));
  } catch (error) {
    throw placed(error, when!.span);
  }
}
