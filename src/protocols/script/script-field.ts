import { listOf, mapField, record, withDescription, type Field } from '../../fields/field.js';
import { isEmpty, type MapNode } from '../../fields/node.js';
import { duration } from '../../fields/scalars.js';
import { condition } from '../../fields/templated.js';
import { UserError } from '../../language/errors.js';
import type { Scope } from '../../language/evaluation/scope.js';
import type { Span } from '../../language/source.js';
import type { Expression } from '../../language/syntax/tree.js';
import type { Awaitable } from '../../language/value.js';

export interface Renderable<T> {
  render(scope: Scope): Awaitable<T>;
}

interface SendAction<Send> {
  kind: 'send';
  /** Absent only after a load error. */
  message?: Send;
  span: Span;
}

export interface ReceiveAction<Receive> {
  kind: 'receive';
  /** What to wait for. Without it, any message matches. */
  pattern?: Receive;
  where?: Expression;
  timeout?: number;
  span: Span;
}

export type ScriptAction<Send, Receive> = SendAction<Send> | ReceiveAction<Receive>;

const whereField: Field<Expression> = {
  ...condition,
  read: (node, context) => condition.read(node, context.withNames(['message'])),
};

/**
 * The `messages` key, for a protocol that reads `send` and `receive` with these fields.
 * `anyMessage` says what `receive: {}` would match.
 */
export function createScriptField<Send, Receive>(
  send: Field<Send>,
  receive: Field<Receive>,
  anyMessage: string,
): Field<ScriptAction<Send, Receive>[]> {
  const actionKeys = record({
    send,
    receive,
    where: withDescription(
      'An expression over `message` that the awaited one must make true.',
      whereField,
    ),
    timeout: withDescription(
      "How long to wait for this message, within the task's own timeout.",
      duration,
    ),
  });

  const actionField = mapField(actionKeys, (values, node, context): ScriptAction<Send, Receive> => {
    const { entries, span } = node as MapNode;
    const receiveNode = entries.get('receive')?.value;
    if (receiveNode && !entries.has('send')) {
      if (receiveNode.kind === 'map' && receiveNode.entries.size === 0 && !entries.has('where')) {
        const message =
          `{} matches ${anyMessage}; name a field that the message must have, ` +
          'or write "receive: null" to take the next one';
        context.warn('nothing-checked', message, receiveNode.span);
      }
      const pattern = isEmpty(receiveNode) ? undefined : values.receive;
      return { kind: 'receive', pattern, where: values.where, timeout: values.timeout, span };
    }
    const hasReceiveKey = ['receive', 'where', 'timeout'].some((key) => entries.has(key));
    if (entries.has('send') && !hasReceiveKey) return { kind: 'send', message: values.send, span };
    throw new UserError(
      'conflicting-keys',
      'a message is either "send", or "receive" with an optional "where" and "timeout"',
    );
  });

  const actionListField = listOf(actionField);
  return withDescription(
    'A script of `send` and `receive`. In it, `body` lists the messages taken so far.',
    {
      ...actionListField,
      read: (node, context) => actionListField.read(node, context.withNames(['body'])),
    },
  );
}
