import { hasHeader, withoutHeader, type Headers, type Response } from '../protocol.js';
import type { HttpBody } from './bodies/body.js';
import { formatUrl, type HttpCall } from './call.js';
import { shellQuote } from './shell-quote.js';

/** A longer body is left out, since no shell would accept the command. */
const MAX_BODY_LENGTH = 60_000;

export function formatCurlCommand(
  call: HttpCall,
  body: HttpBody | undefined,
  response?: Response,
  flags: string[] = [],
): string {
  const { method } = call;
  const auth = call.authenticator?.toCurlForm(call);
  const headers = [...call.headers, ...(auth?.headers ?? [])];
  const url = formatUrl({ url: auth?.url ?? call.url, pathAsIs: call.pathAsIs });
  // curl cannot sign a multipart body that it builds itself.
  const bodyArgs = auth?.signsBody && body?.isMultipart ? undefined : body?.curlArgs;
  const usesBodyArgs = bodyArgs !== undefined && bodyArgs.join('').length <= MAX_BODY_LENGTH;
  // curl chooses a boundary of its own.
  const curlSetsContentType = usesBodyArgs && body?.isMultipart;

  const args = ['curl', ...flags, shellQuote(url)];
  if (/[[\]{}]/.test(url)) args.push('--globoff');
  if (call.pathAsIs !== undefined) args.push('--path-as-is');
  // An empty body needs `-H Content-Type:`, and curl would sign that header though it sends none.
  const sendsData = body !== undefined || (method === 'POST' && !auth?.signsBody);
  const methodArgs = methodAndRedirectArgs(call, sendsData, response);
  args.push(...methodArgs);
  const sendsSeveral = methodArgs.includes('-L') || auth?.isChallenged;
  if (call.cookies && sendsSeveral) args.push("-b ''");
  args.push(...(auth?.args ?? []));
  args.push(...headerArgs(curlSetsContentType ? withoutHeader(headers, 'content-type') : headers));
  args.push(...connectionArgs(call));

  if (usesBodyArgs) {
    args.push(...bodyArgs.map((arg) => shellQuote(arg)));
  } else if (body) {
    return addBody(args.join(' '), body);
  } else if (sendsData) {
    args.push("--data-raw ''");
    if (!hasHeader(headers, 'content-type')) args.push('-H Content-Type:');
  }
  return args.join(' ');
}

function methodAndRedirectArgs(call: HttpCall, sendsData: boolean, response?: Response): string[] {
  const { method } = call;
  const args: string[] = [];
  const isMethodImplied = sendsData ? method === 'POST' : ['GET', 'HEAD'].includes(method);
  if (!isMethodImplied) args.push('-X', shellQuote(method));
  else if (method === 'HEAD') args.push('--head');

  // With -X, curl would keep the method across a 303, and so delete what the run only read.
  if (response?.redirects?.every((next) => isMethodImplied || next.method === method)) {
    args.push('-L');
  }
  return args;
}

function headerArgs(headers: Headers): string[] {
  const args: string[] = [];
  for (const [name, value] of headers) {
    const header = value === '' ? `${name};` : `${name}: ${value}`;
    args.push('-H', shellQuote(header, 'latin1'));
  }
  if (hasHeader(headers, 'accept-encoding')) args.push('--compressed');
  return args;
}

function connectionArgs({ url, connectionOptions }: HttpCall): string[] {
  const { http2, tls = {} } = connectionOptions;
  const args: string[] = [];
  // By default, curl uses HTTP/2 where TLS offers it.
  if (url.protocol === 'https:') args.push(http2 ? '--http2' : '--http1.1');
  else if (http2) args.push('--http2-prior-knowledge');
  if (tls.ca) args.push('--cacert', shellQuote(tls.ca.path));
  if (tls.cert) args.push('--cert', shellQuote(tls.cert.path));
  if (tls.key) args.push('--key', shellQuote(tls.key.path));
  if (tls.insecure) args.push('--insecure');
  return args;
}

function addBody(command: string, { bytes, payload, charset }: HttpBody): string {
  if (bytes.length > MAX_BODY_LENGTH) {
    return `${command} --data-binary @body  # its ${bytes.length} bytes are not shown`;
  }
  const { text } = payload;
  const fitsInArgument = !text.includes('\0') && bytes.equals(Buffer.from(text));
  if (fitsInArgument) return `${command} --data-raw ${shellQuote(text)}`;
  // Another charset goes through iconv, because masking would miss a secret in its base64.
  const printBody =
    charset === undefined
      ? `echo ${bytes.toString('base64')} | base64 -d`
      : `printf %s ${shellQuote(text)} | iconv -f utf-8 -t ${shellQuote(charset)}`;
  return `${printBody} | ${command} --data-binary @-`;
}
