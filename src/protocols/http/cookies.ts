import type * as ToughCookie from 'tough-cookie';
import type { Headers } from '../protocol.js';

/** One Set-Cookie header. */
interface Received {
  cookie: ToughCookie.Cookie;
  url: string;
}

let library: typeof ToughCookie | undefined;

/**
 * A file's cookies. A copy costs nothing until it is written to, and still sees what a fixture stores in the file's
 * jar later on.
 */
export class CookieJar {
  private store?: ToughCookie.CookieJar;
  private readonly received: Received[] = [];
  private readonly inherited = new Set<Received>();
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
    library ??= await import('tough-cookie');
    for (const [name, value] of headers) {
      const cookie = name === 'set-cookie' ? library.Cookie.parse(value, { loose: true }) : undefined;
      if (cookie) this.add({ cookie: withFixedEnd(cookie), url: url.href });
    }
  }

  /** Takes over what another copy received. What comes by two ways counts once, so it cannot undo a later change. */
  inherit(other: CookieJar): void {
    if (other === this || other === this.root) return;
    for (const received of other.received) {
      if (!this.inherited.has(received)) this.add(received);
      this.inherited.add(received);
    }
  }

  private add(received: Received): void {
    const current = this.current();
    this.store ??= current?.cloneSync() ?? new library!.CookieJar(undefined, { looseMode: true });
    this.put(received);
    this.received.push(received);
    this.caughtUp = this.root.received.length;
  }

  private current(): ToughCookie.CookieJar | undefined {
    if (!this.store) return this.parent?.current();
    while (this.caughtUp < this.root.received.length) this.put(this.root.received[this.caughtUp++]!);
    return this.store;
  }

  private put({ cookie, url }: Received): void {
    this.store!.setCookieSync(cookie.clone()!, url, { ignoreError: true });
  }
}

/** tough-cookie counts Max-Age from the last use, which would keep a busy session alive for ever. */
function withFixedEnd(cookie: ToughCookie.Cookie): ToughCookie.Cookie {
  if (typeof cookie.maxAge !== 'number') return cookie;
  const seconds = Math.min(cookie.maxAge, 2 ** 31);
  cookie.expires = new Date(seconds > 0 ? Date.now() + seconds * 1000 : 0);
  cookie.maxAge = null;
  return cookie;
}
