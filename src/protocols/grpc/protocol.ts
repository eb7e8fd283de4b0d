import { listOrEmpty, withDescription, type FieldValues } from '../../fields/field.js';
import { located, text } from '../../fields/scalars.js';
import { template, templatedValue } from '../../fields/templated.js';
import { eventCountField } from '../common-fields.js';
import { CALL_KEYS } from '../http/request/render-call.js';
import type { Protocol } from '../protocol.js';
import { STATUS_NAMES } from './status-names.js';

const { url, base_url, headers, auth, timeout, tls } = CALL_KEYS;
const describe = <T extends { schema: object }>(description: string, field: T): T => ({
  ...field,
  schema: { ...field.schema, description },
});

const GRPC_KEYS = {
  url: describe('The server: `http://host:port`, or https for TLS. Default: `base_url`.', url),
  base_url,
  method: withDescription('The method, as `package.Service/Method`.', located(template)),
  proto: withDescription(
    '.proto files or descriptor sets. Without it, the server is asked by reflection.',
    listOrEmpty(located(text)),
  ),
  import_paths: withDescription(
    'The folders in which the imports of a .proto file are looked for first.',
    listOrEmpty(located(text)),
  ),
  message: withDescription("The request, in protobuf's JSON mapping.", templatedValue),
  messages: withDescription('The list of requests, for a client stream.', templatedValue),
  events: withDescription(
    'Ends a streamed answer after this many messages. Default: wait for its end.',
    eventCountField,
  ),
  headers,
  auth,
  timeout,
  tls,
};

export type GrpcConfig = FieldValues<typeof GRPC_KEYS>;

export const grpc: Protocol<typeof GRPC_KEYS> = {
  keys: GRPC_KEYS,
  required: ['method'],
  statusNames: STATUS_NAMES,
  identity: {
    pathKey: 'method',
    transportKeys: ['method', 'url', 'base_url', 'proto', 'import_paths', 'timeout', 'tls'],
  },
  getTls: (config) => config.tls,
  async compile(config, task, context) {
    const { compileCall } = await import('./compile-call.js');
    return compileCall(config, task, context);
  },
};
