import type { ProtocolContext } from '../context.js';

/** What a run keeps of a session between its connections. */
export class SessionState {
  nextOutgoing = 1;
  /** Unknown until the server has sent a Logon. */
  nextIncoming?: number;
  private lastTurn: Promise<unknown> = Promise.resolve();

  static of(identity: readonly unknown[], { resources }: ProtocolContext): SessionState {
    return resources.getOrCreate(`fix ${JSON.stringify(identity)}`, () => new SessionState());
  }

  /** A server takes one connection for a session, so the steps that share it take turns. */
  takeTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.lastTurn.then(work);
    this.lastTurn = result.catch(() => undefined);
    return result;
  }
}
