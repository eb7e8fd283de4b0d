import type { IncomingHttpHeaders } from 'node:http';
import { withoutPadding, type Headers } from '../../protocol.js';
import type { Call } from '../call.js';

export interface Head {
  status: number;
  headers: Headers;
}

/** Hears of one response. Nothing that comes after the first `onEnd` or `onError` counts. */
export interface Listener {
  onHead(head: Head): void;
  onData(chunk: Buffer): void;
  onEnd(): void;
  /** `reach` is how far the exchange got: `unseen` means that the server cannot have processed the request. */
  onError(error: unknown, reach: 'unseen' | 'unanswered' | 'answered'): void;
}

/** One socket, which carries one request at a time. It never reconnects or sends again of its own accord. */
export interface Connection {
  /** `dropped` is closed by the server, with no word that it would be. */
  readonly state: 'open' | 'closed' | 'dropped';
  request(call: Call, listener: Listener): void;
  close(): void;
}

export const MAX_HEADER_BYTES = 256 * 1024;

export function toHeaderList(headers: IncomingHttpHeaders): Headers {
  const list: Headers = [];
  for (const [name, value = ''] of Object.entries(headers)) {
    if (name.startsWith(':')) continue;
    for (const each of typeof value === 'string' ? [value] : value) list.push([name, withoutPadding(each)]);
  }
  return list;
}

/** The headers that go on the wire: the call's own, and the usual ones that it does not set. */
export function toHeaderObject(headers: Headers, url: URL): Record<string, string | string[]> {
  const object = Object.create(null) as Record<string, string | string[]>;
  const usual = new Map([
    ['host', url.host],
    ['accept', '*/*'],
    ['user-agent', 'pipeproof'],
  ]);
  for (const [name, value] of headers) {
    usual.delete(name.toLowerCase());
    object[name] = name in object ? [object[name]!, value].flat() : value;
  }
  for (const [name, value] of usual) object[name] = value;
  return object;
}
