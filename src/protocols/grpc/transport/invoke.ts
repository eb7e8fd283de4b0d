import type { IncomingHttpHeaders } from 'node:http2';
import { unescape as decodePercents } from 'node:querystring';
import { Metadata, type StatusObject } from '@grpc/grpc-js';
import { UserError } from '../../../language/errors.js';
import { pluralize, preview } from '../../../language/preview.js';
import type { ProtocolContext } from '../../context.js';
import type { Deadline } from '../../deadline.js';
import type { Headers } from '../../protocol.js';
import { responseTooLargeError } from '../../size-limit.js';
import type { GrpcCall } from '../call.js';
import { isBinaryHeader } from '../metadata.js';
import { STATUS_NAMES } from '../status-names.js';
import { toCallError } from './call-errors.js';
import { getChannel } from './channel.js';
import { getRawHeaders } from './raw-headers.js';

/** Counted too, so that an endless stream of empty messages reaches the limit. */
const MESSAGE_PREFIX_BYTES = 5;
const CHANNEL_HEADERS = /^(?:host|user-agent)$/i;
const STATUS_HEADERS = /^(?::|grpc-(?:status|message|status-details-bin)$)/;

export interface Invocation {
  path: string;
  messages: readonly Uint8Array[];
  /** Cancels the call once this many messages have arrived. */
  stopAfter?: number;
  /** Leaves the client's side of the stream open. */
  keepsSending?: boolean;
  /** What is waited for, if not the task's own call. */
  subject?: string;
}

export interface ServerStatus {
  code: number;
  name: string;
  message: string;
  /** An encoded `google.rpc.Status`. */
  details?: Uint8Array;
}

export interface CallOutcome {
  headers: Headers;
  trailers: Headers;
  received: { bytes: Uint8Array; at: number }[];
  /** Only ever what the server sent. Absent after `stopAfter` or a failure. */
  status?: ServerStatus;
  failure?: UserError;
}

/**
 * Makes a call of any kind, since all four are the same on the wire. Throws a UserError if nothing
 * was received. The server is not told of the deadline: it would answer DEADLINE_EXCEEDED just as
 * the time runs out, which a task might expect.
 */
export async function invoke(
  call: GrpcCall,
  context: ProtocolContext,
  deadline: Deadline,
  invocation: Invocation,
): Promise<CallOutcome> {
  const outcome: CallOutcome = { headers: [], trailers: [], received: [] };
  const cancellation = new AbortController();
  try {
    await deadline.waitFor(
      () => describeWait(call, invocation, outcome),
      () => stream(call, context, invocation, outcome, cancellation.signal),
    );
  } catch (error) {
    const hasAnswer = outcome.headers.length + outcome.received.length > 0;
    if (!(error instanceof UserError) || !hasAnswer) throw error;
    outcome.failure = error;
  } finally {
    cancellation.abort();
  }
  return outcome;
}

/** Fills in `outcome` until the call ends or is cancelled. */
function stream(
  call: GrpcCall,
  context: ProtocolContext,
  invocation: Invocation,
  outcome: CallOutcome,
  signal: AbortSignal,
): Promise<void> {
  const { path, messages, stopAfter, keepsSending } = invocation;
  const maxBytes = context.maxResponseBytes;
  const startedAt = performance.now();
  return new Promise((resolve, reject) => {
    const channel = getChannel(call, context);
    const duplex = channel.client.makeBidiStreamRequest(
      path,
      (bytes: Uint8Array) => Buffer.from(bytes),
      (bytes): Uint8Array => bytes,
      toMetadata(call.headers),
    );
    let httpStatus: unknown;
    let receivedBytes = 0;
    const isOver = (): boolean => signal.aborted || outcome.received.length === stopAfter;
    signal.addEventListener('abort', () => duplex.cancel());

    duplex.on('metadata', (metadata: Metadata) => {
      const headers = getRawHeaders(metadata);
      httpStatus = headers[':status'];
      outcome.headers = toHeaderList(headers);
    });
    duplex.on('data', (bytes: Uint8Array) => {
      if (isOver()) return;
      receivedBytes += MESSAGE_PREFIX_BYTES + bytes.length;
      if (receivedBytes > maxBytes) return reject(responseTooLargeError(maxBytes));
      outcome.received.push({ bytes, at: performance.now() - startedAt });
      if (isOver()) resolve();
    });
    // The status says the same.
    duplex.on('error', () => undefined);
    duplex.on('status', (ending: StatusObject) => {
      // Messages that the stream still buffers come first.
      setImmediate(() => {
        if (isOver()) return;
        const trailers = getRawHeaders(ending.metadata);
        outcome.trailers = toHeaderList(trailers);
        if (trailers['grpc-status'] === undefined) {
          channel.retire();
          return reject(toCallError(ending, channel, httpStatus ?? trailers[':status'], maxBytes));
        }
        outcome.status = parseStatus(trailers);
        if (outcome.status) return resolve();
        const found = preview(String(trailers['grpc-status']));
        reject(
          new UserError('evaluation', `${channel.peer} sent ${found}, which is no gRPC status`),
        );
      });
    });
    for (const message of messages) duplex.write(message);
    if (!keepsSending) duplex.end();
  });
}

function describeWait(
  { url }: GrpcCall,
  { stopAfter, subject }: Invocation,
  { received }: CallOutcome,
): string {
  if (subject) return `${subject} at ${url.host}`;
  const count = received.length;
  if (stopAfter !== undefined) return `${pluralize(stopAfter, 'message')}; ${count} arrived`;
  if (count === 0) return `the response from ${url.host}`;
  return `the call to end, after ${pluralize(count, 'message')}; "events" ends a stream that stays open`;
}

function toMetadata(headers: Headers): Metadata {
  const metadata = new Metadata();
  for (const [name, value] of headers) {
    if (CHANNEL_HEADERS.test(name)) continue;
    metadata.add(name, isBinaryHeader(name) ? Buffer.from(value, 'base64') : value);
  }
  return metadata;
}

function toHeaderList(headers: IncomingHttpHeaders): Headers {
  const list: Headers = [];
  for (const [name, values = []] of Object.entries(headers)) {
    if (STATUS_HEADERS.test(name)) continue;
    for (const value of [values].flat())
      list.push([name, isBinaryHeader(name) ? padBase64(value) : value]);
  }
  return list;
}

/** Some servers leave the padding out. Repeated headers arrive joined by commas. */
function padBase64(text: string): string {
  const parts = text.split(/, */);
  return parts.map((part) => part.padEnd(Math.ceil(part.length / 4) * 4, '=')).join(', ');
}

function parseStatus(trailers: IncomingHttpHeaders): ServerStatus | undefined {
  const text = String(trailers['grpc-status']);
  const code = /^\d+$/.test(text) ? Number(text) : NaN;
  const name = STATUS_NAMES[code];
  if (name === undefined) return undefined;
  const details = trailers['grpc-status-details-bin'];
  return {
    code,
    name,
    // grpc-js leaves some escapes as they are. This one also tolerates a stray `%`.
    message: decodePercents(String(trailers['grpc-message'] ?? '')),
    details: typeof details === 'string' ? Buffer.from(details, 'base64') : undefined,
  };
}
