import type { DescMethod } from '@bufbuild/protobuf';
import type { LoadContext } from '../../fields/context.js';
import {
  childOf,
  isEmpty,
  spanAt,
  toItems,
  toWrittenValue,
  unexpectedValue,
  type MapNode,
  type Node,
} from '../../fields/node.js';
import { setOwn, type Value, type ValueMap } from '../../language/value.js';
import { checkMessage } from './messages/encode.js';
import { checkExpectedMessage } from './messages/expected-message.js';
import { MessageError } from './messages/message-error.js';
import { NOT_YET_KNOWN } from './messages/plain-json.js';
import { checkStreamKeys, streamsResponses } from './requests.js';
import type { Schema } from './schema/schema.js';

/** Compares what a task sends and expects with its method, as far as that is known before the run. */
export function checkTask(
  task: MapNode,
  method: DescMethod,
  schema: Schema,
  context: LoadContext,
): void {
  checkStreamKeys(method, {
    messages: task.entries.get('messages')?.key.span,
    events: task.entries.get('events')?.key.span,
  });
  for (const node of listRequestNodes(task)) {
    try {
      checkMessage(toKnownValue(node), method.input, schema);
    } catch (error) {
      if (!(error instanceof MessageError)) throw error;
      const parent =
        error.code === 'unknown-key' ? findNode(node, error.path.slice(0, -1)) : undefined;
      const entry =
        parent?.kind === 'map' ? parent.entries.get(String(error.path.at(-1))) : undefined;
      context.report(error.code, error.message, entry?.key.span ?? spanAt(node, error.path));
    }
  }

  const body = findExpectedSuccessBody(task);
  if (!body) return;
  const isStream = streamsResponses(method);
  if (isStream && body.kind === 'map') {
    const message = `${method.name} answers with a stream, so the body is a list of messages`;
    context.report('invalid-value', message, body.span);
    return;
  }
  for (const node of isStream ? toItems(body) : [body])
    checkExpectedMessage(node, method.output, context);
}

const isTemplate = (node: Node): boolean =>
  node.kind === 'scalar' && !node.verbatim && /\{[{%#]/.test(node.snippet.text);

function listRequestNodes(task: MapNode): Node[] {
  const message = childOf(task, 'message');
  const messages = childOf(task, 'messages');
  if (!messages) return message && !isEmpty(message) ? [message] : [];
  if (isTemplate(messages)) return [];
  if (messages.kind !== 'list') throw unexpectedValue('a list of messages', messages);
  return messages.items;
}

function toKnownValue(node: Node): Value {
  if (node.kind === 'computed' || isTemplate(node)) return NOT_YET_KNOWN;
  if (node.kind === 'scalar') return toWrittenValue(node);
  if (node.kind === 'list') return node.items.map(toKnownValue);
  const map: ValueMap = {};
  for (const [name, { key, value }] of node.entries) {
    if (!isTemplate(key)) setOwn(map, name, toKnownValue(value));
  }
  return map;
}

function findNode(root: Node, path: MessageError['path']): Node | undefined {
  let node: Node | undefined = root;
  for (const segment of path) {
    if (node?.kind === 'list') node = node.items[Number(segment)];
    else node = node?.kind === 'map' ? childOf(node, String(segment)) : undefined;
  }
  return node;
}

/** With any other status, the body is an error and not the method's answer. */
function findExpectedSuccessBody(task: MapNode): Node | undefined {
  const expect = childOf(task, 'expect');
  if (expect?.kind !== 'map') return undefined;
  const status = childOf(expect, 'status');
  const isSuccess = !status || (status.kind === 'scalar' && /^ok$/i.test(status.snippet.text));
  return isSuccess ? childOf(expect, 'body') : undefined;
}
