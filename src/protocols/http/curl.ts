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

export function curlCommand(call: Call, body: Body | undefined, response?: Response): string {
  const { method, url, headers, route } = call;
  const words = ['curl', word(url.href)];
  if (/[[\]{}]/.test(url.href)) words.push('--globoff');
  // With -X, curl would keep the method across a 303.
  const isImplied = body ? method === 'POST' : method === 'GET' || method === 'POST';
  if (method === 'HEAD') words.push('--head');
  else if (!isImplied) words.push('-X', word(method));
  if (response?.redirects) words.push('-L', ...(call.useCookies ? ["-b ''"] : []));
  for (const [name, value] of headers) {
    if (body?.isMultipart && body.curl && name.toLowerCase() === 'content-type') continue;
    words.push('-H', word(value === '' ? `${name};` : `${name}: ${value}`, 'latin1'));
  }
  if (headerValue(headers, 'accept-encoding') !== undefined) words.push('--compressed');
  if (route.http2) words.push(url.protocol === 'http:' ? '--http2-prior-knowledge' : '--http2');
  const { ca, cert, key, insecure } = route.tls ?? {};
  for (const [flag, pem] of Object.entries({ '--cacert': ca, '--cert': cert, '--key': key }))
    if (pem) words.push(flag, word(pem.path));
  if (insecure) words.push('--insecure');
  if (!body) {
    if (method === 'POST')
      words.push("--data-raw ''", ...(headerValue(headers, 'content-type') ? [] : ['-H Content-Type:']));
    return words.join(' ');
  }
  if (body.curl) return [...words, ...body.curl.map((argument) => word(argument))].join(' ');
  const { bytes, payload } = body;
  if (bytes.length > LONGEST_BODY)
    return `${words.join(' ')} --data-binary @body  # its ${bytes.length} bytes are not shown`;
  if (!bytes.includes(0) && bytes.equals(Buffer.from(payload.text)))
    return `${words.join(' ')} --data-raw ${word(payload.text)}`;
  return `echo ${bytes.toString('base64')} | base64 -d | ${words.join(' ')} --data-binary @-`;
}
