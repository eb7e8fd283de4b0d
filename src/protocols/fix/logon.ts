import { UserError } from '../../language/errors.js';
import { findText, parseCount, type FixField } from './codec.js';
import { SUB_ID_TAGS, TAG } from './tags.js';
import { toWireFields, type WrittenField } from './written-fields.js';

const DEFAULT_HEARTBEAT_SECONDS = '30';
const FIX_50_SP2 = '9';

export interface Logon {
  fields: FixField[];
  subIds: FixField[];
  heartbeatSeconds: number;
  resetsNumbers: boolean;
  /** From `34`. */
  firstNumber?: number;
}

/** A written field replaces the default with its tag, and null removes it. */
export function buildLogon(version: string, written: readonly WrittenField[]): Logon {
  const hasNumber = written.some(({ tag, values }) => tag === TAG.MsgSeqNum && values.length > 0);
  const defaults: WrittenField[] = [
    { tag: TAG.EncryptMethod, values: ['0'] },
    { tag: TAG.HeartBtInt, values: [DEFAULT_HEARTBEAT_SECONDS] },
    { tag: TAG.ResetSeqNumFlag, values: hasNumber ? [] : ['Y'] },
    { tag: TAG.DefaultApplVerID, values: version === 'FIXT.1.1' ? [FIX_50_SP2] : [] },
  ];
  const kept = defaults.filter(({ tag }) => !written.some((field) => field.tag === tag));
  const fields = toWireFields([...kept, ...written]);
  return {
    fields: fields.filter(({ tag }) => tag !== TAG.MsgSeqNum),
    subIds: fields.filter(({ tag }) => SUB_ID_TAGS.has(tag)),
    heartbeatSeconds: readCount(fields, 'HeartBtInt') ?? 0,
    resetsNumbers: findText(fields, TAG.ResetSeqNumFlag) === 'Y',
    firstNumber: readCount(fields, 'MsgSeqNum'),
  };
}

function readCount(fields: readonly FixField[], name: keyof typeof TAG): number | undefined {
  const text = findText(fields, TAG[name]);
  const count = parseCount(text);
  if (text === undefined || count !== undefined) return count;
  const message = `expected a whole number for ${name} (${TAG[name]}) in "logon", found "${text}"`;
  throw new UserError('invalid-value', message);
}
