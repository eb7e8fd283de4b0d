import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { isMissing, UserError, withSpan } from '../../language/errors.js';
import { explainFailure } from '../../language/evaluation/assertion.js';
import { withNames, type Scope } from '../../language/evaluation/scope.js';
import { pluralize, truncate } from '../../language/preview.js';
import { print } from '../../language/syntax/printer.js';
import type { Expression } from '../../language/syntax/tree.js';
import type { Value } from '../../language/value.js';
import { getRequired } from '../common-fields.js';
import { timeoutError, type Deadline } from '../deadline.js';
import type { Message } from '../protocol.js';
import type { ReceiveAction, Renderable, ScriptAction } from './script-field.js';

const MAX_SKIPPED_SHOWN = 5;

export interface ReceivedMessage {
  /** `message` in `where`, and an item of `body` once it is taken. */
  value: Value;
  /** Its entry in the report. */
  record: Message;
}

/** An open connection, as a script sees it. */
export interface Channel<Outgoing, Pattern, Incoming extends ReceivedMessage> {
  send(message: Outgoing): Promise<void>;
  /** Resolves to the next message for this `receive`, or to the reason why none will arrive. */
  read(pattern: Pattern | undefined): Promise<Incoming | UserError>;
  /** Makes a waiting `read` resolve to `reason`. */
  end(reason: UserError): void;
  matches(pattern: Pattern, message: Incoming): boolean;
  /** Completes "waiting for ...". */
  describe(pattern: Pattern | undefined): string;
  /** May throw a UserError, for a message that must not go unnoticed. */
  onSkipped(message: Incoming): void;
  onTaken(message: Incoming, pattern: Pattern | undefined, action: ReceiveAction<unknown>): void;
}

/** Runs the actions of a script. */
export class ScriptRunner<Outgoing, Pattern, Incoming extends ReceivedMessage> {
  /** The message that each `receive` matched. This is the response's `body`. */
  readonly matched: Value[] = [];
  private readonly scope: Scope;

  constructor(
    private readonly channel: Channel<Outgoing, Pattern, Incoming>,
    private readonly deadline: Deadline,
    taskScope: Scope,
  ) {
    this.scope = withNames(taskScope, new Map([['body', this.matched]]));
  }

  async run(action: ScriptAction<Renderable<Outgoing>, Renderable<Pattern>>): Promise<void> {
    try {
      if (action.kind === 'receive') await this.receive(action);
      else await this.send(await getRequired(action, 'message').render(this.scope));
    } catch (error) {
      throw withSpan(error, action.span);
    }
  }

  private send(message: Outgoing): Promise<void> {
    return this.deadline.waitFor(
      () => 'the server to take this message',
      () => this.channel.send(message),
    );
  }

  private async receive(action: ReceiveAction<Renderable<Pattern>>): Promise<void> {
    const { channel } = this;
    const { where, timeout } = action;
    const pattern = await action.pattern?.render(this.scope);
    const skipped: Incoming[] = [];
    let whereFailure: string | undefined;
    const describe = (): string =>
      describeWait(channel.describe(pattern), where, skipped, whereFailure);

    let timeoutFailure: UserError | undefined;
    let timer: NodeJS.Timeout | undefined;
    if (timeout !== undefined) {
      timer = setTimeout(() => {
        timeoutFailure = timeoutError(timeout, describe());
        channel.end(timeoutFailure);
      }, timeout);
    }

    try {
      while (true) {
        const next = await this.deadline.waitFor(describe, () => channel.read(pattern));
        if (timeoutFailure) throw timeoutFailure;
        if (next instanceof UserError) {
          throw new UserError(next.code, `${next.message}, while waiting for ${describe()}`);
        }

        let isMatch = pattern === undefined || channel.matches(pattern, next);
        if (isMatch && where) {
          whereFailure = await this.explainWhereFailure(where, next.value);
          isMatch = whereFailure === undefined;
        }
        if (isMatch) {
          channel.onTaken(next, pattern, action);
          this.matched.push(next.value);
          return;
        }
        next.record.skipped = true;
        skipped.push(next);
        channel.onSkipped(next);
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

function describeWait(
  pattern: string,
  where: Expression | undefined,
  skipped: readonly ReceivedMessage[],
  whereFailure: string | undefined,
): string {
  const subject = where ? `${pattern} where ${print(where)}` : pattern;
  if (skipped.length === 0) return `${subject}; nothing arrived`;

  const lines = [`${subject}; ${pluralize(skipped.length, 'other message')} arrived:`];
  for (const { record } of skipped.slice(-MAX_SKIPPED_SHOWN)) {
    lines.push(`  ${truncate(record.text, 200).replace(/[\r\n]\s*/g, ' ')}`);
  }
  if (whereFailure !== undefined) {
    lines.push(`the last that "where" saw did not fit: ${whereFailure}`);
  }
  return lines.join('\n');
}
