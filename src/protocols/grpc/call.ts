import type { Span } from '../../language/source.js';
import type { HttpCall } from '../http/call.js';
import type { MethodName } from './address.js';
import type { Requests } from './requests.js';
import type { Schema } from './schema/schema.js';

/** A call with its templates rendered. */
export interface GrpcCall extends Pick<
  HttpCall,
  'url' | 'headers' | 'connectionOptions' | 'authenticator' | 'onAuthorized'
> {
  name: MethodName;
  /** Of `method`. */
  span: Span;
  requests: Requests;
  eventCount?: number;
  /** Absent if the server is to be asked for it. */
  schema?: Schema;
}
