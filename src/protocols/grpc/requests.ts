import type { DescMethod } from '@bufbuild/protobuf';
import { wrongTypeError } from '../../language/convert.js';
import { UserError, withSpan } from '../../language/errors.js';
import type { Scope } from '../../language/evaluation/scope.js';
import type { Span } from '../../language/source.js';
import type { Value } from '../../language/value.js';
import type { GrpcConfig } from './protocol.js';

/** What a task sends. */
export interface Requests {
  /** The value of `message` or of `messages`. */
  written: Value;
  items: Value[];
  isList: boolean;
  span?: Span;
}

export async function renderRequests(config: GrpcConfig, scope: Scope): Promise<Requests> {
  const { message, messages } = config;
  if (!messages) {
    const written = message && message.constant !== null ? await message.render(scope) : {};
    return { written, items: [written], isList: false, span: message?.span };
  }
  const { span } = messages;
  const written = await messages.render(scope);
  if (!Array.isArray(written)) throw withSpan(wrongTypeError('a list of messages', written), span);
  return { written, items: written, isList: true, span };
}

export function streamsRequests({ methodKind }: DescMethod): boolean {
  return methodKind === 'client_streaming' || methodKind === 'bidi_streaming';
}

export function streamsResponses({ methodKind }: DescMethod): boolean {
  return methodKind === 'server_streaming' || methodKind === 'bidi_streaming';
}

/** Rejects the keys for a stream that the method does not have. */
export function checkStreamKeys(
  method: DescMethod,
  keys: { messages?: Span; events?: Span },
): void {
  if (keys.messages && !streamsRequests(method)) {
    const message = `${method.name} takes one message, not a stream; write "message"`;
    throw new UserError('invalid-value', message, keys.messages);
  }
  if (keys.events && !streamsResponses(method)) {
    const message = `${method.name} answers with one message, not a stream; remove "events"`;
    throw new UserError('invalid-value', message, keys.events);
  }
}
