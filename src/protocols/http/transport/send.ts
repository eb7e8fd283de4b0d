import type { IncomingHttpHeaders } from 'node:http';
import type { UserError } from '../../../language/errors.js';
import type { Deadline } from '../../deadline.js';
import type { Headers } from '../../protocol.js';
import type { Session } from '../../session.js';
import type { Call } from '../call.js';
import { codeOf, explain } from './causes.js';
import { Pool, type Connection } from './pool.js';

export interface Head {
  status: number;
  headers: Headers;
}

/** Takes a body as it arrives. */
export interface Sink {
  /** Returns true when it has had enough. May throw a UserError. */
  write(chunk: Buffer): boolean | void;
  awaited(): string;
}

/** `failure` says why the body is not complete. */
export type Reply = Head & { failure?: UserError };

const REPEATABLE = ['GET', 'HEAD', 'OPTIONS'];
const DROPPED = ['UND_ERR_SOCKET', 'ECONNRESET', 'EPIPE'];

/** Sends one request, on a kept-alive connection if there is one. Throws when no response came at all. */
export async function send(
  call: Call,
  session: Session,
  deadline: Deadline,
  sinkFor: (head: Head) => Sink,
): Promise<Reply> {
  const pool = Pool.for(call.url, call.route, session);
  const isRepeatable = REPEATABLE.includes(call.method);
  let connection = pool.reuse(isRepeatable) ?? (await pool.open(session));
  for (;;) {
    try {
      const { reply, isComplete } = await dispatch(connection, call, deadline, sinkFor);
      if (isComplete) pool.giveBack(connection);
      else connection.close();
      return reply;
    } catch (error) {
      connection.close();
      const failure = explain(error, call.url);
      if (connection.idleSince === undefined || !DROPPED.includes(codeOf(error))) throw failure;
      pool.dropsConnections = true;
      if (!isRepeatable) {
        failure.message += `; the ${call.method} may have been processed, so it was not sent again`;
        throw failure;
      }
      session.note(
        `${call.url.host} closed a kept-alive connection, so ${call.method} ${call.url.pathname} was sent again`,
      );
      connection = await pool.open(session);
    }
  }
}

export function toHeaderList(headers: IncomingHttpHeaders): Headers {
  const list: Headers = [];
  for (const [name, value = ''] of Object.entries(headers)) {
    if (typeof value === 'string') list.push([name, value]);
    else for (const each of value) list.push([name, each]);
  }
  return list;
}

/** As an object, because undici's proxy agent loses repeated names from a list. */
export function toHeaderObject(headers: Headers): Record<string, string | string[]> {
  const object = Object.create(null) as Record<string, string | string[]>;
  const defaults = new Map([
    ['accept', '*/*'],
    ['user-agent', 'pipeproof'],
  ]);
  for (const [name, value] of headers) {
    defaults.delete(name.toLowerCase());
    object[name] = name in object ? [object[name]!, value].flat() : value;
  }
  for (const [name, value] of defaults) object[name] = value;
  return object;
}

function dispatch(
  { dispatcher }: Connection,
  { method, url, headers, body }: Call,
  deadline: Deadline,
  sinkFor: (head: Head) => Sink,
): Promise<{ reply: Reply; isComplete: boolean }> {
  return new Promise((resolve, reject: (error: unknown) => void) => {
    let head: Head | undefined;
    let sink: Sink | undefined;
    let isConnected = false;
    let isOver = false;
    const end = (isComplete: boolean, error?: unknown): void => {
      if (isOver) return;
      isOver = true;
      if (head) resolve({ reply: error ? { ...head, failure: explain(error, url) } : head, isComplete });
      else reject(error);
    };
    deadline.watch(
      () => sink?.awaited() ?? `${isConnected ? 'a response from' : 'a connection to'} ${url.host}`,
      (error) => end(false, error),
    );
    if (isOver) return;
    dispatcher.dispatch(
      { origin: url.origin, path: url.pathname + url.search, method, headers: toHeaderObject(headers), body },
      {
        onRequestStart: () => void (isConnected = true),
        onResponseStart(_controller, status, received) {
          if (status < 200 || isOver) return;
          sink = sinkFor((head = { status, headers: toHeaderList(received) }));
          // These have no body, whatever their headers say. A server that claims one may go on to send it.
          if ((status === 204 || status === 304) && Number(received['content-length'] ?? 0) > 0) end(false);
        },
        onResponseData(_controller, chunk) {
          try {
            if (!isOver && sink!.write(chunk)) end(false);
          } catch (error) {
            end(false, error);
          }
        },
        onResponseEnd: () => end(true),
        onResponseError: (_controller, error) => end(false, error),
      },
    );
  });
}
