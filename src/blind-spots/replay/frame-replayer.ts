import type { Finding } from '../../checks/check.js';
import { createScope, type ExecutionContext } from '../../engine/execution-context.js';
import type { StepRunner } from '../../engine/execution-context.js';
import type { StepReport } from '../../engine/recording/raw-step.js';
import { recordError } from '../../engine/recording/record-error.js';
import type { StepTracer } from '../../engine/step-tracer.js';
import type { TaskAttemptResult } from '../../engine/steps/attempt.js';
import type { ExpectOverride } from '../../engine/steps/request.js';
import { toMilliseconds } from '../../language/convert.js';
import { evaluate } from '../../language/evaluation/evaluate.js';
import type { Scope } from '../../language/evaluation/scope.js';
import type {
  AssertionVerdict,
  EvaluationTracer,
  VolatileCall,
} from '../../language/evaluation/tracer.js';
import type { Expression } from '../../language/syntax/tree.js';
import type { Awaitable, Value } from '../../language/value.js';
import type { Step, Task } from '../../suite/model.js';
import { listBoundNames } from '../recording/bound-names.js';
import type { Frame } from '../recording/model.js';
import { isFailure, isUnknown, judgeFindings, type Outcome } from './outcome.js';
import { replayRequest } from './replay-request.js';
import { haveSameEntries, reuseIfSame } from './same-values.js';
import type { Differences, Trial } from './trial.js';
import { VolatileReplay } from './volatile-replay.js';

/**
 * Takes the engine through one frame again. Steps that read nothing new get their recorded values,
 * and requests their recorded responses. A step that the run never reached has no frame.
 */
export class FrameReplayer implements StepTracer, EvaluationTracer {
  private unknownReads = 0;
  private childCounts?: Map<Step | Task, number>;
  private volatileReplay?: VolatileReplay;

  constructor(
    readonly frame: Frame | undefined,
    readonly trial: Trial,
    readonly differences: Differences,
    /** True if its arguments or items came from a response that might have been any. */
    private readonly hasUnknownInput = false,
  ) {}

  runStep(step: Step, context: ExecutionContext, run: StepRunner): Promise<boolean> {
    return Promise.resolve(this.skipOrRun(step, context, run));
  }

  async runAttempt(
    task: Task,
    context: ExecutionContext,
    run: (context: ExecutionContext) => Promise<TaskAttemptResult>,
    override?: ExpectOverride,
  ): Promise<TaskAttemptResult> {
    const tracer = this.createChild(this.takeChildFrame(task));
    const { work } = task;
    let result: TaskAttemptResult;
    if (work.kind === 'request') {
      result = await replayRequest(task, work, tracer, { ...context, tracer }, override);
    } else {
      const { passed, value } = await run({ ...context, tracer });
      result = { passed, value: value && reuseIfSame(value, tracer.frame?.value) };
    }
    if (result.value !== tracer.frame?.value) this.differences.changedNames.add(task.id);
    if (this.differences.hasSentOther) {
      this.differences.unknownNames.add(task.id);
      // `repeat` reads the value without its name.
      this.unknownReads++;
    }
    return result;
  }

  wrapScope(scope: Scope): Scope {
    const lookup: Scope['lookup'] = (name) => {
      if (this.differences.unknownNames.has(name)) this.unknownReads++;
      return scope.lookup(name);
    };
    return { ...scope, lookup, tracer: this };
  }

  callVolatile(call: VolatileCall): Awaitable<Value> {
    this.volatileReplay ??= new VolatileReplay(this.frame);
    return this.volatileReplay.call(call);
  }

  async checkAssertion<Verdict extends AssertionVerdict>(
    assertion: Expression,
    scope: Scope,
    check: (scope: Scope) => Promise<Verdict>,
    guard?: Expression,
  ): Promise<Verdict> {
    const { trial } = this;
    const { probe } = trial;
    if (guard) trial.hasGuard = true;
    const isProbed = probe?.assertion === assertion;
    const readsBefore = this.unknownReads;
    const verdict = await (isProbed ? probe.watch(scope, check) : check(scope));
    if (this.frame?.failedAssertions?.has(assertion)) return { ...verdict, passed: false };
    const hasFailed = !verdict.passed || trial.assertions.get(assertion) === true;
    trial.assertions.set(assertion, hasFailed);
    if (verdict.passed) return verdict;

    const restsOnUnknown = this.hasUnknownInput || this.unknownReads > readsBefore;
    if (isProbed) trial.note('caught');
    else if (!probe && !restsOnUnknown) trial.note(isUnknown(verdict) ? 'unknown' : 'caught');
    return { ...verdict, passed: true };
  }

