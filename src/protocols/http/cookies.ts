import type { CookieJar as Store } from 'tough-cookie';
import type { Headers } from '../protocol.js';

/**
 * A file's cookies. A copy costs nothing until it is written to, and still sees what a fixture stores in the file's
 * jar later on.
 */
export class CookieJar {
  private store?: Store;
  private readonly received: [header: string, url: string][] = [];
  private readonly root: CookieJar;
  /** How many of the root's cookies `store` has. */
  private caughtUp = 0;

  constructor(private readonly parent?: CookieJar) {
    this.root = parent?.root ?? this;
  }

  copy(): CookieJar {
    return new CookieJar(this);
  }

  /** The value of a Cookie header, or '' for none. */
  cookiesFor(url: URL): string {
    return this.current()?.getCookieStringSync(url.href) ?? '';
  }

  async keep(headers: Headers, url: URL): Promise<void> {
    for (const [name, value] of headers) if (name === 'set-cookie') await this.add(value, url.href);
  }

  /** Takes over what another copy received. */
  async inherit(other: CookieJar): Promise<void> {
    if (other !== this && other !== this.root) for (const [header, url] of other.received) await this.add(header, url);
  }

  private async add(header: string, url: string): Promise<void> {
    const { CookieJar: NewStore } = await import('tough-cookie');
    const current = this.current();
    this.store ??= current?.cloneSync() ?? new NewStore(undefined, { looseMode: true });
    this.store.setCookieSync(header, url, { ignoreError: true });
    this.received.push([header, url]);
    this.caughtUp = this.root.received.length;
  }

  private current(): Store | undefined {
    if (!this.store) return this.parent?.current();
    for (const [header, url] of this.root.received.slice(this.caughtUp))
      this.store.setCookieSync(header, url, { ignoreError: true });
    this.caughtUp = this.root.received.length;
    return this.store;
  }
}
