import type { DescMessage, DescMethod } from '@bufbuild/protobuf';
import { UserError } from '../../language/errors.js';
import { stringifyJson } from '../../language/json.js';
import { pluralize } from '../../language/preview.js';
import { isMap, type Value } from '../../language/value.js';
import type { ProtocolContext } from '../context.js';
import type { Deadline } from '../deadline.js';
import { Payload } from '../payload.js';
import type { Message, Response } from '../protocol.js';
import { formatMethodName } from './address.js';
import type { GrpcCall } from './call.js';
import { decodeMessage } from './messages/decode.js';
import { encodeMessage, listAnyTypes } from './messages/encode.js';
import { MessageError } from './messages/message-error.js';
import { inspectWireFormat } from './messages/wire-format.js';
import { ReflectionClient } from './reflection.js';
import { checkStreamKeys, streamsRequests, streamsResponses } from './requests.js';
import type { Schema } from './schema/schema.js';
import type { CallOutcome, ServerStatus } from './transport/answer-reader.js';
import { invoke } from './transport/invoke.js';

/** Where the types of one call come from. */
interface TypeSource {
  readonly schema: Schema;
  /** Tries to add types that an `Any` names. Returns whether the schema has grown. */
  addTypes(names: readonly string[]): Promise<boolean>;
}

export async function runExchange(
  call: GrpcCall,
  context: ProtocolContext,
  deadline: Deadline,
): Promise<Response> {
  const { name, span, requests, eventCount } = call;
  const types: TypeSource = call.schema
    ? { schema: call.schema, addTypes: () => Promise.resolve(false) }
    : await ReflectionClient.open(call, context, deadline);
  await types.addTypes(listAnyTypes(requests.written));
  const method = types.schema.getMethod(name, span);
  checkStreamKeys(method, {
    messages: requests.isList ? requests.span : undefined,
    events: eventCount === undefined ? undefined : span,
  });
  const outcome = await invoke(call, context, deadline, {
    path: `/${formatMethodName(name)}`,
    messages: encodeRequests(call, method, types.schema),
    stopAfter: eventCount,
    // A subscription may end as soon as the client has no more to say.
    keepsSending: eventCount !== undefined && streamsRequests(method),
  });
  return toResponse(call, method, outcome, types);
}

function encodeRequests({ requests }: GrpcCall, method: DescMethod, schema: Schema): Uint8Array[] {
  return requests.items.map((item, index) => {
    try {
      return encodeMessage(item, method.input, schema);
    } catch (error) {
      if (!(error instanceof MessageError)) throw error;
      const prefix = requests.isList ? `message ${index + 1}: ` : '';
      throw new UserError(error.code, prefix + error.message, requests.span);
    }
  });
}

async function toResponse(
  call: GrpcCall,
  method: DescMethod,
  outcome: CallOutcome,
  types: TypeSource,
): Promise<Response> {
  const { headers, trailers, received, status } = outcome;
  let { failure } = outcome;
  const values: Value[] = [];
  let errorBody: Value | undefined;
  try {
    for (const { bytes } of received) values.push(await decode(bytes, method.output, types));
    if (status && status.name !== 'OK') errorBody = await toErrorBody(status, types);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    failure ??= error;
  }
  const isStream = streamsResponses(method);
  if (!errorBody)
    failure ??= findCountError(values.length, isStream ? call.eventCount : 1, isStream);

  const body = errorBody ?? (isStream ? values : values[0]);
  return {
    // A stream that `events` ended has had no error so far.
    statusName: status?.name ?? (failure ? undefined : 'OK'),
    headers,
    trailers,
    body: body === undefined ? Payload.EMPTY : Payload.ofValue(body),
    messages: method.methodKind === 'unary' ? undefined : listMessages(call, outcome, values),
    failure,
  };
}

async function decode(bytes: Uint8Array, type: DescMessage, types: TypeSource): Promise<Value> {
  let unknownTypes = inspectWireFormat(bytes, type, types.schema);
  while (unknownTypes.length > 0 && (await types.addTypes(unknownTypes))) {
    unknownTypes = inspectWireFormat(bytes, type, types.schema);
  }
  return decodeMessage(bytes, type, types.schema, unknownTypes);
}

/** The JSON of a `google.rpc.Status`. */
async function toErrorBody(
  { code, message, details }: ServerStatus,
  types: TypeSource,
): Promise<Value> {
  const type = types.schema.registry.getMessage('google.rpc.Status');
  const status = details && type ? await decode(details, type, types) : undefined;
  return { code, message, details: (isMap(status) && status.details) || [] };
}

function findCountError(
  count: number,
  expected: number | undefined,
  isStream: boolean,
): UserError | undefined {
  if (expected === undefined || count === expected) return undefined;
  const message = isStream
    ? `the stream ended while waiting for ${pluralize(expected, 'message')}; ${count} arrived`
    : `expected one message with the status OK, found ${count}`;
  return new UserError('evaluation', message);
}

function listMessages(
  { requests }: GrpcCall,
  { received }: CallOutcome,
  values: Value[],
): Message[] {
  const sent = requests.items.map((item): Message => ({
    direction: 'sent',
    at: 0,
    text: Payload.ofValue(item).text,
  }));
  const answers = values.map((value, index): Message => ({
    direction: 'received',
    at: received[index]?.at ?? 0,
    text: stringifyJson(value),
  }));
  return [...sent, ...answers];
}
