import { constants } from 'node:buffer';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { messageOf, UserError } from '../../../language/errors.js';
import { tooLarge } from '../../size.js';
import { codeOf } from './causes.js';

type Decoder = (bytes: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>;

// "deflate" should have zlib's header, but some servers send the bare stream.
const inflate: Decoder = (bytes, options) =>
  promisify(
    (bytes[0]! & 0x0f) === 8 && bytes.length > 1 && bytes.readUInt16BE() % 31 === 0 ? zlib.inflate : zlib.inflateRaw,
  )(bytes, options);

const DECODERS = new Map<string, Decoder>([
  ['gzip', promisify(zlib.gunzip)],
  ['x-gzip', promisify(zlib.gunzip)],
  ['deflate', inflate],
  ['br', promisify(zlib.brotliDecompress)],
]);

/** Each layer may cost as much as the limit allows, and no real server uses more than two. */
const MAX_CODINGS = 5;

export async function decompress(compressed: Buffer, codings: string[], limit: number): Promise<Buffer> {
  if (codings.length > MAX_CODINGS)
    throw new UserError('limit', `a body may be compressed ${MAX_CODINGS} times over, found ${codings.length}`);
  let bytes = compressed;
  for (const coding of codings.toReversed()) {
    const decode = DECODERS.get(coding);
    if (!decode)
      throw new UserError('evaluation', `the body's Content-Encoding is "${coding}"; gzip, deflate and br can be read`);
    try {
      bytes = await decode(bytes, { maxOutputLength: Math.min(limit, constants.MAX_LENGTH) });
    } catch (error) {
      if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(limit);
      throw new UserError(
        'evaluation',
        `the body is declared as ${coding} but cannot be decompressed: ${messageOf(error)}`,
      );
    }
  }
  return bytes;
}
