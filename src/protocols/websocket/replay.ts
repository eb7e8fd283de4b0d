import { explainFailure } from '../../language/evaluation/assertion.js';
import { withNames, type Scope } from '../../language/evaluation/scope.js';
import { UserError } from '../../language/errors.js';
import { NotRecordedError } from '../../language/evaluation/tracer.js';
import { stringifyJson } from '../../language/json.js';
import { isBytes, type Value } from '../../language/value.js';
import type { ReplayVerdict, Response } from '../protocol.js';
import { formatMessage, matchesPattern } from './script-runner.js';
import type { ReceiveAction, ScriptAction } from './script.js';

/** Runs a script on the messages of `response`, without a socket. */
export async function replayScript(
  script: readonly ScriptAction[],
  { body, messages }: Response,
  taskScope: Scope,
): Promise<ReplayVerdict> {
  const values = body.json;
  if (!messages || !Array.isArray(values)) return 'same';
  const sent = messages.filter(({ direction }) => direction === 'sent').values();
  const received = messages.filter(({ direction, skipped }) => direction !== 'sent' && !skipped);
  const matched: Value[] = [];
  const scope = withNames(taskScope, new Map([['body', matched]]));
  for (const action of script) {
    if (action.kind === 'send') {
      const text = formatMessage(await action.render(scope));
      if (text !== sent.next().value?.text) return 'sends-other';
      continue;
    }
    const value = values[matched.length];
    if (value === undefined) return 'rejected';
    if (!(await isAwaited(action, value, received[matched.length]?.text, scope))) return 'rejected';
    matched.push(value);
  }
  return 'same';
}

async function isAwaited(
  { pattern, where }: ReceiveAction,
  value: Value,
  receivedText: string | undefined,
  scope: Scope,
): Promise<boolean> {
  const expected = await pattern?.render(scope);
  if (expected !== undefined) {
    const wantsText = typeof expected === 'string';
    const data = wantsText ? toData(value, receivedText) : (receivedText ?? '');
    if (!matchesPattern(expected, value, data)) return false;
  }
  if (!where) return true;
  try {
    return !(await explainFailure(where, withNames(scope, new Map([['message', value]]))));
  } catch (error) {
    if (!(error instanceof UserError) || error.message.includes(NotRecordedError.MESSAGE)) {
      throw error;
    }
    return false;
  }
}

/** JSON that still means the same keeps the spelling that it arrived in. */
function toData(value: Value, receivedText = ''): string | Uint8Array {
  if (typeof value === 'string' || isBytes(value)) return value;
  const text = stringifyJson(value);
  const removeSpaces = (json: string): string => json.replace(/\s/g, '');
  return removeSpaces(text) === removeSpaces(receivedText) ? receivedText : text;
}
