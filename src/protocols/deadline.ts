import { UserError } from '../language/errors.js';
import { described, type Field } from '../language/fields/field.js';
import { duration } from '../language/fields/scalars.js';
import { dynamic, type Dynamic } from '../language/fields/templated.js';
import { toMilliseconds, wrongType } from '../language/convert.js';
import type { Value } from '../language/value.js';

/** The end of a run, for whatever is waiting. Unlike an AbortSignal, it takes any number of listeners at no cost. */
export class Interruption {
  happened = false;
  private readonly listeners = new Set<() => void>();

  trigger(): void {
    this.happened = true;
    for (const listener of [...this.listeners]) listener();
  }

  /** Returns the function that stops listening. */
  listen(listener: () => void): () => void {
    this.listeners.add(listener);
    if (this.happened) queueMicrotask(listener);
    return () => void this.listeners.delete(listener);
  }
}

export const interrupted = (): UserError => new UserError('evaluation', 'the run was interrupted');

export const DEFAULT_TIMEOUT = 30_000;

function positiveDuration(value: Value): number {
  const milliseconds = toMilliseconds(value);
  if (milliseconds === 0) throw wrongType('a timeout above 0', value);
  return milliseconds;
}

export const timeout: Field<Dynamic<number>> = described(
  'How long the whole exchange may take. Default: 30s.',
  dynamic(duration.schema, positiveDuration),
);

/** The time limit of one exchange. Whatever is being waited for says how to stop it, and how to word the timeout. */
export class Deadline {
  private stop?: (error: UserError) => void;
  private awaited: () => string = () => 'an answer';
  private reason?: UserError;

  private constructor() {}

  static async within<T>(
    milliseconds: number,
    interruption: Interruption,
    work: (deadline: Deadline) => Promise<T>,
  ): Promise<T> {
    const deadline = new Deadline();
    const limit = milliseconds < 1000 ? `${milliseconds} ms` : `${milliseconds / 1000} s`;
    const expire = (): void =>
      deadline.end(new UserError('evaluation', `timed out after ${limit}, waiting for ${deadline.awaited()}`));
    const timer = setTimeout(expire, milliseconds);
    const stopListening = interruption.listen(() => deadline.end(interrupted()));
    try {
      return await work(deadline);
    } finally {
      clearTimeout(timer);
      stopListening();
    }
  }

  /** `stop` is called when time runs out, or at once if it has. */
  watch(awaited: () => string, stop: (error: UserError) => void): void {
    this.awaited = awaited;
    this.stop = stop;
    if (this.reason) stop(this.reason);
  }

  private end(reason: UserError): void {
    this.reason ??= reason;
    this.stop?.(this.reason);
  }
}
