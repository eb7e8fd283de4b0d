import { UserError, type Warn } from '../../language/errors.js';
import { preview } from '../../language/preview.js';
import { findMismatches } from '../../language/subset.js';
import { print } from '../../language/syntax/printer.js';
import type { Expression } from '../../language/syntax/tree.js';
import { isBytes, isNumber, type Value } from '../../language/value.js';
import { warnAboutDuplicateKey } from '../duplicate-keys.js';
import { bytesPlaceholder, Payload } from '../payload.js';
import type { Message } from '../protocol.js';
import type { ReceiveAction } from '../script/script-field.js';
import type { Channel, ReceivedMessage } from '../script/script-runner.js';
import type { WebSocketClient } from './client.js';
import { isErrorMessage } from './error-message.js';
import type { MessageData } from './script.js';

const SKIPPED_ERROR =
  'this skipped an error message, so no check of "body" can see it; take it with a "receive" of ' +
  `its own, or add "where: message.type != 'error'" or another "where" that names the error`;

interface WebSocketMessage extends ReceivedMessage {
  data: MessageData;
  payload: Payload;
}

export class WebSocketChannel implements Channel<MessageData, Value, WebSocketMessage> {
  /** Everything that the script sent and read, for the report. */
  readonly messages: Message[] = [];
  private readonly startedAt = performance.now();
  private inboxIndex = 0;
  private hasSkippedError = false;

  constructor(
    private readonly client: WebSocketClient,
    private readonly warn: Warn,
  ) {}

  async send(data: MessageData): Promise<void> {
    const at = performance.now() - this.startedAt;
    await this.client.send(data);
    this.messages.push({ direction: 'sent', at, text: formatMessage(data) });
  }

  async read(): Promise<WebSocketMessage | UserError> {
    const next = await this.client.read(this.inboxIndex);
    if (next instanceof UserError) return next;
    this.inboxIndex++;
    const { data, receivedAt } = next;
    const payload = isBytes(data) ? Payload.ofBytes(data) : Payload.ofUntypedText(data);
    const at = receivedAt - this.startedAt;
    const record: Message = { direction: 'received', at, text: formatMessage(data) };
    return { data, payload, value: payload.value, record };
  }

  end(reason: UserError): void {
    this.client.end(reason);
  }

  matches(pattern: Value, { value, data }: WebSocketMessage): boolean {
    return matchesPattern(pattern, value, data);
  }

  describe(pattern: Value | undefined): string {
    return pattern === undefined ? 'a message' : preview(pattern, 200);
  }

  onSkipped({ value, record }: WebSocketMessage): void {
    this.messages.push(record);
    this.hasSkippedError ||= isErrorMessage(value);
  }

  onTaken(
    { value, payload, record }: WebSocketMessage,
    pattern: Value | undefined,
    { where, span }: ReceiveAction<unknown>,
  ): void {
    if (typeof pattern !== 'string') {
      warnAboutDuplicateKey(payload, 'give "receive" the exact text', span, this.warn);
    }
    if (this.hasSkippedError && !isErrorMessage(value) && !mentionsError(where)) {
      this.warn({ code: 'suspicious-response', message: SKIPPED_ERROR, span });
    }
    this.hasSkippedError = false;
    this.messages.push(record);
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
