import type { StepResult } from '../../results/model.js';
import type { PipelineWork, RequestWork, Task } from '../../suite/model.js';
import { getInterruption, type ExecutionContext, type StepRunner } from '../execution-context.js';
import { recordStep } from '../recording/record-step.js';
import { hasPassed, type StepIdentity, type StepReport } from '../recording/raw-step.js';
import type { StepValue } from '../step-value.js';
import { runPipeline } from './pipeline.js';
import { runRequest, type ExpectOverride } from './request.js';

interface TaskAttempt {
  task: Task;
  context: ExecutionContext;
  /** From 1. */
  number: number;
}

export interface TaskAttemptResult {
  passed: boolean;
  value?: StepValue;
}

export function mayRetry({ task, context, number }: TaskAttempt): boolean {
  const maxAttempts = task.retry?.attempts ?? 1;
  if (number >= maxAttempts) return false;
  return !getInterruption(context).isTriggered && context.test.skipReason === undefined;
}

export async function attemptRequest(
  attempt: TaskAttempt,
  work: RequestWork,
  identity: StepIdentity,
  override?: ExpectOverride,
): Promise<TaskAttemptResult> {
  const { task, context, number } = attempt;
  const report: StepReport = {
    identity,
    start: context.test.run.now(),
    duration: 0,
    findings: [],
    attempt: task.retry ? number : undefined,
  };
  const value = await runRequest(task, work, report, context, override);
  report.isRetried = mayRetry(attempt) && !hasPassed(report);
  const passed = recordStep(report, context, task);
  if (value) {
    value.setOrigin(task, context.test, context.predecessors.ids);
    value.prepared = report.prepared;
  }
  return { passed, value };
}

export async function attemptPipeline(
  attempt: TaskAttempt,
  work: PipelineWork,
  runStep: StepRunner,
): Promise<TaskAttemptResult> {
  const { task, context, number } = attempt;
  const steps: StepResult[] = [];
  const attemptContext = task.retry
    ? { ...context, attemptSteps: [...context.attemptSteps, steps] }
    : context;
  const result = await runPipeline(task, work, attemptContext, runStep);

  const isRetried = !result.passed && mayRetry(attempt);
  for (const step of steps) {
    step.attempt ??= number;
    // A failed clean-up stays failed: a later attempt does not remove what it left behind.
    const isOwnCleanup = step.cleanup && !context.isCleanup;
    if (isRetried && step.status === 'failed' && !isOwnCleanup) step.status = 'retried';
  }
  return result;
}
