import { messageOf, UserError } from '../../../language/errors.js';

const UNTRUSTED = (host: string): string =>
  `the certificate of ${host} is not trusted; name its authority under tls.ca`;
const NEEDS_CERTIFICATE = (host: string): string =>
  `${host} wants a client certificate that it trusts; set tls.cert and tls.key`;
const CLOSED = (host: string): string => `${host} closed the connection before the response was complete`;

const CAUSES: Record<string, (host: string) => string> = {
  ECONNREFUSED: (host) => `connection refused: nothing is listening at ${host}`,
  ECONNRESET: (host) => `${host} reset the connection before the response was complete`,
  EPIPE: CLOSED,
  UND_ERR_SOCKET: CLOSED,
  UND_ERR_RES_CONTENT_LENGTH_MISMATCH: CLOSED,
  UND_ERR_HEADERS_OVERFLOW: (host) => `the headers from ${host} are larger than 256 KB`,
  ENOTFOUND: (host) => `the name ${host} was not found`,
  EAI_AGAIN: (host) => `the name ${host} could not be looked up`,
  EHOSTUNREACH: (host) => `there is no route to ${host}`,
  ENETUNREACH: (host) => `there is no route to ${host}`,
  ETIMEDOUT: (host) => `${host} did not answer`,
  DEPTH_ZERO_SELF_SIGNED_CERT: UNTRUSTED,
  SELF_SIGNED_CERT_IN_CHAIN: UNTRUSTED,
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: UNTRUSTED,
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: UNTRUSTED,
  CERT_HAS_EXPIRED: (host) => `the certificate of ${host} has expired`,
  ERR_TLS_CERT_ALTNAME_INVALID: (host) => `the certificate of ${host} is for another name`,
  ERR_SSL_TLSV13_ALERT_CERTIFICATE_REQUIRED: NEEDS_CERTIFICATE,
  ERR_SSL_TLSV1_ALERT_UNKNOWN_CA: NEEDS_CERTIFICATE,
  ERR_SSL_WRONG_VERSION_NUMBER: (host) => `${host} does not speak TLS; try http://`,
  ERR_SSL_PACKET_LENGTH_TOO_LONG: (host) => `${host} does not speak TLS; try http://`,
  ERR_OSSL_X509_KEY_VALUES_MISMATCH: () => 'tls.key does not belong to tls.cert',
};

interface NetworkError {
  code?: string;
  name?: string;
  port?: number;
  address?: string;
  errors?: NetworkError[];
}

export const codeOf = (error: unknown): string => (error as NetworkError).code ?? '';

/** A network error in plain words. */
export function explain(error: unknown, url: URL): UserError {
  if (error instanceof UserError) return error;
  const { errors, name } = error as NetworkError;
  const cause = errors?.[0] ?? (error as NetworkError);
  const isProxy = cause.port !== undefined && cause.port !== Number(url.port || (url.protocol === 'https:' ? 443 : 80));
  const host = isProxy ? `the proxy ${cause.address}:${cause.port}` : url.host;
  const known = CAUSES[codeOf(cause)]?.(host);
  if (known) return new UserError('evaluation', known);
  const message = messageOf(cause).split('\n', 1)[0]!;
  const refusal = /^Proxy response \((\d+)\)/.exec(message);
  if (refusal) return new UserError('evaluation', `the proxy refused to connect to ${host}, with status ${refusal[1]}`);
  return new UserError(
    'evaluation',
    `${name === 'HTTPParserError' ? `${host} did not answer in HTTP` : `the request to ${host} failed`}: ${message}`,
  );
}
