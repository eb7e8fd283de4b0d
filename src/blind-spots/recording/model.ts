import type { Exchange } from '../../checks/check.js';
import type { Expectation } from '../../checks/expectation.js';
import type { ExecutionContext } from '../../engine/execution-context.js';
import type { StepValue } from '../../engine/step-value.js';
import type { Binding, Namespace } from '../../language/evaluation/scope.js';
import type { Expression } from '../../language/syntax/tree.js';
import type { Value } from '../../language/value.js';
import type { OpenApiDocument } from '../../openapi/document.js';
import type { PreparedRequest, Request } from '../../protocols/protocol.js';
import type { EntryPoint, Step, Task } from '../../suite/model.js';

/** One run of a step, or one attempt of a task. A replay skips it if it reads nothing new. */
export class Frame {
  /** Every name that was looked up in it or in a frame inside it, with the step that it first gave. */
  readonly reads = new Map<string, Namespace | undefined>();
  /** In the order they started, which for a fan-out is that of its items. */
  children?: Map<Step | Task, Frame[]>;
  /** The step names that it gave a value. */
  bound: [name: string, value: Namespace | undefined][] = [];
  passed = false;
  volatileCalls?: Map<object, { args: Value[]; result: Value }[]>;
  failedAssertions?: Set<Expression>;
  /** For an attempt. */
  value?: StepValue;
  /** For an attempt of a request that passed. */
  call?: RecordedCall;

  constructor(
    readonly key: Step | Task,
    readonly locals: ReadonlyMap<string, Binding>,
    readonly parent?: Frame,
  ) {}

  listCalls(calls: RecordedCall[] = []): RecordedCall[] {
    if (this.call) calls.push(this.call);
    for (const frames of this.children?.values() ?? []) {
      for (const frame of frames) frame.listCalls(calls);
    }
    return calls;
  }
}

export interface RecordedCall {
  task: Task;
  frame: Frame;
  entry: RecordedEntry;
  exchange: Exchange;
  checks: Expectation;
  /** As it was rendered, before anything was added to send it. */
  rendered: Request;
  replay: PreparedRequest['replay'];
  /** The document that it was validated against. */
  openapi?: OpenApiDocument;
}

export const getBody = ({ exchange }: RecordedCall): Value => exchange.response.body.json ?? null;

/** The last run of a test, a fixture, or set-up or clean-up. */
export interface RecordedEntry {
  entry: EntryPoint;
  context: ExecutionContext;
  root: Frame;
  /** An entry ends after all those that it reads. */
  endOrder: number;
  /** What it read of other entries. */
  externals: Map<string, Namespace>;
  readers: Set<RecordedEntry>;
}
