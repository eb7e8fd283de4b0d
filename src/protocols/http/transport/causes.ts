import { messageOf, UserError } from '../../../language/errors.js';

type Words = (peer: string) => string;

const CLOSED: Words = (peer) => `${peer} closed the connection before the response was complete`;

/** Node's and undici's codes, as a pattern, and what each means. */
const CAUSES: [RegExp, Words][] = [
  [/^ECONNREFUSED$/, (peer) => `connection refused: nothing is listening at ${peer}`],
  [/^ECONNRESET$/, (peer) => `${peer} reset the connection before the response was complete`],
  [/^(EPIPE|CLOSED_EARLY|UND_ERR_SOCKET|UND_ERR_RES_CONTENT_LENGTH_MISMATCH|HPE_INVALID_EOF_STATE)$/, CLOSED],
  [/OVERFLOW$/, (peer) => `the headers from ${peer} are larger than 256 KB`],
  [/^ENOTFOUND$/, (peer) => `the name of ${peer} was not found`],
  [/^EAI_AGAIN$/, (peer) => `the name of ${peer} could not be looked up`],
  [/^E(HOST|NET)UNREACH$/, (peer) => `there is no route to ${peer}`],
  [/^ETIMEDOUT$/, (peer) => `${peer} did not answer`],
  [
    /SELF_SIGNED_CERT|^UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)/,
    (peer) => `the certificate of ${peer} is not trusted; name its authority under tls.ca`,
  ],
  [/^CERT_HAS_EXPIRED$/, (peer) => `the certificate of ${peer} has expired`],
  [/^ERR_TLS_CERT_ALTNAME_INVALID$/, (peer) => `the certificate of ${peer} is for another name`],
  [
    /_ALERT_(CERTIFICATE_REQUIRED|UNKNOWN_CA|BAD_CERTIFICATE)$/,
    (peer) => `${peer} wants a client certificate that it trusts; set tls.cert and tls.key`,
  ],
  [/^ERR_SSL_(WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG)$/, (peer) => `${peer} does not speak TLS; try http://`],
  [/^ERR_OSSL_X509_KEY_VALUES_MISMATCH$/, () => 'tls.key does not belong to tls.cert'],
  [/^ERR_OSSL_/, () => 'tls.cert or tls.key cannot be used: it takes a certificate and a key with no passphrase'],
  [/^ERR_HTTP2_ERROR$|_ALERT_NO_APPLICATION_PROTOCOL$/, (peer) => `${peer} does not speak this version of HTTP`],
];

export const codeOf = (error: unknown): string => String((error as { code?: unknown }).code ?? '');

export const closedEarly = (): Error => Object.assign(new Error('closed'), { code: 'CLOSED_EARLY' });

export const isDropped = (error: unknown): boolean =>
  ['CLOSED_EARLY', 'UND_ERR_SOCKET', 'ECONNRESET', 'EPIPE'].includes(codeOf(error));

/** A network error in plain words. `peer` is the host, or the proxy. */
export function explain(error: unknown, peer: string): UserError {
  if (error instanceof UserError) return error;
  // A name with several addresses fails with the error of each.
  const cause = (error as { errors?: unknown[] }).errors?.[0] ?? error;
  return new UserError('evaluation', wordsFor(cause as Error, peer));
}

function wordsFor(cause: Error, peer: string): string {
  const code = codeOf(cause);
  const message = messageOf(cause).split('\n', 1)[0]!;
  // undici gives these the code of a closed socket.
  if (/^bad (response|upgrade)$/.test(message)) return `${peer} sent a 100 or 101 response that was not asked for`;
  const known = CAUSES.find(([pattern]) => pattern.test(code));
  if (known) return known[1](peer);
  if (message.includes('Invalid EOF state')) return CLOSED(peer);
  const isGarbled = cause.name === 'HTTPParserError' || code.startsWith('HPE_');
  return `${isGarbled ? `${peer} did not answer in HTTP` : `the request to ${peer} failed`}: ${message}`;
}
