import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { isMissing, UserError, withSpan } from '../../language/errors.js';
import { explainFailure } from '../../language/evaluation/assertion.js';
import { withNames, type Scope } from '../../language/evaluation/scope.js';
import { pluralize, preview, truncate } from '../../language/preview.js';
import { findMismatches } from '../../language/subset.js';
import { print } from '../../language/syntax/printer.js';
import type { Expression } from '../../language/syntax/tree.js';
import { isBytes, isNumber, type Value } from '../../language/value.js';
import { timeoutError, type Deadline } from '../deadline.js';
import { warnAboutDuplicateKey } from '../duplicate-keys.js';
import { bytesPlaceholder, Payload } from '../payload.js';
import type { Message } from '../protocol.js';
import type { WebSocketClient } from './client.js';
import { isErrorMessage } from './error-message.js';
import type { MessageData, ReceiveAction, ScriptAction } from './script.js';

const MAX_SKIPPED_SHOWN = 5;
const SKIPPED_ERROR =
  'this skipped an error message, so no check of "body" can see it; take it with a "receive" of ' +
  `its own, or add "where: message.type != 'error'" or another "where" that names the error`;

/** Runs the actions of a script on an open WebSocket. */
export class ScriptRunner {
  /** The message that each `receive` matched. This is the response's `body`. */
  readonly matched: Value[] = [];
  /** Everything that was sent and received, for the report. */
  readonly messages: Message[] = [];
  private readonly startedAt = performance.now();
  private readonly scope: Scope;
  private inboxIndex = 0;

  constructor(
    private readonly client: WebSocketClient,
    private readonly deadline: Deadline,
    taskScope: Scope,
  ) {
    this.scope = withNames(taskScope, new Map([['body', this.matched]]));
  }

  async run(action: ScriptAction): Promise<void> {
    try {
      if (action.kind === 'receive') await this.receive(action);
      else await this.send(await action.render(this.scope));
    } catch (error) {
      throw withSpan(error, action.span);
    }
  }

  private async send(data: MessageData): Promise<void> {
    const at = performance.now() - this.startedAt;
    await this.deadline.waitFor(
      () => 'the server to take this message',
      () => this.client.send(data),
    );
    this.messages.push({ direction: 'sent', at, text: formatMessage(data) });
  }

  private async receive({ pattern, where, timeout, span }: ReceiveAction): Promise<void> {
    const { client, messages } = this;
    const expected = await pattern?.render(this.scope);
    const firstIndex = messages.length;
    let whereFailure: string | undefined;
    let hasSkippedError = false;
    const describe = (): string =>
      describeWait(expected, where, messages.slice(firstIndex), whereFailure);

    let timeoutFailure: UserError | undefined;
    let timer: NodeJS.Timeout | undefined;
    if (timeout !== undefined) {
      timer = setTimeout(() => {
        timeoutFailure = timeoutError(timeout, describe());
        client.end(timeoutFailure);
      }, timeout);
    }

    try {
      while (true) {
        const next = await this.deadline.waitFor(describe, () => client.read(this.inboxIndex));
        if (timeoutFailure) throw timeoutFailure;
        if (next instanceof UserError) {
          throw new UserError(next.code, `${next.message}, while waiting for ${describe()}`);
        }
        this.inboxIndex++;

        const { data, receivedAt } = next;
        const payload = isBytes(data) ? Payload.ofBytes(data) : Payload.ofUntypedText(data);
        const { value } = payload;
        let isMatch = expected === undefined || matchesPattern(expected, value, data);
        if (isMatch && where) {
          whereFailure = await this.explainWhereFailure(where, value);
          isMatch = whereFailure === undefined;
        }

        const at = receivedAt - this.startedAt;
        const message: Message = { direction: 'received', at, text: formatMessage(data) };
        if (isMatch) {
          if (typeof expected !== 'string') {
            warnAboutDuplicateKey(payload, 'give "receive" the exact text', span, this.scope.warn);
          }
          if (hasSkippedError && !isErrorMessage(value) && !mentionsError(where)) {
            this.scope.warn({ code: 'suspicious-response', message: SKIPPED_ERROR, span });
          }
          messages.push(message);
          this.matched.push(value);
          return;
        }
        messages.push({ ...message, skipped: true });
        hasSkippedError ||= isErrorMessage(value);
        // A slow `where` over queued messages must let timeouts and signals through.
        if (where) await yieldToEventLoop();
      }
    } finally {
      clearTimeout(timer);
    }
  }

  /** Returns undefined if the message satisfies `where`. */
  private async explainWhereFailure(
    where: Expression,
    message: Value,
  ): Promise<string | undefined> {
    try {
      const scope = withNames(this.scope, new Map([['message', message]]));
      const failure = await explainFailure(where, scope);
      return failure?.message;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      // A message of another kind, such as a heartbeat among XML, is skipped.
      const isOtherKind = isMissing(error) || ['evaluation', 'invalid-data'].includes(error.code);
      if (!isOtherKind) throw error;
      return error.message;
    }
  }
}

const mentionsError = (where: Expression | undefined): boolean =>
  where !== undefined && /error/i.test(print(where));

export const formatMessage = (data: MessageData): string =>
  isBytes(data) ? bytesPlaceholder(data) : data;

/** A map or a list matches as a subset; anything else must be the message's exact text. */
export function matchesPattern(expected: Value, value: Value, data: MessageData): boolean {
  const isScalar = typeof expected !== 'object' || expected === null || isNumber(expected);
  if (isScalar) return String(expected) === data;
  return findMismatches(expected, value).next().done === true;
}

function describeWait(
  expected: Value | undefined,
  where: Expression | undefined,
  skipped: Message[],
  whereFailure: string | undefined,
): string {
  let subject = expected === undefined ? 'a message' : preview(expected, 200);
  if (where) subject += ` where ${print(where)}`;
  if (skipped.length === 0) return `${subject}; nothing arrived`;

  const lines = [`${subject}; ${pluralize(skipped.length, 'other message')} arrived:`];
  for (const { text } of skipped.slice(-MAX_SKIPPED_SHOWN)) {
    lines.push(`  ${truncate(text, 200).replace(/[\r\n]\s*/g, ' ')}`);
  }
  if (whereFailure !== undefined) {
    lines.push(`the last that "where" saw did not fit: ${whereFailure}`);
  }
  return lines.join('\n');
}
