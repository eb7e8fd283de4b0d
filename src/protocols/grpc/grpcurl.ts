import { stringifyJson } from '../../language/json.js';
import { isBytes, isMap, type Value } from '../../language/value.js';
import { shellQuote } from '../http/shell-quote.js';
import { getHostAndPort } from '../http/transport/connection-options.js';
import { formatMethodName } from './address.js';
import type { GrpcCall } from './call.js';

/** Longer data is left out, since no shell would accept the command. */
const MAX_DATA_LENGTH = 60_000;
const FLAGS_BY_HEADER = new Map([
  ['host', '-authority'],
  ['user-agent', '-user-agent'],
]);

export function formatGrpcurlCommand(call: GrpcCall, protoArgs: readonly string[] = []): string {
  const { url, headers, requests } = call;
  const args = ['grpcurl', ...toTlsArgs(call), ...protoArgs, '-emit-defaults'];
  for (const [name, value] of headers) {
    const flag = FLAGS_BY_HEADER.get(name.toLowerCase());
    args.push(...(flag ? [flag, value] : ['-H', `${name}: ${value}`]));
  }
  const data = requests.items.map((item) => stringifyJson(encodeBytes(item))).join(' ');
  const isTooLong = data.length > MAX_DATA_LENGTH;
  args.push('-d', isTooLong ? '@' : data);
  args.push(`${url.hostname}:${getHostAndPort(url).port}`, formatMethodName(call.name));
  const command = args.map((arg) => shellQuote(arg)).join(' ');
  return isTooLong
    ? `${command} < message.json  # its ${data.length} characters are not shown`
    : command;
}

function toTlsArgs({ url, connectionOptions: { tls = {} } }: GrpcCall): string[] {
  if (url.protocol === 'http:') return ['-plaintext'];
  const args: string[] = [];
  if (tls.insecure) args.push('-insecure');
  else if (tls.ca) args.push('-cacert', tls.ca.path);
  if (tls.cert) args.push('-cert', tls.cert.path, '-key', (tls.key ?? tls.cert).path);
  return args;
}

function encodeBytes(value: Value): Value {
  if (isBytes(value)) return Buffer.from(value).toString('base64');
  if (Array.isArray(value)) return value.map(encodeBytes);
  if (!isMap(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, encodeBytes(field)]));
}
