import { UserError } from '../errors.js';
import type { Expression } from '../syntax/tree.js';
import type { Awaitable, Value } from '../value.js';
import type { Scope } from './scope.js';

export interface AssertionVerdict {
  passed: boolean;
  skipped?: boolean;
  message: string;
}

export interface VolatileCall {
  /** What is called, or where. */
  key: object;
  args: Value[];
  /** True for a plugin, which a replay must not call. */
  hasEffects: boolean;
  run(): Awaitable<Value>;
}

/** Records evaluations, or replays them. A scope has one only under `--blind-spots`. */
export interface EvaluationTracer {
  callVolatile(call: VolatileCall): Awaitable<Value>;
  checkAssertion<Verdict extends AssertionVerdict>(
    assertion: Expression,
    scope: Scope,
    check: (scope: Scope) => Promise<Verdict>,
    guard?: Expression,
  ): Promise<Verdict>;
}

/** A replay needs what the run did not give. Its code keeps it from passing for a missing value. */
export class NotRecordedError extends UserError {
  static readonly MESSAGE = 'this was not recorded, so it cannot be replayed';

  constructor() {
    super('limit', NotRecordedError.MESSAGE);
  }
}
