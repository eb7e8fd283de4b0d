import type { Value } from '../../../../language/value.js';
import type { ImportedAuth } from '../../model.js';
import { toUserAuth } from '../shared/credentials.js';
import { resolveNearby } from '../shared/nearby-files.js';
import type { SourceFile } from '../source-file.js';
import type { FlagReader } from './flags.js';
import { toText } from './words.js';

export function readAuth(flags: FlagReader): ImportedAuth | undefined {
  const token = flags.last('oauth2-bearer');
  const user = flags.last('user');
  const isDigest = flags.has('digest');
  const awsScope = flags.last('aws-sigv4');
  if (token !== undefined) return { kind: 'bearer', token: toText(token) };
  return user === undefined ? undefined : toUserAuth(toText(user), isDigest, awsScope);
}

export function readOptions(flags: FlagReader, file: SourceFile): Record<string, Value> {
  const options: Record<string, Value> = {};
  if (!flags.has('location', 'location-trusted')) options.follow_redirects = false;
  const tls: Record<string, Value> = flags.has('insecure') ? { insecure: true } : {};
  for (const { name, value } of flags.all('cacert', 'cert', 'key')) {
    tls[name === 'cacert' ? 'ca' : name] = resolveNearby(file, value.replaceAll('\0', ''));
  }
  if (Object.keys(tls).length > 0) options.tls = tls;
  if (flags.has('path-as-is')) options.path_as_is = true;
  // `--http2` alone falls back to HTTP/1.1.
  if (flags.all('http2', 'http2-prior-knowledge').some(({ name }) => name !== 'http2'))
    options.http2 = true;
  const seconds = Number(flags.last('max-time'));
  if (seconds > 0) options.timeout = `${seconds}s`;
  const attempts = Number(flags.last('retry')) + 1;
  const delay = Number(flags.last('retry-delay'));
  if (attempts > 1) options.retry = delay > 0 ? { attempts, delay: `${delay}s` } : attempts;
  return options;
}
