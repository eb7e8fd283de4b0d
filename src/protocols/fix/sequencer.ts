import { findText, invalidMessageError, parseCount } from './codec.js';
import type { FixMessage } from './connection.js';
import type { SessionState } from './session-state.js';
import { MSG_TYPE, TAG } from './tags.js';

interface SequencerListener {
  /** Called once for each message, in the order of their numbers. */
  deliver(message: FixMessage): void;
  onDuplicate(message: FixMessage): void;
  requestResend(first: number): void;
}

export function readNumber({ fields }: FixMessage, name: keyof typeof TAG): number {
  const number = parseCount(findText(fields, TAG[name]));
  if (number !== undefined) return number;
  throw invalidMessageError(`a message with no valid ${name} (${TAG[name]})`);
}

/** Puts incoming messages in order, and asks for those that are missing. */
export class Sequencer {
  /** The messages that came after a gap. Undefined for one that could not wait. */
  private readonly held = new Map<number, FixMessage | undefined>();
  /** The message whose arrival caused the last ResendRequest. */
  private requestedBefore = 0;
  /** The first message that was still missing at the Logout. */
  private firstLost?: number;

  constructor(
    private readonly state: SessionState,
    private readonly listener: SequencerListener,
  ) {}

  /** The number of the first message that is missing, if any is. */
  get firstMissing(): number | undefined {
    return this.held.size > 0 ? this.state.nextIncoming : this.firstLost;
  }

  accept(message: FixMessage): void {
    const { state, listener } = this;
    const { type, fields } = message;
    const number = readNumber(message, 'MsgSeqNum');
    const hasFlag = (tag: number): boolean => findText(fields, tag) === 'Y';
    if (type === MSG_TYPE.Logon && hasFlag(TAG.ResetSeqNumFlag)) state.nextIncoming = number;
    const expected = (state.nextIncoming ??= number);
    const isReset = type === MSG_TYPE.SequenceReset && !hasFlag(TAG.GapFillFlag);

    if (isReset) {
      this.skipTo(readNumber(message, 'NewSeqNo'), expected);
      listener.deliver(message);
    } else if (type === MSG_TYPE.Logout) {
      // Nothing follows it, and its reason matters more than its number.
      this.firstLost = this.firstMissing;
      if (number === expected) state.nextIncoming = number + 1;
      this.releaseBelow(Infinity);
      listener.deliver(message);
    } else if (number < expected) {
      if (!hasFlag(TAG.PossDupFlag)) {
        throw invalidMessageError(
          `MsgSeqNum (34) ${number} where ${expected} was due, with no PossDupFlag (43)`,
        );
      }
      // A gap fill may start at a message that has come, and reach past it.
      if (type === MSG_TYPE.SequenceReset) {
        this.skipTo(Math.max(expected, readNumber(message, 'NewSeqNo')), expected);
      }
      listener.onDuplicate(message);
    } else if (type === MSG_TYPE.Logon || type === MSG_TYPE.ResendRequest) {
      // Both sides would wait for each other if these waited for a gap to be filled.
      this.held.set(number, undefined);
      listener.deliver(message);
    } else if (!this.held.has(number)) {
      this.held.set(number, message);
    }
    this.releaseInOrder();
  }

  private releaseInOrder(): void {
    const { state, held } = this;
    let number = state.nextIncoming ?? 0;
    for (; held.has(number); number = state.nextIncoming) {
      const message = held.get(number);
      held.delete(number);
      state.nextIncoming = number + 1;
      if (message) this.listener.deliver(message);
      if (message?.type === MSG_TYPE.SequenceReset) {
        this.skipTo(readNumber(message, 'NewSeqNo'), number + 1);
      }
    }
    const [firstHeld] = held.keys();
    if (firstHeld === undefined || number < this.requestedBefore) return;
    this.requestedBefore = firstHeld;
    this.listener.requestResend(number);
  }

  private skipTo(number: number, expected: number): void {
    if (number < expected) {
      throw invalidMessageError(`a SequenceReset back to ${number}, where ${expected} was due`);
    }
    this.state.nextIncoming = number;
    this.releaseBelow(number);
  }

  /** A gap fill also covers messages that did arrive, such as a Heartbeat that is awaited. */
  private releaseBelow(limit: number): void {
    const numbers = [...this.held.keys()].filter((number) => number < limit);
    for (const number of numbers.sort((a, b) => a - b)) {
      const message = this.held.get(number);
      this.held.delete(number);
      if (message) this.listener.deliver(message);
    }
  }
}
