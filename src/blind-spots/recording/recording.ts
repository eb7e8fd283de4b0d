import type { ExecutionContext } from '../../engine/execution-context.js';
import { CollectedStepValue } from '../../engine/step-value.js';
import type { Namespace } from '../../language/evaluation/scope.js';
import type { Expression } from '../../language/syntax/tree.js';
import type { EntryPoint } from '../../suite/model.js';
import { FrameRecorder } from './frame-recorder.js';
import { Frame, type RecordedCall, type RecordedEntry } from './model.js';

/** What a run did, in enough detail to run any part of it again without a server. */
export class Recording {
  /** Those that were checked and held. */
  readonly assertions = new Set<Expression>();
  private readonly entries = new Map<EntryPoint, RecordedEntry>();
  private readonly owners = new Map<Namespace, RecordedEntry>();
  private endedCount = 0;

  async runEntry(
    entry: EntryPoint,
    context: ExecutionContext,
    run: (context: ExecutionContext) => Promise<unknown>,
  ): Promise<void> {
    const root = new Frame(entry.task, context.locals);
    const recorded: RecordedEntry = {
      entry,
      context,
      root,
      endOrder: 0,
      externals: new Map(),
      readers: new Set(),
    };
    await run({ ...context, tracer: new FrameRecorder(root, recorded, this) });
    const { test, bindings } = context;
    root.passed = test.steps.every(({ status }) => status !== 'failed');
    recorded.endOrder = this.endedCount++;
    // Under `--retries`, this replaces the run that failed.
    this.entries.set(entry, recorded);
    for (const value of bindings.own.values()) {
      if (value) this.owners.set(value, recorded);
    }
  }

  /** The entries that gave a value: one, or one for each row of `cases`. None until they end. */
  findOwners(value: Namespace): RecordedEntry[] {
    const owner = this.owners.get(value);
    if (owner) return [owner];
    if (!(value instanceof CollectedStepValue)) return [];
    const [first] = value.values;
    if (!first || !this.owners.has(first)) return [];
    return value.values.flatMap((row) => this.owners.get(row) ?? []);
  }

  /** The requests that passed, in the order of the suite. Call this once, after the run. */
  finish(order: readonly EntryPoint[]): RecordedCall[] {
    const calls: RecordedCall[] = [];
    for (const entry of order.flatMap((key) => this.entries.get(key) ?? [])) {
      for (const value of entry.externals.values()) {
        for (const owner of this.findOwners(value)) owner.readers.add(entry);
      }
      entry.root.listCalls(calls);
    }
    return calls;
  }
}
