import type { Socket } from 'node:net';
import { UserError } from '../../language/errors.js';
import { preview } from '../../language/preview.js';
import { findText, invalidMessageError, type FixField } from './codec.js';
import { Connection, type ConnectionSettings, type FixMessage } from './connection.js';
import { Heartbeats } from './heartbeats.js';
import type { Logon } from './logon.js';
import { createField, Outbox } from './outbox.js';
import { isRefusal } from './refusals.js';
import { readNumber, Sequencer } from './sequencer.js';
import type { SessionState } from './session-state.js';
import { MSG_TYPE, TAG } from './tags.js';

export interface SessionSettings extends ConnectionSettings {
  sender: string;
  target: string;
  logon: Logon;
}

/** The session layer of one connection. It supports one waiting caller at a time. */
export class Session {
  /** The server's messages, in order and each once. */
  readonly inbox: FixMessage[] = [];
  readonly connection: Connection;
  readonly sequencer: Sequencer;
  isLoggedOn = false;
  hasSentLogout = false;
  hasReceivedLogout = false;
  isClosed = false;
  /** Why the session cannot go on, other than a Logout or a closed connection. */
  fault?: UserError;
  /** The TestReqID that the server has yet to answer. */
  pendingTest?: string;
  /** Set once the script has asked for messages again, which it then wants to see. */
  keepsDuplicates = false;
  private readonly outbox: Outbox;
  private heartbeats?: Heartbeats;
  private testCount = 0;
  private wakeWaiter?: () => void;

  constructor(
    socket: Socket,
    private readonly settings: SessionSettings,
    private readonly state: SessionState,
  ) {
    const { sender, target, logon, dictionary } = settings;
    this.connection = new Connection(socket, settings, {
      onMessage: (message) => this.onMessage(message),
      onFault: (error) => this.fail(error),
      onClose: () => {
        this.isClosed = true;
        this.wakeWaiter?.();
      },
    });
    this.outbox = new Outbox(
      { sender, target, subIds: logon.subIds },
      dictionary,
      state,
      (fields) => {
        this.heartbeats?.onSent();
        this.connection.write(fields);
      },
    );
    this.sequencer = new Sequencer(state, {
      deliver: (message) => this.deliver(message),
      onDuplicate: (message) => {
        if (this.keepsDuplicates) this.inbox.push(message);
        else message.record.skipped = true;
      },
      requestResend: (first) => {
        const range = [createField(TAG.BeginSeqNo, first), createField(TAG.EndSeqNo, 0)];
        this.send(MSG_TYPE.ResendRequest, range);
      },
    });
  }

  /** Whether no more messages will arrive. */
  get hasEnded(): boolean {
    return this.hasReceivedLogout || this.isClosed || this.fault !== undefined;
  }

  async waitUntil(isDone: () => boolean): Promise<void> {
    while (!isDone()) await new Promise<void>((resolve) => (this.wakeWaiter = resolve));
  }

  sendLogon(): void {
    const { fields, resetsNumbers, firstNumber } = this.settings.logon;
    if (resetsNumbers) this.state.nextIncoming = undefined;
    this.state.nextOutgoing = firstNumber ?? (resetsNumbers ? 1 : this.state.nextOutgoing);
    this.send(MSG_TYPE.Logon, fields);
  }

  send(type: string, fields?: FixField[]): void {
    if (type === MSG_TYPE.Logout) {
      this.hasSentLogout = true;
      this.stopHeartbeats();
    }
    this.outbox.send(type, fields);
  }

  sendTestRequest(): void {
    this.pendingTest = `test-${++this.testCount}`;
    this.send(MSG_TYPE.TestRequest, [createField(TAG.TestReqID, this.pendingTest)]);
  }

  /** The first reason is kept. */
  fail(reason: UserError): void {
    this.fault ??= reason;
    this.wakeWaiter?.();
  }

  destroy(): void {
    this.stopHeartbeats();
    this.connection.destroy();
  }

  private onMessage(message: FixMessage): void {
    if (this.hasReceivedLogout) return;
    this.heartbeats?.onReceived();
    if (this.isLoggedOn || message.type === MSG_TYPE.Logon) {
      if (message.type !== MSG_TYPE.Logout) this.checkIdentity(message);
      this.sequencer.accept(message);
    } else if (isRefusal(message.type)) {
      this.deliver(message);
    } else {
      throw invalidMessageError(`a message of type ${preview(message.type)} in place of a Logon`);
    }
    this.wakeWaiter?.();
  }

  private checkIdentity({ fields }: FixMessage): void {
    const { version, sender, target } = this.settings;
    const expected = { BeginString: version, SenderCompID: target, TargetCompID: sender };
    for (const name of ['BeginString', 'SenderCompID', 'TargetCompID'] as const) {
      const found = findText(fields, TAG[name]);
      if (found === expected[name]) continue;
      const values = `expected ${preview(expected[name])}, found ${found ? preview(found) : 'none'}`;
      throw invalidMessageError(`the wrong ${name} (${TAG[name]}): ${values}`);
    }
  }

  private deliver(message: FixMessage): void {
    const testId = findText(message.fields, TAG.TestReqID);
    switch (message.type) {
      case MSG_TYPE.Logon:
        if (!this.isLoggedOn) this.startHeartbeats();
        this.isLoggedOn = true;
        break;
      case MSG_TYPE.Heartbeat:
        if (testId === this.pendingTest) this.pendingTest = undefined;
        break;
      case MSG_TYPE.TestRequest:
        this.send(MSG_TYPE.Heartbeat, testId ? [createField(TAG.TestReqID, testId)] : []);
        break;
      case MSG_TYPE.ResendRequest:
        this.outbox.resend(readNumber(message, 'BeginSeqNo'), readNumber(message, 'EndSeqNo'));
        // The gap fill may have covered it.
        if (this.pendingTest !== undefined) this.sendTestRequest();
        break;
      case MSG_TYPE.Logout:
        this.hasReceivedLogout = true;
        if (this.isLoggedOn && !this.hasSentLogout) this.send(MSG_TYPE.Logout);
        else if (this.hasSentLogout) message.isReply = true;
    }
    this.inbox.push(message);
  }

  private startHeartbeats(): void {
    const seconds = this.settings.logon.heartbeatSeconds;
    if (seconds === 0) return;
    const silence = `the server sent no Heartbeat within ${seconds} s, and did not answer a TestRequest`;
    this.heartbeats = new Heartbeats(seconds, {
      sendHeartbeat: () => this.send(MSG_TYPE.Heartbeat),
      sendTestRequest: () => this.sendTestRequest(),
      onSilence: () => this.fail(new UserError('evaluation', silence)),
    });
  }

  private stopHeartbeats(): void {
    this.heartbeats?.stop();
    this.heartbeats = undefined;
  }
}
