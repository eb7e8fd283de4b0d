import type { Exchange } from '../../checks/check.js';
import type { Expectation } from '../../checks/expectation.js';
import type { ExecutionContext, StepRunner } from '../../engine/execution-context.js';
import type { StepTracer } from '../../engine/step-tracer.js';
import type { TaskAttemptResult } from '../../engine/steps/attempt.js';
import { Namespace, type Binding, type Scope } from '../../language/evaluation/scope.js';
import type {
  AssertionVerdict,
  EvaluationTracer,
  VolatileCall,
} from '../../language/evaluation/tracer.js';
import type { Expression } from '../../language/syntax/tree.js';
import type { Awaitable, Value } from '../../language/value.js';
import type { PreparedRequest } from '../../protocols/protocol.js';
import { getFileOf } from '../../suite/included-files.js';
import type { Step, Task } from '../../suite/model.js';
import { listBoundNames } from './bound-names.js';
import { Frame, type RecordedCall, type RecordedEntry } from './model.js';
import type { Recording } from './recording.js';

/** Fills in one frame during the real run, and changes nothing about that run. */
export class FrameRecorder implements StepTracer, EvaluationTracer {
  private request?: Pick<RecordedCall, 'rendered' | 'replay'>;

  constructor(
    private readonly frame: Frame,
    private readonly entry: RecordedEntry,
    private readonly recording: Recording,
  ) {}

  async runStep(step: Step, context: ExecutionContext, run: StepRunner): Promise<boolean> {
    const tracer = this.addChild(step, context);
    const { own } = context.bindings;
    const names = listBoundNames(step);
    const before = names.map((name) => (own.has(name) ? own.get(name) : null));
    const passed = await run(step, { ...context, tracer });
    for (const [index, name] of names.entries()) {
      const value = own.get(name);
      if (own.has(name) && value !== before[index]) tracer.frame.bound.push([name, value]);
    }
    tracer.frame.passed = passed;
    return passed;
  }

  async runAttempt(
    task: Task,
    context: ExecutionContext,
    run: (context: ExecutionContext) => Promise<TaskAttemptResult>,
  ): Promise<TaskAttemptResult> {
    // Only the last attempt counts, as a change that lasts would fail them all.
    const earlier = this.frame.children?.get(task);
    if (earlier?.at(-1)?.passed === false) earlier.pop();
    const tracer = this.addChild(task, context);
    const result = await run({ ...context, tracer });
    tracer.frame.passed = result.passed;
    tracer.frame.value = result.value;
    if (!result.passed) tracer.frame.call = undefined;
    return result;
  }

  notePrepared({ request, replay }: PreparedRequest): void {
    this.request = { rendered: { ...request, headers: [...request.headers] }, replay };
  }

  notePassed(exchange: Exchange, checks: Expectation, context: ExecutionContext): void {
    const { frame, entry, request } = this;
    if (!request || 'kind' in frame.key) return;
    const openapi = context.skipsOpenApi
      ? undefined
      : getFileOf(frame.key, context.test.file).openapi;
    frame.call = { task: frame.key, frame, entry, exchange, checks, openapi, ...request };
  }

  wrapScope(scope: Scope): Scope {
    const lookup: Scope['lookup'] = (name) => {
      let found: Awaitable<Binding | undefined>;
      try {
        found = scope.lookup(name);
      } finally {
        this.noteRead(name, found instanceof Namespace ? found : undefined);
      }
      if (found instanceof Promise) return found.then((value) => this.noteExternal(name, value));
      return this.noteExternal(name, found);
    };
    return { ...scope, lookup, tracer: this };
  }

  async callVolatile({ key, args, run }: VolatileCall): Promise<Value> {
    const result = await run();
    this.frame.volatileCalls ??= new Map();
    const calls = this.frame.volatileCalls.get(key);
    if (calls) calls.push({ args, result });
    else this.frame.volatileCalls.set(key, [{ args, result }]);
    return result;
  }

  async checkAssertion<Verdict extends AssertionVerdict>(
    assertion: Expression,
    scope: Scope,
    check: (scope: Scope) => Promise<Verdict>,
  ): Promise<Verdict> {
    const verdict = await check(scope);
    if (!verdict.passed) {
      this.frame.failedAssertions ??= new Set();
      this.frame.failedAssertions.add(assertion);
    } else if (!verdict.skipped) {
      this.recording.assertions.add(assertion);
    }
    return verdict;
  }

  private noteRead(name: string, value: Namespace | undefined): void {
    let frame: Frame | undefined = this.frame;
    for (; frame && !frame.reads.has(name); frame = frame.parent) frame.reads.set(name, value);
  }

  private noteExternal(name: string, value: Binding | undefined): Binding | undefined {
    const { externals } = this.entry;
    if (!(value instanceof Namespace) || externals.has(name)) return value;
    if (this.recording.findOwners(value).length > 0) externals.set(name, value);
    return value;
  }

  private addChild(key: Step | Task, { locals }: ExecutionContext): FrameRecorder {
    const child = new Frame(key, locals, this.frame);
    this.frame.children ??= new Map();
    const siblings = this.frame.children.get(key);
    if (siblings) siblings.push(child);
    else this.frame.children.set(key, [child]);
    return new FrameRecorder(child, this.entry, this.recording);
  }
}
