import type { Exchange } from '../checks/check.js';
import type { Expectation } from '../checks/expectation.js';
import type { Scope } from '../language/evaluation/scope.js';
import type { PreparedRequest } from '../protocols/protocol.js';
import type { RunData } from '../results/verdict.js';
import type { EntryPoint, Step, Task } from '../suite/model.js';
import type { ExecutionContext, StepRunner } from './execution-context.js';
import type { StepReport } from './recording/raw-step.js';
import type { RunState } from './run-state.js';
import type { TaskAttemptResult } from './steps/attempt.js';
import type { ExpectOverride } from './steps/request.js';

type Work<Result> = (context: ExecutionContext) => Promise<Result>;

/** How `--blind-spots` takes part in a run. */
export interface RunTracer {
  /** Wraps one run of a test, a fixture, or set-up or clean-up. */
  runEntry(entry: EntryPoint, context: ExecutionContext, run: Work<unknown>): Promise<void>;
  /** What it adds to the results must be masked. */
  afterTests(run: RunState): Promise<Pick<RunData, 'blindSpots' | 'gates'>>;
}

/** Records a step, or replays it. It gives each step inside it a tracer of its own. */
export interface StepTracer {
  runStep(step: Step, context: ExecutionContext, run: StepRunner): Promise<boolean>;
  runAttempt(
    task: Task,
    context: ExecutionContext,
    run: Work<TaskAttemptResult>,
    override?: ExpectOverride,
  ): Promise<TaskAttemptResult>;
  wrapScope(scope: Scope): Scope;
  /** Called before the request is sent, which may change it. */
  notePrepared?(prepared: PreparedRequest): void;
  notePassed?(exchange: Exchange, checks: Expectation, context: ExecutionContext): void;
  /** Takes the place of adding a step to its test. Returns whether it passed. */
  recordStep?(report: StepReport): boolean;
}
