import { formatFixTime } from '../../language/fix.js';
import { findText, parseCount, type FixField } from './codec.js';
import type { Dictionary } from './dictionary.js';
import type { SessionState } from './session-state.js';
import { MSG_TYPE, ROUTINE_TYPES, TAG } from './tags.js';

export interface Identity {
  sender: string;
  target: string;
  /** They go into the header of every message. */
  subIds: readonly FixField[];
}

export const createField = (tag: number, value: string | number): FixField => ({
  tag,
  value: String(value),
});

const formatNow = (): string => formatFixTime(new Date());

/** Gives outgoing messages their header, and sends them again on request. */
export class Outbox {
  /** The application's messages on this connection, by sequence number. */
  private readonly sent = new Map<number, { type: string; fields: FixField[]; time: string }>();

  constructor(
    private readonly identity: Identity,
    private readonly dictionary: Dictionary,
    private readonly state: SessionState,
    private readonly write: (fields: FixField[]) => void,
  ) {}

  send(type: string, fields: FixField[] = []): void {
    const number = this.state.nextOutgoing++;
    const time = formatNow();
    if (!ROUTINE_TYPES.has(type) && type !== MSG_TYPE.Logout) {
      this.sent.set(number, { type, fields, time });
    }
    this.write(this.addHeader(type, number, time, fields));
    if (type === MSG_TYPE.SequenceReset) {
      this.state.nextOutgoing = parseCount(findText(fields, TAG.NewSeqNo)) ?? number + 1;
    }
  }

  /** Answers a ResendRequest. A gap fill stands for the session's own messages, and older ones. */
  resend(first: number, requestedLast: number): void {
    const lastSent = this.state.nextOutgoing - 1;
    const last = requestedLast === 0 ? lastSent : Math.min(requestedLast, lastSent);
    let next = first;
    const fillGapUpTo = (number: number): void => {
      if (number <= next) return;
      const fields = [createField(TAG.GapFillFlag, 'Y'), createField(TAG.NewSeqNo, number)];
      this.writeDuplicate(MSG_TYPE.SequenceReset, next, formatNow(), fields);
    };
    for (const [number, { type, fields, time }] of this.sent) {
      if (number < first || number > last) continue;
      fillGapUpTo(number);
      this.writeDuplicate(type, number, time, fields);
      next = number + 1;
    }
    fillGapUpTo(last + 1);
  }

  private writeDuplicate(type: string, number: number, time: string, fields: FixField[]): void {
    const marks = [createField(TAG.PossDupFlag, 'Y'), createField(TAG.OrigSendingTime, time)];
    this.write(this.addHeader(type, number, formatNow(), [...marks, ...omitTags(fields, marks)]));
  }

  private addHeader(type: string, number: number, time: string, fields: FixField[]): FixField[] {
    const { sender, target, subIds } = this.identity;
    const { headerTags } = this.dictionary;
    return [
      createField(TAG.MsgType, type),
      createField(TAG.SenderCompID, sender),
      createField(TAG.TargetCompID, target),
      createField(TAG.MsgSeqNum, number),
      createField(TAG.SendingTime, time),
      ...omitTags(subIds, fields),
      ...fields.filter(({ tag }) => headerTags.has(tag)),
      ...fields.filter(({ tag }) => !headerTags.has(tag)),
    ];
  }
}

function omitTags(fields: readonly FixField[], omitted: readonly FixField[]): FixField[] {
  return fields.filter(({ tag }) => !omitted.some((field) => field.tag === tag));
}
