import { constants, type ClientHttp2Stream, type IncomingHttpHeaders } from 'node:http2';
import { unescape as decodePercents } from 'node:querystring';
import { UserError } from '../../../language/errors.js';
import { preview } from '../../../language/preview.js';
import type { Headers } from '../../protocol.js';
import { isBinaryHeader } from '../metadata.js';
import { STATUS_NAMES } from '../status-names.js';
import { FrameReader } from './frames.js';

const STATUS_HEADERS = /^(?::|grpc-(?:status|message|status-details-bin)$)/;
const GRPC_CONTENT_TYPE = /^application\/grpc(?:$|[+; ])/i;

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

interface AnswerOptions {
  peer: string;
  maxBytes: number;
  stopAfter?: number;
  /** Called once, unless the call ends with no status. */
  onEnd(error?: unknown): void;
}

/** Fills in `outcome` in the order of the wire, so that timing does not change the result. */
export class AnswerReader {
  private readonly startedAt = performance.now();
  private isOver = false;
  private head?: IncomingHttpHeaders;
  private trailers?: IncomingHttpHeaders;
  private frames?: FrameReader;

  constructor(
    private readonly outcome: CallOutcome,
    private readonly options: AnswerOptions,
  ) {}

  read(stream: ClientHttp2Stream): void {
    const onTrailers = (trailers: IncomingHttpHeaders): void => {
      this.trailers = trailers;
      // Data that the stream still buffers comes first.
      setImmediate(() => this.finish());
    };
    stream.on('response', (head, flags) => {
      this.head = head;
      if (flags & constants.NGHTTP2_FLAG_END_STREAM) onTrailers(head);
      else this.outcome.headers = toHeaderList(head);
    });
    stream.on('data', (chunk: Buffer) => this.attempt(() => this.onData(chunk)));
    stream.on('trailers', onTrailers);
  }

  /** Returns false if the answer gives no reason why the call has ended. */
  finish(): boolean {
    this.attempt(() => {
      this.outcome.trailers = toHeaderList(this.trailers ?? {});
      const status = this.parseStatus();
      // A gateway may report its own error with a status, and an HTTP error as well.
      if (!status || status.name === 'OK') this.checkHead();
      if (!status) return;
      if (status.name === 'OK') this.frames?.checkEnd();
      this.outcome.status = status;
      this.end();
    });
    return this.isOver;
  }

  stop(): void {
    this.isOver = true;
  }

  private onData(chunk: Buffer): void {
    const { maxBytes, stopAfter } = this.options;
    const { received } = this.outcome;
    if (!this.frames) {
      this.checkHead();
      this.frames = new FrameReader(maxBytes, this.head?.['grpc-encoding']?.toString());
    }
    this.frames.push(chunk);
    for (let bytes = this.frames.next(); bytes; bytes = this.frames.next()) {
      received.push({ bytes, at: performance.now() - this.startedAt });
      if (received.length === stopAfter) return this.end();
    }
  }

  private checkHead(): void {
    if (!this.head) return;
    const status = Number(this.head[':status']);
    const type = this.head['content-type'];
    if (status === 200 && GRPC_CONTENT_TYPE.test(type ?? '')) return;
    const typeText = type === undefined ? 'no Content-Type' : `the Content-Type ${preview(type)}`;
    const found = status === 200 ? typeText : `the HTTP status ${status}`;
    const message = `${this.options.peer} answered with ${found}, and not in gRPC`;
    throw new UserError('evaluation', message);
  }

  private parseStatus(): ServerStatus | undefined {
    const { trailers = {} } = this;
    if (trailers['grpc-status'] === undefined) return undefined;
    const text = String(trailers['grpc-status']);
    const code = /^\d+$/.test(text) ? Number(text) : NaN;
    const name = STATUS_NAMES[code];
    if (name === undefined) {
      const message = `${this.options.peer} sent ${preview(text)}, which is no gRPC status`;
      throw new UserError('evaluation', message);
    }
    const details = trailers['grpc-status-details-bin'];
    return {
      code,
      name,
      // Unlike decodeURIComponent, this tolerates a stray `%`.
      message: decodePercents(String(trailers['grpc-message'] ?? '')),
      details: typeof details === 'string' ? Buffer.from(details, 'base64') : undefined,
    };
  }

  /** An error in a stream's listener would end the process. */
  private attempt(work: () => void): void {
    try {
      if (!this.isOver) work();
    } catch (error) {
      this.end(error);
    }
  }

  private end(error?: unknown): void {
    this.stop();
    this.options.onEnd(error);
  }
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