  recordStep({ findings }: StepReport): boolean {
    this.judge(findings, 'broken');
    return findings.every(({ passed }) => passed);
  }

  /** Notes what the findings prove. Returns whether the test goes on. */
  judge(findings: readonly Finding[], failure: Outcome): boolean {
    return this.note(judgeFindings(findings, failure));
  }

  note(outcome: Outcome): boolean {
    const isDoubtful = this.hasUnknownInput || this.unknownReads > 0;
    if (isDoubtful || this.trial.probe || this.frame?.passed === false) return true;
    this.trial.note(outcome);
    if (isFailure(outcome)) this.differences.hasFailed = true;
    return !isFailure(outcome);
  }

  private skipOrRun(step: Step, context: ExecutionContext, run: StepRunner): Awaitable<boolean> {
    if (this.trial.isOver) return false;
    const frame = this.takeChildFrame(step);
    if (!frame || this.readsAnythingNew(frame, context)) {
      return this.createChild(frame).runAgain(step, context, run);
    }
    const { hasSentOther, unknownNames } = this.differences;
    for (const [name, value] of frame.bound) {
      context.bindings.own.set(name, value);
      if (hasSentOther) unknownNames.add(name);
    }
    return frame.passed;
  }

  private readsAnythingNew(frame: Frame, { locals, bindings }: ExecutionContext): boolean {
    if (this.trial.enclosingFrames.has(frame)) return true;
    for (const name of this.differences.changedNames) {
      if (!frame.reads.has(name)) continue;
      // A later call of the same task may have put the recorded value back.
      const recorded = frame.reads.get(name);
      if (!recorded || recorded !== bindings.find(name)) return true;
    }
    return !haveSameEntries(locals, frame.locals);
  }

  private async runAgain(step: Step, outer: ExecutionContext, run: StepRunner): Promise<boolean> {
    const context = { ...outer, tracer: this };
    // The steps of a sequence note their own differences, and a long one has thousands of names.
    if (step.kind === 'sequence') return this.runSequence(step.steps, context, run);
    if (!this.frame || !this.trial.enclosingFrames.has(this.frame)) this.trial.readers.add(step);
    const { own } = context.bindings;
    const { changedNames, unknownNames } = this.differences;
    const expected = new Map(listBoundNames(step).map((name) => [name, own.get(name)]));
    for (const [name, value] of this.frame?.bound ?? []) expected.set(name, value);

    const passed = await (step.kind === 'sleep' ? skipSleep(step, context) : run(step, context));
    for (const [name, value] of expected) {
      if (own.get(name) !== value) changedNames.add(name);
    }
    if (step.kind === 'call' && step.alias && this.differences.hasSentOther) {
      unknownNames.add(step.alias);
    }
    // After a failure that proves nothing, the steps that follow may still prove something.
    return passed || (!this.differences.hasFailed && this.frame?.passed !== false);
  }

  private async runSequence(
    steps: readonly Step[],
    context: ExecutionContext,
    run: StepRunner,
  ): Promise<boolean> {
    for (const step of steps) {
      const passed = this.skipOrRun(step, context, run);
      if (passed !== true && !(await passed)) return false;
    }
    return true;
  }

  private takeChildFrame(key: Step | Task): Frame | undefined {
    const frames = this.frame?.children?.get(key);
    const isRepeatable = !(this.frame && 'steps' in this.frame.key);
    if (!frames || !isRepeatable) return frames?.[0];
    this.childCounts ??= new Map();
    const index = this.childCounts.get(key) ?? 0;
    this.childCounts.set(key, index + 1);
    return frames[index];
  }

  private createChild(frame: Frame | undefined): FrameReplayer {
    const hasUnknownInput = this.hasUnknownInput || this.unknownReads > 0;
    return new FrameReplayer(frame, this.trial, this.differences, hasUnknownInput);
  }
}

async function skipSleep(
  { duration, span }: Extract<Step, { kind: 'sleep' }>,
  context: ExecutionContext,
): Promise<boolean> {
  try {
    toMilliseconds(await evaluate(duration, createScope(context)));
    return true;
  } catch (error) {
    recordError(error, { task: 'sleep' }, span, context);
    return false;
  }
}
