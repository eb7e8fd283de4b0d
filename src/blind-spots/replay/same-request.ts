import { UNFETCHED_HEADER } from '../../protocols/context.js';
import { headerValue, withoutHeader, type Request } from '../../protocols/protocol.js';

/** A multipart body gets a random one each time. */
const BOUNDARY = /pipeproof-[\da-f-]{36}/g;

const isSameText = (one = '', other = ''): boolean =>
  one === other || one.replace(BOUNDARY, '') === other.replace(BOUNDARY, '');

/** `replayed` was rendered with empty cookie jars, so it has only the cookies that are written. */
export function isSameRequest(replayed: Request, recorded: Request): boolean {
  if (replayed.method !== recorded.method || replayed.url !== recorded.url) return false;
  if (!isSameText(replayed.body?.text, recorded.body?.text)) return false;
  if (replayed.body?.kind === 'binary' && recorded.body) {
    if (Buffer.compare(replayed.body.bytes, recorded.body.bytes) !== 0) return false;
  }
  const recordedCookies = headerValue(recorded.headers, 'cookie')?.split(/; */) ?? [];
  const cookies = headerValue(replayed.headers, 'cookie')?.split(/; */) ?? [];
  if (!cookies.every((cookie) => recordedCookies.includes(cookie))) return false;

  const headers = withoutHeader(replayed.headers, 'cookie');
  const recordedHeaders = withoutHeader(recorded.headers, 'cookie');
  if (headers.length !== recordedHeaders.length) return false;
  return headers.every(([name, value], index) => {
    const [recordedName, recordedValue] = recordedHeaders[index] ?? [];
    if (name !== recordedName) return false;
    return value === UNFETCHED_HEADER || isSameText(value, recordedValue);
  });
}
