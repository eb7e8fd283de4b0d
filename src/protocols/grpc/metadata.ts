import { UserError } from '../../language/errors.js';
import { preview } from '../../language/preview.js';
import type { HttpCall } from '../http/call.js';
import type { Headers } from '../protocol.js';

/** gRPC sets these itself. In the defaults, they are meant for the HTTP tasks. */
const HTTP_HEADERS = /^(?:content-type|accept|accept-encoding|te|connection|proxy-connection)$/i;
const BASE64 = /^(?:[\w+/-]{4})*(?:[\w+/-]{2}(?:==)?|[\w+/-]{3}=?)?$/;

export const NO_DIGEST =
  '"digest" answers an HTTP 401, which a gRPC server does not send; ' +
  'use bearer, basic, oauth2 or aws_sigv4, or "auth: null" for none';

export const dropHttpHeaders = (headers: Headers): Headers =>
  headers.filter(([name]) => !HTTP_HEADERS.test(name));

export const isBinaryHeader = (name: string): boolean => /-bin$/i.test(name);

/** gRPC allows less in a header than HTTP does. */
export function checkMetadata({ headers, authenticator }: HttpCall): void {
  if (authenticator?.acceptChallenge) throw new UserError('invalid-value', NO_DIGEST);
  for (const [name, value] of headers) {
    const problem = findProblem(name, value);
    if (problem) throw new UserError('invalid-value', problem);
  }
}

function findProblem(name: string, value: string): string | undefined {
  if (!/^[\w.-]+$/.test(name)) return `${preview(name)} is not a valid header name in gRPC`;
  if (isBinaryHeader(name)) {
    return BASE64.test(value) ? undefined : `${name} ends in -bin, so its value must be base64`;
  }
  if (/^[ -~]*$/.test(value)) return undefined;
  return `in gRPC, ${name} can hold only printable ASCII; a name that ends in -bin takes base64`;
}
