import type { Socket } from 'node:net';
import Client from 'undici/lib/dispatcher/client.js';
import { headerValue } from '../../protocol.js';
import type { Call } from '../call.js';
import { closedEarly } from './causes.js';
import { MAX_HEADER_BYTES, toHeaderList, toHeaderObject, type Connection, type Listener } from './connection.js';
import { proxyRefusal, type Proxy } from './proxy.js';

/** HTTP/1.1 over an open socket, which leads to the server or to a proxy that forwards each request. */
export class Http1Connection implements Connection {
  private readonly client: Client;
  /** undici reports the last error, and after a TLS alert that is only the closing. */
  private firstError?: Error;

  constructor(
    private readonly socket: Socket,
    private readonly proxy?: Proxy,
  ) {
    socket.once('error', (error) => (this.firstError = error));
    let isTaken = false;
    // undici only ever gets this socket, so the origin says nothing. Each exchange has a deadline of its own.
    this.client = new Client('http://localhost', {
      headersTimeout: 0,
      bodyTimeout: 0,
      maxHeaderSize: MAX_HEADER_BYTES,
      connect(_options, done) {
        queueMicrotask(isTaken ? () => done(closedEarly(), null) : () => done(null, socket));
        isTaken = true;
      },
    });
  }

  get state(): Connection['state'] {
    if (this.socket.readableEnded) return 'dropped';
    // A server that answered early may never read the rest of the upload.
    return this.socket.destroyed || this.socket.writableLength > 0 ? 'closed' : 'open';
  }

  request({ method, url, headers, body }: Call, listener: Listener): void {
    const { socket, proxy } = this;
    let readBefore: number | undefined;
    let endsWithSocket = false;
    const fail = (error: unknown): void => {
      if (readBefore === undefined) listener.onError(error, 'unseen');
      else listener.onError(error, socket.bytesRead === readBefore ? 'unanswered' : 'answered');
    };
    this.client.dispatch(
      {
        method,
        path: (proxy ? url.origin : '') + url.pathname + url.search,
        headers: toHeaderObject(proxy ? [...proxy.headers, ...headers] : headers, url),
        body,
      },
      {
        onRequestStart: () => void (readBefore = socket.bytesRead),
        onResponseStart(_controller, status, received) {
          if (status < 200) return;
          if (proxy && status === 407) return fail(proxyRefusal(proxy, url, status));
          const list = toHeaderList(received);
          endsWithSocket =
            (headerValue(list, 'content-length') ?? headerValue(list, 'transfer-encoding')) === undefined;
          listener.onHead({ status, headers: list });
        },
        onResponseData: (_controller, chunk) => listener.onData(chunk),
        // undici takes a reset for the end of a body that has no length.
        onResponseEnd: () => (endsWithSocket && socket.errored ? fail(socket.errored) : listener.onEnd()),
        onResponseError: (_controller, error) => fail(this.firstError ?? error),
      },
    );
  }

  close(): void {
    this.client.destroy().catch(() => undefined);
    this.socket.destroy();
  }
}
