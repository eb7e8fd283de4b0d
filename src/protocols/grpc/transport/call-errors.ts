import type { StatusObject } from '@grpc/grpc-js';
import { UserError } from '../../../language/errors.js';
import { toNetworkError } from '../../http/transport/network-errors.js';
import type { Channel } from './channel.js';

/** Explains a call that ended with no status from the server. grpc-js gives the cause as text. */
export function toCallError(ending: Partial<StatusObject>, channel: Channel): UserError {
  // Despite its type, this is missing when grpc-js passes on an Error of its own.
  const { details = 'no reason was given' } = ending;
  const { peer } = channel;
  const fail = (message: string): UserError => new UserError('evaluation', message);
  const tlsError = channel.getTlsError();
  if (tlsError) return toNetworkError(tlsError, peer);
  const code = details.startsWith('Name resolution failed')
    ? 'ENOTFOUND'
    : /\bE(?:CONNREFUSED|CONNRESET|HOSTUNREACH|NETUNREACH|TIMEDOUT)\b/.exec(details)?.[0];
  if (code) return toNetworkError({ code, message: details }, peer);
  if (details.startsWith('No connection established')) {
    const advice =
      'check that it speaks gRPC on this port, and whether it needs http:// or https://';
    return fail(`no HTTP/2 connection to ${peer} could be made; ${advice}`);
  }
  return fail(`the call to ${peer} ended without a gRPC status: ${details}`);
}
