import { WebSocket, type Dispatcher } from 'undici';
import { messageOf, UserError } from '../../language/errors.js';
import { preview } from '../../language/preview.js';
import type { Deadline } from '../deadline.js';
import { withCookies, type Call } from '../http/call.js';
import { explain } from '../http/transport/causes.js';
import { Pool } from '../http/transport/pool.js';
import { toHeaderList, type Head } from '../http/transport/send.js';
import { tooLarge } from '../http/transport/size.js';
import type { Session } from '../session.js';

export interface Dial {
  call: Call;
  subprotocols: string[];
  session: Session;
  deadline: Deadline;
}

export interface Arrival {
  data: string | Uint8Array;
  at: number;
}

/** An open WebSocket whose messages are taken one at a time. */
export class Socket {
  /** The answer to the handshake, whether or not it was accepted. */
  head?: Head;
  /** Why no more will come. */
  ended?: UserError;
  wasOpened = false;
  readonly inbox: Arrival[] = [];
  private readonly socket: WebSocket;
  private raw?: { destroy(): void };
  private wake?: () => void;

  private constructor(
    { call, subprotocols, session }: Dial,
    url: URL,
    dispatcher: Dispatcher,
    private readonly hangUp: () => void,
  ) {
    const headers = withCookies(call, session);
    this.socket = new WebSocket(url, {
      protocols: subprotocols,
      headers,
      dispatcher: dispatcher.compose(this.observer(url)),
    });
    this.socket.binaryType = 'arraybuffer';
    let size = 0;
    this.socket.onopen = () => {
      this.wasOpened = true;
      this.wake?.();
    };
    this.socket.onmessage = ({ data: given }: { data: unknown }) => {
      const data = typeof given === 'string' ? given : new Uint8Array(given as ArrayBuffer);
      if ((size += data.length + 1) > session.maxResponseBytes) return this.end(tooLarge(session.maxResponseBytes));
      this.inbox.push({ data, at: performance.now() });
      this.wake?.();
    };
    let fault = '';
    this.socket.onerror = ({ message }) => (fault = message);
    this.socket.onclose = ({ code, reason }) => {
      const how =
        code === 1006
          ? `ended with no close frame (code 1006)${fault && `: ${fault}`}`
          : `was closed with code ${code}`;
      this.end(
        new UserError('evaluation', `the connection ${how}${reason && ` and the reason ${preview(reason, 130)}`}`),
      );
    };
  }

  static async dial(dial: Dial): Promise<Socket> {
    const url = new URL(dial.call.url.href.replace(/^ws/, 'http'));
    const { dispatcher, close } = await Pool.for(url, dial.call.route, dial.session).open(dial.session);
    try {
      return new Socket(dial, url, dispatcher, close);
    } catch (error) {
      close();
      throw new UserError('invalid-value', `cannot open a WebSocket: ${messageOf(error)}`);
    }
  }

  get isOpen(): boolean {
    return this.socket.readyState === WebSocket.OPEN;
  }

  /** Resolves when the socket opens or ends, or a message comes. */
  change(): Promise<void> {
    return this.ended ? Promise.resolve() : new Promise((resolve) => (this.wake = resolve));
  }

  send(text: string): void {
    this.socket.send(text);
  }

  readonly end = (reason: UserError): void => {
    this.ended ??= reason;
    this.wake?.();
  };

  /** Gives the server a moment to take what was sent and to answer the close frame. */
  async close(): Promise<void> {
    this.socket.close(1000);
    const timer = setTimeout(this.end, 1000, new UserError('evaluation', 'closed'));
    while (!this.ended) await this.change();
    clearTimeout(timer);
    this.raw?.destroy();
    this.hangUp();
  }

  // The WebSocket interface hides the handshake's status and the cause of a failed connection.
  private observer(url: URL): Dispatcher.DispatcherComposeInterceptor {
    return (dispatch) => (options, handler) =>
      dispatch(options, {
        onRequestStart: (...args) => handler.onRequestStart?.(...args),
        onRequestUpgrade: (controller, status, headers, raw) => {
          this.head = { status, headers: toHeaderList(headers) };
          this.raw = raw;
          handler.onRequestUpgrade?.(controller, status, headers, raw);
        },
        onResponseStart: (controller, status, headers, statusMessage) => {
          if (status >= 200) this.head ??= { status, headers: toHeaderList(headers) };
          handler.onResponseStart?.(controller, status, headers, statusMessage);
        },
        onResponseData: (...args) => handler.onResponseData?.(...args),
        onResponseEnd: (...args) => handler.onResponseEnd?.(...args),
        onResponseError: (controller, error) => {
          if (!this.head) this.end(explain(error, url));
          handler.onResponseError?.(controller, error);
        },
      });
  }
}
