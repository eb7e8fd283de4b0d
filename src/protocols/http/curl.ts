import { headerValue, type Response } from '../protocol.js';
import type { Body } from './bodies/body.js';
import type { Call } from './call.js';

const NEEDS_ESCAPES = /[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]|##\[/;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', "'": "\\'", '\\': '\\\\' };

/** One word for a shell, on one line. Only control characters need the `$'…'` of bash and zsh. */
function word(text: string, encoding: BufferEncoding = 'utf8'): string {
  if (/^[\w@%+:,./-]+$/.test(text)) return text;
  const isLatin1 = encoding === 'latin1' && /[\x80-\xff]/.test(text);
  if (!isLatin1 && !NEEDS_ESCAPES.test(text)) return `'${text.replaceAll("'", "'\\''")}'`;
  const bytesOf = (special: string): string => Buffer.from(special, encoding).toString('hex').replace(/../g, '\\x$&');
  const special = new RegExp(`${NEEDS_ESCAPES.source}|['\\\\${isLatin1 ? '\\x80-\\xff' : ''}]`, 'g');
  return `$'${text.replace(special, (found) => ESCAPES[found] ?? bytesOf(found))}'`;
}

/** A body beyond this is left out of the command, which no shell would take whole. */
const LONGEST_BODY = 60_000;

export function curlCommand(call: Call, body: Body | undefined, response?: Response, flags: string[] = []): string {
  const { method, url, headers } = call;
  const words = ['curl', ...flags, word(url.href)];
  if (/[[\]{}]/.test(url.href)) words.push('--globoff');
  const isImplied = method === 'POST' || (!body && (method === 'GET' || method === 'HEAD'));
  if (!isImplied) words.push('-X', word(method));
  else if (method === 'HEAD') words.push('--head');
  // With -X, curl would keep the method across a 303, and so delete what the run only read.
  if (response?.redirects?.every((next) => isImplied || next.method === method))
    words.push('-L', ...(call.useCookies ? ["-b ''"] : []));
  const parts = body?.curl && body.curl.join('').length <= LONGEST_BODY ? body.curl : undefined;
  for (const [name, value] of headers) {
    if (parts && body?.isMultipart && name.toLowerCase() === 'content-type') continue;
    words.push('-H', word(value === '' ? `${name};` : `${name}: ${value}`, 'latin1'));
  }
  if (headerValue(headers, 'accept-encoding') !== undefined) words.push('--compressed');
  const command = [...words, ...routeWords(call)].join(' ');
  if (parts) return [command, ...parts.map((argument) => word(argument))].join(' ');
  if (body) return withBody(command, body);
  if (method !== 'POST') return command;
  return `${command} --data-raw ''${headerValue(headers, 'content-type') === undefined ? ' -H Content-Type:' : ''}`;
}

function routeWords({ url, route: { http2, tls = {} } }: Call): string[] {
  // Left to itself, curl takes HTTP/2 where TLS offers it.
  const words =
    url.protocol === 'https:' ? [http2 ? '--http2' : '--http1.1'] : http2 ? ['--http2-prior-knowledge'] : [];
  for (const [flag, pem] of Object.entries({ '--cacert': tls.ca, '--cert': tls.cert, '--key': tls.key }))
    if (pem) words.push(flag, word(pem.path));
  return tls.insecure ? [...words, '--insecure'] : words;
}

function withBody(command: string, { bytes, payload: { text }, charset }: Body): string {
  if (bytes.length > LONGEST_BODY) return `${command} --data-binary @body  # its ${bytes.length} bytes are not shown`;
  const isSpellable = !text.includes('\0');
  if (isSpellable && bytes.equals(Buffer.from(text))) return `${command} --data-raw ${word(text)}`;
  // As text, because masking would not know a secret in the base64 of another charset.
  const source =
    charset === undefined
      ? `echo ${bytes.toString('base64')} | base64 -d`
      : `printf %s ${word(text)} | iconv -f utf-8 -t ${word(charset)}`;
  return `${source} | ${command} --data-binary @-`;
}
