import { NotRecordedError, type VolatileCall } from '../../language/evaluation/tracer.js';
import { deepEqual, type Awaitable, type Value } from '../../language/value.js';
import type { Frame } from '../recording/model.js';

/** Gives `now()`, `uuid()` and plugins the results that they had in one frame. */
export class VolatileReplay {
  private readonly positions = new Map<object, number>();

  constructor(private readonly frame: Frame | undefined) {}

  call({ key, args, hasEffects, run }: VolatileCall): Awaitable<Value> {
    const calls = this.frame?.volatileCalls?.get(key) ?? [];
    const position = this.positions.get(key) ?? 0;
    this.positions.set(key, position + 1);
    const next = calls[position];
    if (next && deepEqual(next.args, args)) return next.result;
    const other = calls.find((call) => deepEqual(call.args, args));
    if (other) return other.result;
    if (hasEffects) throw new NotRecordedError();
    return run();
  }
}
