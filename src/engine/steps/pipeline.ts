import type { PipelineWork, Task } from '../../suite/model.js';
import { createScope, type ExecutionContext, type StepRunner } from '../execution-context.js';
import { recordError } from '../recording/record-error.js';
import { recordFindings } from '../recording/record-step.js';
import { DEFAULT_CONCURRENCY, Limiter } from '../scheduling/limiter.js';
import { StepValue } from '../step-value.js';
import { runAssertions } from './assert.js';
import { extractValues } from './extract.js';
import { copyLetValues } from './locals.js';

/** Runs a pipeline's steps, then its `extract` and `assert`, then `finally` whatever happened. */
export async function runPipeline(
  task: Task,
  work: PipelineWork,
  caller: ExecutionContext,
  runStep: StepRunner,
): Promise<{ passed: boolean; value: StepValue }> {
  let context: ExecutionContext = {
    ...caller,
    pipelineContext: { ...caller.pipelineContext, ...work.context },
    limiters: resolveLimiters(task, work, caller),
    allowEmpty: work.allowEmpty,
  };
  if (work.session) {
    context = { ...context, pipelineSession: await work.session(createScope(context)) };
  }
  const value = copyLetValues(task, context, new StepValue(task.id));
  value.firstStepId = context.test.steps.length + 1;

  let passed = await runStep(work.steps, context);
  value.setOrigin(task, context.test, context.predecessors.ids);
  if (passed) {
    passed = await extractAndAssert(task, work.assertions, value, context);
  } else if (context.test.file.namesInAfter.has(task.id)) {
    // A later test may read what the steps got as far as.
    await extractAndAssert(task, [], value, context);
  }
  if (work.finally) {
    const cleanupPassed = await runStep(work.finally, { ...context, isCleanup: true });
    passed &&= cleanupPassed;
  }
  return { passed, value };
}

async function extractAndAssert(
  task: Task,
  assertions: PipelineWork['assertions'],
  value: StepValue,
  context: ExecutionContext,
): Promise<boolean> {
  const identity = { task: task.id };
  try {
    const failures = await extractValues(
      value,
      task,
      createScope(context, value),
      context.test.run,
    );
    if (failures.length > 0) return recordFindings(identity, failures, context);
    if (assertions.length === 0) return true;
    return await runAssertions(assertions, context);
  } catch (error) {
    recordError(error, identity, task.span, context);
    return false;
  }
}

/** The outermost pipeline always has a limiter. A called one adds its own if it sets a limit. */
function resolveLimiters(
  task: Task,
  { concurrency, perSecond }: PipelineWork,
  { limiters, test }: ExecutionContext,
): readonly Limiter[] {
  const hasOwnLimit = concurrency !== undefined || perSecond !== undefined;
  if (limiters.length > 0 && !hasOwnLimit) return limiters;

  let limiter = test.limiters.get(task);
  if (!limiter) {
    const requested = concurrency ?? perSecond ?? DEFAULT_CONCURRENCY;
    limiter = new Limiter(Math.min(requested, perSecond ?? Infinity), perSecond);
    test.limiters.set(task, limiter);
  }
  return [limiter, ...limiters];
}
