import type { ClientHttp2Stream } from 'node:http2';
import type { Metadata } from '@grpc/grpc-js';
import { Subchannel } from '@grpc/grpc-js/build/src/subchannel.js';

// grpc-js connects and sends, but a test cannot rely on what it makes of the answer. It gives a
// failed connection a status, drops a message that is cut short, and lets an error overtake the
// messages before it. So the answer is read from the call's HTTP/2 stream. Should this stop
// working, no call has a status and every step fails.

/** Tells which call a stream belongs to. It is removed before the call is sent. */
const ID_HEADER = 'pipeproof-call-id';

const readers = new Map<string, (stream: ClientHttp2Stream) => void>();
let callCount = 0;

const { createCall } = Subchannel.prototype;
Subchannel.prototype.createCall = function (this: Subchannel, metadata, ...rest) {
  const read = readers.get(String(metadata.get(ID_HEADER)[0]));
  metadata.remove(ID_HEADER);
  const call = createCall.call(this, metadata, ...rest);
  const { http2Stream } = call as unknown as { http2Stream: ClientHttp2Stream };
  read?.(http2Stream.removeAllListeners('data'));
  return call;
};

/** Gives `read` the stream of the call that is made with `metadata`, unless `signal` comes first. */
export function claimStream(
  metadata: Metadata,
  signal: AbortSignal,
  read: (stream: ClientHttp2Stream) => void,
): void {
  const id = String(++callCount);
  metadata.set(ID_HEADER, id);
  readers.set(id, read);
  signal.addEventListener('abort', () => readers.delete(id));
}
