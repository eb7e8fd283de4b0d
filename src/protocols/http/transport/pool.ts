import type { Dispatcher } from 'undici';
import type { Session } from '../../session.js';
import { openDispatcher } from './dispatcher.js';
import { routeKey, type Route } from './route.js';

export interface Connection {
  dispatcher: Dispatcher;
  /** When it was last given back; undefined for a new one. */
  idleSince?: number;
  close(): void;
}

/**
 * A request that must not be sent twice takes only a connection that was in use a moment ago. No server gives up on
 * one so soon, so the request cannot cross with the server's closing of it.
 */
const SURELY_OPEN_MS = 200;
const MAX_IDLE = 256;

/** The kept-alive connections to one origin. There are never more than the requests that were in flight at once. */
export class Pool {
  private readonly idle: Connection[] = [];
  /** Set once the server has dropped a connection that it had kept alive. */
  dropsConnections = false;

  private constructor(
    private readonly url: URL,
    private readonly route: Route,
  ) {}

  static for(url: URL, route: Route, { resources }: Session): Pool {
    return resources.get(
      `pool ${url.origin} ${routeKey(route)}`,
      () => new Pool(url, route),
      (pool) => pool.idle.splice(0).forEach((connection) => connection.close()),
    );
  }

  reuse(isRepeatable: boolean): Connection | undefined {
    const connection = this.idle.pop();
    if (!connection || isRepeatable) return connection;
    if (!this.dropsConnections && performance.now() - connection.idleSince! < SURELY_OPEN_MS) return connection;
    connection.close();
    return undefined;
  }

  async open(session: Session): Promise<Connection> {
    // undici cannot stop a connection attempt, which would keep the process alive.
    const attempt = new AbortController();
    const dispatcher = await openDispatcher(this.url, this.route, session, attempt.signal);
    const close = (): void => {
      dispatcher.destroy().catch(() => undefined);
      attempt.abort();
    };
    return { dispatcher, close };
  }

  giveBack(connection: Connection): void {
    connection.idleSince = performance.now();
    if (this.idle.push(connection) > MAX_IDLE) this.idle.shift()!.close();
  }
}
