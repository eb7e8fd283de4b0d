import { gunzipSync, inflateSync } from 'node:zlib';
import { messageOf, UserError } from '../../../language/errors.js';
import { preview } from '../../../language/preview.js';
import { getErrorCode } from '../../http/transport/network-errors.js';
import { responseTooLargeError } from '../../size-limit.js';

/** A flag that says whether the message is compressed, and its length. */
const PREFIX_BYTES = 5;
const DECOMPRESSORS = new Map([
  ['gzip', gunzipSync],
  ['deflate', inflateSync],
]);

const invalidFrameError = (fault: string): UserError =>
  new UserError('evaluation', `the server sent ${fault}`);

/** The body of a request, as it is on the wire. */
export function encodeFrames(messages: readonly Uint8Array[]): Buffer {
  const parts = messages.flatMap((message) => {
    const prefix = Buffer.alloc(PREFIX_BYTES);
    prefix.writeUInt32BE(message.length, 1);
    return [prefix, message];
  });
  return Buffer.concat(parts);
}

/** Splits the body of a response into its messages. */
export class FrameReader {
  private chunks: Buffer[] = [];
  private pendingBytes = 0;
  /** Prefixes count too, so that an endless stream of empty messages reaches the limit. */
  private usedBytes = 0;
  /** Of the message that is being read. */
  private prefix?: { isCompressed: boolean; length: number };

  constructor(
    private readonly maxBytes: number,
    private readonly encoding = 'identity',
  ) {}

  push(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.pendingBytes += chunk.length;
  }

  /** Returns undefined until a whole message has arrived. */
  next(): Buffer | undefined {
    this.prefix ??= this.readPrefix();
    if (!this.prefix || this.pendingBytes < this.prefix.length) return undefined;
    const { isCompressed, length } = this.prefix;
    this.prefix = undefined;
    const message = isCompressed ? this.decompress(this.take(length)) : this.take(length);
    this.checkRoom(message.length);
    this.usedBytes += message.length;
    return message;
  }

  /** Throws if the body ends within a message. */
  checkEnd(): void {
    if (!this.prefix && this.pendingBytes === 0) return;
    const extent = this.prefix
      ? `${this.pendingBytes} of its ${this.prefix.length} bytes`
      : 'part of its length';
    throw invalidFrameError(`the status OK after a message that is cut short: ${extent} arrived`);
  }

  private readPrefix(): FrameReader['prefix'] {
    if (this.pendingBytes < PREFIX_BYTES) return undefined;
    const bytes = this.take(PREFIX_BYTES);
    const flag = bytes.readUInt8(0);
    if (flag > 1) throw invalidFrameError(`a message that starts with ${flag}, and not 0 or 1`);
    const length = bytes.readUInt32BE(1);
    this.usedBytes += PREFIX_BYTES;
    this.checkRoom(length);
    return { isCompressed: flag === 1, length };
  }

  private take(length: number): Buffer {
    const [first] = this.chunks;
    const bytes = first && this.chunks.length === 1 ? first : Buffer.concat(this.chunks);
    this.pendingBytes -= length;
    this.chunks = this.pendingBytes > 0 ? [bytes.subarray(length)] : [];
    return bytes.subarray(0, length);
  }

  private checkRoom(length: number): void {
    if (this.usedBytes + length > this.maxBytes) throw responseTooLargeError(this.maxBytes);
  }

  private decompress(bytes: Buffer): Buffer {
    const { encoding, maxBytes } = this;
    const decompress = DECOMPRESSORS.get(encoding);
    if (!decompress) {
      const found = encoding === 'identity' ? 'none' : preview(encoding);
      const expected = 'expected gzip or deflate in grpc-encoding';
      throw invalidFrameError(`a compressed message: ${expected}, found ${found}`);
    }
    try {
      return decompress(bytes, { maxOutputLength: maxBytes });
    } catch (error) {
      if (getErrorCode(error) === 'ERR_BUFFER_TOO_LARGE') throw responseTooLargeError(maxBytes);
      throw invalidFrameError(`a message that is not valid ${encoding}: ${messageOf(error)}`);
    }
  }
}
