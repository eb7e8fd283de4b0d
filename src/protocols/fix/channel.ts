import { UserError } from '../../language/errors.js';
import type { Channel, ReceivedMessage } from '../script/script-runner.js';
import { findText } from './codec.js';
import type { FixMessage } from './connection.js';
import { formatPattern } from './format.js';
import { groupFields, type GroupedField } from './groups.js';
import { matchesFields } from './match.js';
import { toMessageValue } from './message-value.js';
import { isRefusal, refusalError } from './refusals.js';
import type { Session, SessionSettings } from './session.js';
import { MSG_TYPE, ROUTINE_TYPES, TAG } from './tags.js';
import { toWireFields, type WrittenField } from './written-fields.js';

type ScriptMessage = FixMessage & ReceivedMessage & { grouped: GroupedField[] };

export interface ScriptLog {
  sent: WrittenField[][];
  taken: GroupedField[][];
}

/** Decides which of a session's messages a script sees, and which of them fail it. */
export class FixChannel implements Channel<WrittenField[], WrittenField[], ScriptMessage> {
  private inboxIndex = 0;

  constructor(
    private readonly session: Session,
    private readonly settings: SessionSettings,
    private readonly log: ScriptLog,
  ) {}

  async send(message: WrittenField[]): Promise<void> {
    const { session } = this;
    if (session.hasEnded || !session.isLoggedOn) {
      this.checkUnread();
      const { code, message: reason } = this.explainEnd();
      throw new UserError(code, `cannot send this: ${reason}`);
    }
    this.log.sent.push(message);
    const fields = toWireFields(message);
    const type = findText(fields, TAG.MsgType) ?? '';
    session.keepsDuplicates ||= type === MSG_TYPE.ResendRequest;
    session.send(
      type,
      fields.filter(({ tag }) => tag !== TAG.MsgType),
    );
  }

  /** The session's own messages, and refusals, go only to a pattern that names their type. */
  async read(pattern: WrittenField[] = []): Promise<ScriptMessage | UserError> {
    const { session } = this;
    const { dictionary } = this.settings;
    const wantedType = pattern.find(({ tag }) => tag === TAG.MsgType)?.values[0];
    while (true) {
      await session.waitUntil(() => this.inboxIndex < session.inbox.length || session.hasEnded);
      const message = session.inbox[this.inboxIndex];
      if (!message) return this.explainEnd();
      this.inboxIndex++;
      if (message.type !== wantedType) {
        this.rejectRefusal(message);
        if (ROUTINE_TYPES.has(message.type) || message.isReply) continue;
      }
      const grouped = groupFields(message.fields, dictionary);
      return { ...message, grouped, value: toMessageValue(grouped, dictionary) };
    }
  }

  end(reason: UserError): void {
    this.session.fail(reason);
  }

  matches(pattern: WrittenField[], { grouped }: ScriptMessage): boolean {
    return matchesFields(pattern, grouped);
  }

  describe(pattern: WrittenField[] | undefined): string {
    const subject = pattern ? formatPattern(pattern, this.settings.dictionary) : 'a message';
    return subject + this.describeDelay();
  }

  /** What has come but cannot be read yet, in brackets. */
  describeDelay(): string {
    const { sequencer, connection } = this.session;
    const missing = sequencer.firstMissing;
    if (missing !== undefined) return ` (message ${missing} is missing, and was not sent again)`;
    return connection.hasPartialMessage ? ' (a message is shorter than its BodyLength)' : '';
  }

  onSkipped(message: ScriptMessage): void {
    this.rejectRefusal(message, 'it does not match the rest of this "receive"');
  }

  onTaken({ grouped }: ScriptMessage): void {
    const original = this.session.inbox[this.inboxIndex - 1];
    if (original) original.isTaken = true;
    this.log.taken.push(grouped);
  }

  /** Throws for a refusal that no `receive` has come to. */
  checkUnread({ allowsLogout = false } = {}): void {
    for (const message of this.session.inbox.slice(this.inboxIndex)) {
      if (!allowsLogout || message.type !== MSG_TYPE.Logout) this.rejectRefusal(message);
    }
  }

  explainEnd(): UserError {
    const { fault, isLoggedOn, hasReceivedLogout } = this.session;
    if (fault) return fault;
    if (!isLoggedOn) return new UserError('evaluation', 'the server refused the Logon');
    const message = hasReceivedLogout
      ? 'the session has ended with a Logout'
      : `${this.settings.host} closed the connection with no Logout`;
    return new UserError('evaluation', message);
  }

  private rejectRefusal({ type, fields, isReply }: FixMessage, advice?: string): void {
    if (!isRefusal(type) || isReply) return;
    throw refusalError(fields, this.settings.dictionary, this.session.isLoggedOn, advice);
  }
}
