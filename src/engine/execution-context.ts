import { UserError, type Warn } from '../language/errors.js';
import { SELF, type Binding, type Scope } from '../language/evaluation/scope.js';
import type { Awaitable, ValueMap } from '../language/value.js';
import type { Interruption } from '../protocols/deadline.js';
import type { Session, Sessions } from '../protocols/http/sessions.js';
import type { StepResult } from '../results/model.js';
import type { Step, Task } from '../suite/model.js';
import type { Limiter } from './scheduling/limiter.js';
import type { StepBindings } from './step-bindings.js';
import type { StepTracer } from './step-tracer.js';
import type { StepValue } from './step-value.js';
import type { OriginGuard } from './steps/origin-guard.js';
import type { TestState } from './test-state.js';

/** Where a step runs: what it can see, and what it shares with the steps around it. */
export interface ExecutionContext {
  readonly test: TestState;
  readonly bindings: StepBindings;
  /** Parameters, arguments, the values of `let`, and the items of fan-outs. */
  readonly locals: ReadonlyMap<string, Binding>;
  readonly vars: ValueMap;
  readonly pipelineContext: ValueMap;
  readonly sessions: Sessions;
  /** The `session` of the nearest pipeline that has one. */
  readonly pipelineSession?: Session;
  readonly limiters: readonly Limiter[];
  readonly allowEmpty: boolean;
  readonly isCleanup: boolean;
  /** The steps that the next one comes after. A sequence shares this; each branch has its own. */
  readonly predecessors: { ids: number[] };
  /** For each enclosing pipeline that may be retried, the steps of its current attempt. */
  readonly attemptSteps: readonly StepResult[][];
  /** Of the nearest `repeat` around the step, from 1. */
  readonly round?: number;
  /** One for each `repeat` around the step. */
  readonly originGuards: readonly OriginGuard[];
  /** True inside a task with `openapi: false`. */
  readonly skipsOpenApi: boolean;
  readonly warn: Warn;
  readonly nesting?: FanOutNesting;
  readonly tracer?: StepTracer;
}

/** The fan-outs around a step. */
export interface FanOutNesting {
  /** How often the step is sure to be reached. */
  readonly repeats: number;
  /** Where the outermost of the fan-outs that `repeats` counts began. */
  readonly origin: ExecutionContext;
  /** The combinations of each inner fan-out so far, over all the branches around it. */
  readonly totals: Map<Step, number>;
  /** The inner fan-outs that were reported as too large. */
  readonly refused: Set<Step>;
}

/** The type of `runStep`. Steps that contain steps are passed it, which avoids an import cycle. */
export type StepRunner = (step: Step, context: ExecutionContext) => Promise<boolean>;

/** Clean-up carries on after the first interruption, and stops only when it is forced to. */
export function getInterruption({ test, isCleanup }: ExecutionContext): Interruption {
  return isCleanup ? test.run.forceAbort : test.run.interruption;
}

/** Marks an interrupted test as skipped, because one that did not finish must not pass. */
export function skipIfInterrupted(context: ExecutionContext): boolean {
  const isInterrupted = getInterruption(context).isTriggered;
  if (isInterrupted) context.test.skipReason ??= 'the run was interrupted';
  return isInterrupted;
}

/** For `let` and `repeat`, which run outside a pipeline's steps but see its `pipeline_context`. */
export function createTaskScope(
  { work }: Task,
  context: ExecutionContext,
  self?: StepValue,
): Scope {
  if (work.kind === 'request') return createScope(context, self);
  const pipelineContext = { ...context.pipelineContext, ...work.context };
  return createScope({ ...context, pipelineContext }, self);
}

/** The names that an expression can use. With `self`, that step's fields are bare names too. */
export function createScope(context: ExecutionContext, self?: StepValue): Scope {
  const { test, locals } = context;
  const { environment, functions } = test.run.suite;
  const lookup = (name: string): Awaitable<Binding | undefined> => {
    if (locals.has(name)) return locals.get(name);
    if (self && name === SELF) return self;
    if (self?.has(name, test.file.hiddenFields.get(SELF))) return self.field(name);
    if (name === 'vars') return context.vars;
    if (name === 'env') return environment.namespace(name, undefined);
    if (name === 'secrets') return environment.namespace(name, test.addSecret);
    if (name === 'pipeline_context') return context.pipelineContext;
    if (name === 'case') return test.row;

    const value = context.bindings.find(name) ?? test.findExternal(name, context.isCleanup);
    if (value) return value;
    const message = `"${name}" has no result: it did not run, or got no response`;
    throw new UserError('missing-value', message);
  };
  const scope = { lookup, functions, testUuid: test.getUuid, warn: context.warn };
  return context.tracer ? context.tracer.wrapScope(scope) : scope;
}
