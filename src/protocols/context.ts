import type { Awaitable, ValueMap } from '../language/value.js';
import type { Interruption } from './deadline.js';
import type { Session, Sessions } from './http/sessions.js';

/** What the engine provides to a protocol for one exchange. */
export interface ProtocolContext {
  /** Clean-up steps get one that a normal interruption does not trigger. */
  interruption: Interruption;
  sessions: Sessions;
  /** The `session` of the nearest pipeline that has one. */
  pipelineSession?: Session;
  resources: Resources;
  env: Readonly<Record<string, string | undefined>>;
  maxResponseBytes: number;
  secrets: {
    /** Masks the value in every output. */
    add(secret: string): void;
    /** Masks the fields that are named like a credential, unless they are everyday words. */
    addFromFields(fields: ValueMap): void;
    addFromHeaders(headers: readonly (readonly [string, string])[]): void;
    appearIn(text: string): boolean;
  };
  /** Tells the user about something that is not a failure, such as a request that was resent. */
  note(message: string): void;
  /** True if the request is rendered only to be compared, so that rendering must send nothing. */
  isReplay?: boolean;
}

/** In a replay, stands for a header's value that it would take a request to get. */
export const UNFETCHED_HEADER = '(not fetched)';

/** Things that last for a whole run, such as open connections and tokens. */
export class Resources {
  private readonly byKey = new Map<string, unknown>();
  private readonly disposers: (() => Awaitable<unknown>)[] = [];

  getOrCreate<T>(key: string, create: () => T, dispose?: (resource: T) => Awaitable<unknown>): T {
    if (!this.byKey.has(key)) {
      const resource = create();
      this.byKey.set(key, resource);
      if (dispose) this.disposers.push(() => dispose(resource));
    }
    return this.byKey.get(key) as T;
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.disposers.map(async (dispose) => dispose()));
  }
}
