import { Metadata, type StatusObject } from '@grpc/grpc-js';
import { UserError } from '../../../language/errors.js';
import { pluralize } from '../../../language/preview.js';
import type { ProtocolContext } from '../../context.js';
import type { Deadline } from '../../deadline.js';
import { prepareToSend } from '../../http/call.js';
import type { Header, Headers } from '../../protocol.js';
import type { GrpcCall } from '../call.js';
import { isBinaryHeader } from '../metadata.js';
import { AnswerReader, type CallOutcome } from './answer-reader.js';
import { toCallError } from './call-errors.js';
import { getChannel } from './channel.js';
import { encodeFrames } from './frames.js';
import { claimStream } from './raw-stream.js';

const CHANNEL_HEADERS = /^(?:host|user-agent)$/i;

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
  return new Promise((resolve, reject) => {
    const channel = getChannel(call, context);
    const answer = new AnswerReader(outcome, {
      peer: channel.peer,
      maxBytes: context.maxResponseBytes,
      stopAfter,
      onEnd: (error) => (error ? reject(error) : resolve()),
    });
    const metadata = toMetadata(addSignature(call, context, invocation));
    claimStream(metadata, signal, (http2Stream) => answer.read(http2Stream));
    const duplex = channel.client.makeBidiStreamRequest(
      path,
      (bytes: Uint8Array) => Buffer.from(bytes),
      (bytes): Uint8Array => bytes,
      metadata,
    );
    signal.addEventListener('abort', () => {
      answer.stop();
      duplex.cancel();
    });

    // The status says the same.
    duplex.on('error', () => undefined);
    duplex.on('status', (ending: StatusObject) => {
      // Data that the stream still buffers comes first.
      setImmediate(() => {
        if (answer.finish()) return;
        channel.retire();
        reject(toCallError(ending, channel));
      });
    });
    for (const message of messages) duplex.write(message);
    if (!keepsSending) duplex.end();
  });
}

/** Each call is signed for its own path and messages, those of reflection too. */
function addSignature(
  call: GrpcCall,
  context: ProtocolContext,
  { path, messages }: Invocation,
): Headers {
  if (!call.authenticator) return call.headers;
  const toSentForm = ([name, value]: Header): Header => [
    name,
    isBinaryHeader(name) ? Buffer.from(value, 'base64').toString('base64') : value,
  ];
  const request = {
    ...call,
    method: 'POST',
    url: new URL(path, call.url),
    headers: call.headers.map(toSentForm),
    body: encodeFrames(messages),
    followRedirects: false,
  };
  return prepareToSend(request, context).headers;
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
