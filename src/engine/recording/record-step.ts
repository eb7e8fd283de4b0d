import type { NamedFinding } from '../../checks/expectation.js';
import type { StepResult } from '../../results/model.js';
import type { Task } from '../../suite/model.js';
import type { ExecutionContext } from '../execution-context.js';
import { traceOperands } from '../operands/trace-operands.js';
import { roundTime } from './round-time.js';
import { hasPassed, type StepIdentity, type StepReport } from './raw-step.js';

/** Adds a finished step to its test. Returns whether it passed. */
export function recordStep(
  report: StepReport,
  context: ExecutionContext,
  requestTask?: Task,
): boolean {
  const { test, tracer } = context;
  if (tracer?.recordStep) return tracer.recordStep(report);
  const { stepLog, settings } = test.run;
  const status = decideStepStatus(report);
  if (status === 'failed') traceOperands(report, context, requestTask);
  // The step log fills in the label, the checks and the exchange later.
  const step: StepResult = {
    id: test.steps.length + 1,
    task: report.identity.task,
    label: '',
    status,
    start: roundTime(report.start),
    duration: roundTime(report.duration),
    after: context.predecessors.ids,
    checks: [],
    request: undefined,
    response: undefined,
    abridged: undefined,
  };
  if (report.attempt !== undefined) step.attempt = report.attempt;
  if (context.isCleanup) step.cleanup = true;
  report.round = context.round;

  test.steps.push(step);
  test.guards.note(step, report);
  for (const steps of context.attemptSteps) steps.push(step);
  context.predecessors.ids = [step.id];

  const isFirstFailure = status === 'failed' && !test.hasFailedStep;
  stepLog.add({ step, report, testId: test.id, isFirstFailure });
  if (isFirstFailure) test.hasFailedStep = true;

  if (settings.verbose) {
    stepLog.flush();
    settings.onEvent({ type: 'step', test: test.id, step });
  }
  return status === 'passed';
}

/** Records a step that sends nothing and takes no time. Returns whether it passed. */
export function recordFindings(
  identity: StepIdentity,
  findings: NamedFinding[],
  context: ExecutionContext,
): boolean {
  return recordStep({ identity, start: context.test.run.now(), duration: 0, findings }, context);
}

function decideStepStatus(report: StepReport): StepResult['status'] {
  if (hasPassed(report)) return 'passed';
  return report.isRetried ? 'retried' : 'failed';
}
