import { stringifyJson } from '../../language/json.js';
import { isBytes, isMap, type Value } from '../../language/value.js';
import { shellQuote } from '../http/shell-quote.js';
import { getHostAndPort } from '../http/transport/connection-options.js';
import type { Header } from '../protocol.js';
import { formatMethodName } from './address.js';
import type { GrpcCall } from './call.js';

/** Longer data is left out, since no shell would accept the command. */
const MAX_DATA_LENGTH = 60_000;
const FLAGS_BY_HEADER = new Map([
  ['host', '-authority'],
  ['user-agent', '-user-agent'],
]);
const SECONDS_BY_UNIT: Record<string, number> = { H: 3600, M: 60, S: 1, m: 1e-3, u: 1e-6, n: 1e-9 };

/** The files of `proto`, as grpcurl is given them. */
export interface GrpcurlFiles {
  protoArgs: string[];
  protosetArgs: string[];
  /** The services that the descriptor sets define. */
  protosetServices: string[];
  /** grpcurl needs every import, even one that brings only options. */
  missingImports: string[];
}

export function formatGrpcurlCommand(call: GrpcCall, files?: GrpcurlFiles): string {
  const { url, headers, requests } = call;
  const args = ['grpcurl', ...toTlsArgs(call)];
  const notes: string[] = [];
  if (files) {
    // grpcurl refuses both kinds at once.
    const usesSets =
      files.protoArgs.length === 0 || files.protosetServices.includes(call.name.service);
    args.push(...(usesSets ? files.protosetArgs : files.protoArgs));
    if (!usesSets && files.missingImports.length > 0) {
      const names = files.missingImports.map((name) => JSON.stringify(name));
      notes.push(`add an -import-path that has ${names.join(', ')}`);
    }
  }
  args.push('-emit-defaults');
  for (const header of headers) args.push(...toHeaderArgs(header));
  if (call.authenticator) notes.push('grpcurl cannot sign for AWS, so this has no signature');
  const data = requests.items.map((item) => stringifyJson(encodeBytes(item))).join(' ');
  const isTooLong = data.length > MAX_DATA_LENGTH;
  args.push('-d', isTooLong ? '@' : data);
  args.push(`${url.hostname}:${getHostAndPort(url).port}`, formatMethodName(call.name));
  const words = args.map((arg) => shellQuote(arg));
  if (isTooLong) {
    words.push('< message.json');
    notes.unshift(`its ${data.length} characters are not shown`);
  }
  return words.join(' ') + (notes.length > 0 ? `  # ${notes.join('; ')}` : '');
}

function toHeaderArgs([name, value]: Header): string[] {
  const flag = FLAGS_BY_HEADER.get(name.toLowerCase());
  if (flag) return [flag, value];
  // grpcurl would leave this header out.
  const timeout = /^grpc-timeout$/i.test(name) ? /^(\d+)([HMSmun])$/.exec(value) : null;
  if (!timeout) return ['-H', `${name}: ${value}`];
  const seconds = Number(timeout[1]) * (SECONDS_BY_UNIT[timeout[2] ?? ''] ?? 1);
  return ['-max-time', String(Number(seconds.toPrecision(12)))];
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
