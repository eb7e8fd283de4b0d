import type { IncomingHttpHeaders } from 'node:http';
import { hasHeader, trimHeaderValue, type Headers } from '../../protocol.js';
import type { HttpCall } from '../call.js';

export interface ResponseHead {
  status: number;
  headers: Headers;
}

/** How far a failed request got. `unsent` means that the server cannot have processed it. */
export type RequestProgress = 'unsent' | 'unanswered' | 'answered';

/** Receives one response. It must ignore whatever follows the first `onEnd` or `onError`. */
export interface ResponseListener {
  onHead(head: ResponseHead): void;
  onData(chunk: Buffer): void;
  onEnd(): void;
  onError(error: unknown, progress: RequestProgress): void;
}

/** One socket, which carries one request at a time. It never reconnects or resends by itself. */
export interface Connection {
  /** `dropped` means that the server closed it without warning. */
  readonly state: 'open' | 'closed' | 'dropped';
  request(call: HttpCall, listener: ResponseListener): void;
  close(): void;
}

export const MAX_HEADER_BYTES = 256 * 1024;

/** Leaves out the pseudo-headers of HTTP/2. */
export function toHeaderList(headers: IncomingHttpHeaders): Headers {
  const list: Headers = [];
  for (const name of Object.keys(headers)) {
    if (name.startsWith(':')) continue;
    const value = headers[name] ?? '';
    if (typeof value === 'string') list.push([name, trimHeaderValue(value)]);
    else for (const item of value) list.push([name, trimHeaderValue(item)]);
  }
  return list;
}

/** The headers to send: the call's own in their order, then the default ones that it lacks. */
export function withDefaultHeaders(headers: Headers, url: URL): Headers {
  const all = headers.slice();
  if (!hasHeader(headers, 'host')) all.push(['host', url.host]);
  if (!hasHeader(headers, 'accept')) all.push(['accept', '*/*']);
  if (!hasHeader(headers, 'user-agent')) all.push(['user-agent', 'pipeproof']);
  return all;
}

/** The headers to send, as Node's own clients take them. */
export function toWireHeaders(headers: Headers, url: URL): Record<string, string | string[]> {
  const wireHeaders = Object.create(null) as Record<string, string | string[]>;
  for (const [name, value] of withDefaultHeaders(headers, url)) {
    const previous = wireHeaders[name];
    wireHeaders[name] = previous === undefined ? value : [previous, value].flat();
  }
  return wireHeaders;
}
