import type { Namespace } from '../language/evaluation/scope.js';
import { getOwn } from '../language/value.js';
import type { Sessions } from '../protocols/http/sessions.js';
import { maskInPlace } from '../results/masking/mask.js';
import type { StepResult, TestResult } from '../results/model.js';
import type { EntryPoint, SuiteFile, Test } from '../suite/model.js';
import type { ExecutionContext } from './execution-context.js';
import { recordError } from './recording/record-error.js';
import { roundTime } from './recording/round-time.js';
import { createTestResult, decideVerdict } from './recording/test-result.js';
import type { RunState } from './run-state.js';
import { StepBindings } from './step-bindings.js';
import { callTask } from './steps/call.js';
import { runStep } from './steps/run-step.js';
import { TestState, type ExternalLookup } from './test-state.js';

/** A test, a fixture, or set-up or clean-up, about to run. */
export interface PendingEntry {
  entry: EntryPoint | Test;
  role: TestResult['role'];
  sessions: Sessions;
  findExternal: ExternalLookup;
  /** True for clean-up and for a fixture that it needs, which an interruption does not stop. */
  isCleanup?: boolean;
  /** When set, the entry is reported as skipped and does not run. */
  skipReason?: string;
}

export interface FinishedEntry {
  result: TestResult;
  /** The values of its steps. */
  bindings: StepBindings;
  /** The value of its own task. */
  value?: Namespace;
}

/** Runs an entry, again after a failure if `--retries` allows, and emits its events. */
export async function runEntry(
  pending: PendingEntry,
  file: SuiteFile,
  run: RunState,
): Promise<FinishedEntry> {
  const { secrets, onEvent, retries = 0 } = run.settings;
  const { entry, role } = pending;
  const row = 'id' in entry ? entry.row : undefined;
  if (row) secrets.addFromFields(row);
  const result = maskInPlace(createTestResult(pending, file, run.now()), secrets);
  const secretsVersion = secrets.version;
  let bindings = new StepBindings();

  if (pending.skipReason === undefined) {
    if (role === 'test') onEvent({ type: 'test-start', id: result.id, name: result.name });
    for (let retriesUsed = 0; ; retriesUsed++) {
      const test = new TestState(run, file, result.id, row, pending.findExternal);
      bindings = await runOnce(pending, test);
      result.steps = test.steps.sort((a, b) => a.start - b.start);
      Object.assign(result, decideVerdict(test, role));
      const warning = test.guards.findWarning();
      if (warning && role === 'test' && result.status === 'passed') run.warnings.add(warning);

      const isLastRun = retriesUsed >= retries || run.interruption.isTriggered;
      if (isLastRun || !isRetryable(result)) break;
      result.earlierRuns ??= [];
      result.earlierRuns.push({ steps: result.steps });
    }
    if (result.status === 'skipped') restoreLastFailure(result);
    result.duration = roundTime(run.now() - result.start);
  }

  if (secrets.version !== secretsVersion || result.status === 'skipped')
    maskInPlace(result, secrets);
  if (result.status === 'failed') run.hasFailure = true;
  onEvent({ type: 'test', test: result });
  return { result, bindings, value: bindings.find(entry.task.id) };
}

async function runOnce(pending: PendingEntry, test: TestState): Promise<StepBindings> {
  const { entry, sessions, isCleanup = false } = pending;
  const context: ExecutionContext = {
    test,
    bindings: new StepBindings(),
    locals: new Map(),
    vars: entry.task.vars,
    pipelineContext: {},
    sessions,
    limiters: [],
    allowEmpty: false,
    isCleanup,
    predecessors: { ids: [] },
    attemptSteps: [],
    originGuards: [],
    skipsOpenApi: false,
    warn: test.run.warnings.add,
  };
  const { tracer } = test.run.settings;
  if (tracer) await tracer.runEntry(entry, context, (traced) => callEntry(entry, traced));
  else await callEntry(entry, context);
  test.run.stepLog.flush();
  return context.bindings;
}

export async function callEntry(entry: EntryPoint, context: ExecutionContext): Promise<void> {
  const { task, neededFixtures } = entry;
  const { test, isCleanup } = context;
  const { row } = test;
  try {
    for (const id of neededFixtures) await test.findExternal(id, isCleanup);
    const args = row ? task.params.map(({ name }) => getOwn(row, name)) : [];
    await callTask({ task, args }, context, runStep);
  } catch (error) {
    recordError(error, { task: task.id }, task.span, context);
  }
}

/** Set-up may have been half done, and a retry would not remove what a failed clean-up left. */
function isRetryable({ status, role, steps }: TestResult): boolean {
  return status === 'failed' && role !== 'setup' && !steps.some(isFailedCleanup);
}

function isFailedCleanup({ status, cleanup }: StepResult): boolean {
  return status === 'failed' && cleanup === true;
}

/** A retry that was skipped must not hide the failure before it. */
function restoreLastFailure(result: TestResult): void {
  const lastFailure = result.earlierRuns?.pop();
  if (!lastFailure) return;
  result.status = 'failed';
  result.skipReason = undefined;
  result.steps = lastFailure.steps;
  if (result.earlierRuns?.length === 0) delete result.earlierRuns;
}
