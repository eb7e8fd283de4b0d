import type { Awaitable } from '../language/value.js';
import type { CookieJar } from './http/cookies.js';

/** What the engine lends to a protocol for one exchange. */
export interface Session {
  /** Aborted when the run is interrupted; clean-up steps get one that is not. */
  signal: AbortSignal;
  cookies: CookieJar;
  resources: Resources;
  env: Readonly<Record<string, string | undefined>>;
  maxResponseBytes: number;
  /** Has a value masked in every output. */
  conceal(secret: string): void;
}

/** Things that last for a whole run, such as open connections and tokens. */
export class Resources {
  private readonly held = new Map<string, unknown>();
  private readonly releases: (() => Awaitable<unknown>)[] = [];

  get<T>(key: string, make: () => T, release?: (resource: T) => Awaitable<unknown>): T {
    if (!this.held.has(key)) {
      const resource = make();
      this.held.set(key, resource);
      if (release) this.releases.push(() => release(resource));
    }
    return this.held.get(key) as T;
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.releases.map(async (release) => release()));
  }
}
