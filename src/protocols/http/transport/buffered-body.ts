import { pluralize } from '../../../language/preview.js';
import type { Deadline } from '../../deadline.js';
import { decodeBody } from '../../decode-body.js';
import type { Payload } from '../../payload.js';
import { hasHeader, headerValue, type Headers } from '../../protocol.js';
import { responseTooLargeError } from '../../size-limit.js';
import type { BodySink } from './send.js';

/** Values that mean no compression. Some servers put a charset in Content-Encoding. */
const NO_ENCODING = /^(identity|none|utf-?8|)$/;

export function parseContentEncodings(headers: Headers): string[] {
  if (!hasHeader(headers, 'content-encoding')) return [];
  return headers
    .filter(([name]) => name === 'content-encoding')
    .flatMap(([, value]) => value.split(','))
    .map((encoding) => encoding.trim().toLowerCase())
    .filter((encoding) => !NO_ENCODING.test(encoding));
}

/** Collects a whole body. The size limit applies both before and after decompression. */
export class BufferedBody implements BodySink {
  private readonly chunks: Buffer[] = [];
  private size = 0;

  constructor(private readonly maxBytes: number) {}

  write(chunk: Buffer): void {
    this.size += chunk.length;
    if (this.size > this.maxBytes) throw responseTooLargeError(this.maxBytes);
    this.chunks.push(chunk);
  }

  describeWait(): string {
    return `the end of the body, of which ${pluralize(this.size, 'byte')} arrived`;
  }

  async decode(headers: Headers, deadline: Deadline): Promise<Payload> {
    let bytes = this.takeBytes();
    const encodings = this.size > 0 ? parseContentEncodings(headers) : [];
    if (encodings.length > 0) {
      const { decompress } = await import('./decompress.js');
      bytes = await decompress(bytes, encodings, this.maxBytes, deadline);
    }
    return decodeBody(bytes, headerValue(headers, 'content-type'));
  }

  /** Lets go of the chunks, so that a large body is not in memory twice. */
  private takeBytes(): Buffer {
    const chunks = this.chunks.splice(0);
    const [first] = chunks;
    return first && chunks.length === 1 ? first : Buffer.concat(chunks, this.size);
  }
}
