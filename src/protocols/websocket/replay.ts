import type { Scope } from '../../language/evaluation/scope.js';
import { stringifyJson } from '../../language/json.js';
import { isBytes, type Value } from '../../language/value.js';
import type { ReplayVerdict, Response } from '../protocol.js';
import { replayScript, type Recording } from '../script/replay.js';
import { formatMessage, matchesPattern } from './channel.js';
import type { MessageData, WebSocketAction } from './script.js';

/** Runs a script on the messages of `response`, without a socket. */
export async function replayExchange(
  script: readonly WebSocketAction[],
  { body, messages }: Response,
  scope: Scope,
): Promise<ReplayVerdict> {
  const values = body.json;
  if (!messages || !Array.isArray(values)) return 'same';
  const sent = messages.filter(({ direction }) => direction === 'sent');
  const received = messages.filter(({ direction, skipped }) => direction !== 'sent' && !skipped);
  const recording: Recording<MessageData, Value> = {
    values,
    wasSent: (data, index) => formatMessage(data) === sent[index]?.text,
    matches(expected, value, index) {
      const text = received[index]?.text;
      const data = typeof expected === 'string' ? toData(value, text) : (text ?? '');
      return matchesPattern(expected, value, data);
    },
  };
  return replayScript(script, recording, scope);
}

/** JSON that still means the same keeps the spelling that it arrived in. */
function toData(value: Value, receivedText = ''): string | Uint8Array {
  if (typeof value === 'string' || isBytes(value)) return value;
  const text = stringifyJson(value);
  const removeSpaces = (json: string): string => json.replace(/\s/g, '');
  return removeSpaces(text) === removeSpaces(receivedText) ? receivedText : text;
}
