import type { LoadContext } from '../fields/context.js';
import type { Fields, FieldValues } from '../fields/field.js';
import type { MapNode } from '../fields/node.js';
import type { Dynamic } from '../fields/templated.js';
import type { UserError } from '../language/errors.js';
import type { Scope } from '../language/evaluation/scope.js';
import type { Awaitable, Value } from '../language/value.js';
import type { ProtocolContext } from './context.js';
import type { HttpCall } from './http/call.js';
import type { TlsSettings } from './http/transport/connection-options.js';
import type { Payload } from './payload.js';

export type Header = [name: string, value: string];

export type Headers = Header[];

export interface Request {
  /** An HTTP method, or the protocol's name in capitals. */
  method: string;
  url: string;
  headers: Headers;
  body?: Payload;
  /** The `base_url` from the suite's defaults, which tells the service under test from others. */
  baseUrl?: string;
  timeoutMs?: number;
  /** Only `http` and `graphql` requests are validated against an OpenAPI document. */
  style?: 'http' | 'graphql' | 'graphql-events';
}

export interface Message {
  direction: 'sent' | 'received';
  /** Milliseconds since the exchange began. */
  at: number;
  text: string;
  skipped?: boolean;
}

export interface Response {
  status?: number;
  /** In place of `status`, for a protocol that has `statusNames`. */
  statusName?: string;
  /** Names are in lower case. */
  headers: Headers;
  trailers?: Headers;
  body: Payload;
  /** The requests that redirects led to, in order, each with the head that caused it. */
  redirects?: { method: string; url: string; status: number; headers: Headers }[];
  messages?: Message[];
  /** Why the exchange ended early, when there is still a partial response to show. */
  failure?: UserError;
  /** Milliseconds spent behind other steps, which are not part of this one's duration. */
  queuedMs?: number;
  /** What the shape is inferred from, if the body's keys would mislead. */
  shapeSample?: Value;
  /** Puts `expect.body` into the protocol's terms, before it is compared. */
  convertExpectedBody?(expected: Value): Value;
}

/** A request with its templates rendered. */
export interface PreparedRequest {
  request: Request;
  /** Only this is timed and counts against the concurrency limit. Throws a UserError. */
  send(): Promise<Response>;
  /** A shell command that sends the same request. */
  curl?(response?: Response): string;
  /**
   * For a protocol that checks or answers messages during `send`: does so again on `response`, and
   * sends nothing.
   */
  replay?(response: Response, scope: Scope): Promise<ReplayVerdict>;
  /** For a plain HTTP request: what it takes to send a variation of it. */
  http?: { call: HttpCall; timeoutMs: number; context: ProtocolContext };
}

/** `rejected`: the exchange would have failed. `sends-other`: it would have sent something else. */
export type ReplayVerdict = 'same' | 'rejected' | 'sends-other';

export type PrepareRequest = (scope: Scope, context: ProtocolContext) => Promise<PreparedRequest>;

/** In the order of their codes. The first is success. */
export type StatusNames = readonly [string, ...string[]];

/** A type of task. This is all that the engine knows of a protocol. */
export interface Protocol<F extends Fields = Fields> {
  keys: F;
  /** A failed exchange is reported at the first of these keys. */
  required: readonly string[];
  /** If it has them, `expect.status` takes these and no number. */
  statusNames?: StatusNames;
  /** The key that names what is called, and those that only say how. Default: those of HTTP. */
  identity?: { pathKey: string; transportKeys: readonly string[] };
  /** `task` holds the task's own keys; `config` has the defaults too. */
  compile(config: FieldValues<F>, task: MapNode, context: LoadContext): Awaitable<PrepareRequest>;
  /** The task's TLS settings, which `wait-on` uses too. */
  getTls?(config: FieldValues<F>): Dynamic<TlsSettings> | undefined;
}

export function headerValue(headers: Headers, lowerCaseName: string): string | undefined {
  return headers.find((header) => header[0].toLowerCase() === lowerCaseName)?.[1];
}

export function hasHeader(headers: Headers, lowerCaseName: string): boolean {
  return headerValue(headers, lowerCaseName) !== undefined;
}

export function withoutHeader(headers: Headers, lowerCaseName: string): Headers {
  return headers.filter(([name]) => name.toLowerCase() !== lowerCaseName);
}

/** Unlike trim(), this keeps a no-break space, which is part of the value in HTTP. */
export function trimHeaderValue(text: string): string {
  let end = text.length;
  while (end > 0 && ' \t\r\n'.includes(text.charAt(end - 1))) end--;
  let start = 0;
  while (start < end && ' \t\r\n'.includes(text.charAt(start))) start++;
  return text.slice(start, end);
}
