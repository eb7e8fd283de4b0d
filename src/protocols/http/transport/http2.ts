import { connect, constants, type ClientHttp2Session, type OutgoingHttpHeaders } from 'node:http2';
import type { Socket } from 'node:net';
import { UserError } from '../../../language/errors.js';
import type { Call } from '../call.js';
import { closedEarly } from './causes.js';
import { toHeaderList, toHeaderObject, type Connection, type Listener } from './connection.js';

/**
 * HTTP/2 over an open socket. It is Node's own, because undici's accepts a body that stops short of its length,
 * and fails the requests in flight when a server says goodbye in good order.
 */
export class Http2Connection implements Connection {
  private readonly session: ClientHttp2Session;

  constructor(
    private readonly socket: Socket,
    url: URL,
  ) {
    if (url.protocol === 'https:' && !('alpnProtocol' in socket && socket.alpnProtocol === 'h2')) {
      socket.destroy();
      throw new UserError('evaluation', `${url.host} did not agree to HTTP/2`);
    }
    this.session = connect(url.origin, { createConnection: () => socket, settings: { enablePush: false } });
    // The stream in flight gets the same error.
    this.session.on('error', () => undefined);
  }

  get state(): Connection['state'] {
    return this.session.closed || this.session.destroyed ? 'closed' : 'open';
  }

  request(call: Call, listener: Listener): void {
    const stream = this.session.request(headersOf(call), { endStream: call.body === undefined });
    let hasHead = false;
    let bytesToCome = 0;
    const fail = (error: unknown): void => {
      if (hasHead) listener.onError(error, 'answered');
      else listener.onError(error, stream.rstCode === constants.NGHTTP2_REFUSED_STREAM ? 'unseen' : 'unanswered');
    };
    stream.on('response', (headers) => {
      const status = headers[':status']!;
      hasHead = true;
      if (call.method !== 'HEAD' && status !== 304) bytesToCome = Number(headers['content-length'] ?? 0);
      listener.onHead({ status, headers: toHeaderList(headers) });
    });
    stream.on('data', (chunk: Buffer) => {
      bytesToCome -= chunk.length;
      listener.onData(chunk);
    });
    // Node also ends a stream that was cut off.
    stream.on('end', () => hasHead && !stream.rstCode && bytesToCome <= 0 && listener.onEnd());
    stream.on('error', fail);
    stream.on('close', () => fail(closedEarly()));
    if (call.body) stream.end(call.body);
  }

  close(): void {
    this.session.destroy();
    this.socket.destroy();
  }
}

function headersOf({ method, url, headers, body }: Call): OutgoingHttpHeaders {
  const lowerCased = headers.map(([name, value]): [string, string] => [name.toLowerCase(), value]);
  const { host, ...others } = toHeaderObject(
    lowerCased.filter(([name]) => name !== 'connection'),
    url,
  );
  return {
    ':method': method,
    ':authority': host as string,
    ':path': url.pathname + url.search,
    ...others,
    ...(body && { 'content-length': body.length }),
  };
}
