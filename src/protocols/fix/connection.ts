import type { Socket } from 'node:net';
import { UserError } from '../../language/errors.js';
import type { ProtocolContext } from '../context.js';
import { isConnectionDropped, toNetworkError } from '../http/transport/network-errors.js';
import type { Message } from '../protocol.js';
import { responseTooLargeError } from '../size-limit.js';
import {
  decodeMessage,
  encodeMessage,
  findText,
  invalidMessageError,
  MessageSplitter,
  type FixField,
} from './codec.js';
import type { Dictionary } from './dictionary.js';
import { addPasswords, formatMessage } from './format.js';
import { TAG } from './tags.js';

/** Counted for each message, as on a WebSocket, since a small one takes far more once it is read. */
const MESSAGE_OVERHEAD_BYTES = 256;

export interface FixMessage {
  type: string;
  fields: FixField[];
  record: Message;
  /** For a Logout that answers ours. */
  isReply?: boolean;
  /** Whether a `receive` took it. */
  isTaken?: boolean;
}

export interface ConnectionSettings {
  host: string;
  version: string;
  dictionary: Dictionary;
  context: ProtocolContext;
}

interface ConnectionListener {
  /** May throw a UserError, which is passed to `onFault`. */
  onMessage(message: FixMessage): void;
  onFault(error: UserError): void;
  onClose(): void;
}

/** Reads and writes whole messages on a socket, and keeps them for the report. */
export class Connection {
  readonly messages: Message[] = [];
  private readonly startedAt = performance.now();
  private readonly splitter = new MessageSplitter();
  private receivedBytes = 0;
  private hasFault = false;

  constructor(
    private readonly socket: Socket,
    private readonly settings: ConnectionSettings,
    private readonly listener: ConnectionListener,
  ) {
    socket
      .on('data', (chunk: Buffer) => this.onData(chunk))
      .on('error', (error) => {
        if (!isConnectionDropped(error)) this.fail(toNetworkError(error, settings.host));
      })
      .on('close', () => {
        if (this.splitter.pendingBytes > 0) {
          this.fail(invalidMessageError('part of a message, and closed the connection'));
        }
        listener.onClose();
      });
  }

  get hasPartialMessage(): boolean {
    return this.splitter.pendingBytes > 0;
  }

  write(fields: readonly FixField[]): void {
    if (!this.socket.writable) return;
    const { version, dictionary } = this.settings;
    const bytes = encodeMessage(version, fields, dictionary.lengthTags);
    this.record('sent', decodeMessage(bytes, dictionary.lengthTags));
    this.socket.write(bytes);
  }

  /** `onClose` follows once the server has closed its side too. */
  close(): void {
    this.socket.end();
  }

  destroy(): void {
    this.hasFault = true;
    this.socket.destroy();
  }

  private onData(chunk: Buffer): void {
    if (this.hasFault) return;
    const { splitter } = this;
    splitter.push(chunk);
    try {
      for (let bytes = splitter.next(); bytes; bytes = splitter.next()) {
        this.receivedBytes += bytes.length + MESSAGE_OVERHEAD_BYTES;
        this.checkSize(this.receivedBytes);
        const fields = decodeMessage(bytes, this.settings.dictionary.lengthTags);
        const type = findText(fields, TAG.MsgType) ?? '';
        this.listener.onMessage({ type, fields, record: this.record('received', fields) });
      }
      this.checkSize(this.receivedBytes + splitter.awaitedBytes);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.fail(error);
    }
  }

  private checkSize(bytes: number): void {
    const { maxResponseBytes } = this.settings.context;
    if (bytes > maxResponseBytes) throw responseTooLargeError(maxResponseBytes);
  }

  private fail(error: UserError): void {
    if (this.hasFault) return;
    this.hasFault = true;
    this.listener.onFault(error);
  }

  private record(direction: Message['direction'], fields: readonly FixField[]): Message {
    const { dictionary, context } = this.settings;
    addPasswords(fields, dictionary, context.secrets);
    const at = performance.now() - this.startedAt;
    const record = { direction, at, text: formatMessage(fields, dictionary) };
    this.messages.push(record);
    return record;
  }
}
