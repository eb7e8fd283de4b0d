import { UserError } from '../../language/errors.js';
import { preview } from '../../language/preview.js';
import { findText, parseCount, type FixField } from './codec.js';
import type { Dictionary } from './dictionary.js';
import { MSG_TYPE, TAG } from './tags.js';

const MAX_TEXT_LENGTH = 300;

/** By SessionRejectReason (373). */
const SESSION_REASONS = [
  'invalid tag',
  'a required tag is missing',
  'the tag does not belong to this type of message',
  'undefined tag',
  'a tag has no value',
  'a value is out of range',
  'a value has the wrong format',
  'cannot decrypt',
  'bad signature',
  'wrong CompID',
  'inaccurate SendingTime',
  'invalid MsgType',
  'invalid XML',
  'a tag is repeated',
  'a tag is out of order',
  'the fields of a group are out of order',
  'wrong count for a group',
  'a value holds the field separator',
];

/** By BusinessRejectReason (380). */
const BUSINESS_REASONS = [
  'other',
  'unknown id',
  'unknown security',
  'unsupported type of message',
  'the application is not available',
  'a conditionally required field is missing',
  'not authorized',
  'the firm to deliver to is not available',
];

const REFUSAL_NAMES = new Map<string, string>([
  [MSG_TYPE.Reject, 'Reject'],
  [MSG_TYPE.BusinessMessageReject, 'BusinessMessageReject'],
  [MSG_TYPE.Logout, 'Logout'],
]);

/** Whether a message of this type fails the step unless a `receive` asks for it. */
export const isRefusal = (type: string): boolean => REFUSAL_NAMES.has(type);

export function refusalError(
  fields: readonly FixField[],
  dictionary: Dictionary,
  isLoggedOn: boolean,
  advice?: string,
): UserError {
  const type = findText(fields, TAG.MsgType) ?? '';
  const name = REFUSAL_NAMES.get(type);
  let message = isLoggedOn
    ? `the server sent a ${name}`
    : `the server answered the Logon with a ${name}`;
  const number = findText(fields, TAG.RefSeqNum);
  const refusedType = findText(fields, TAG.RefMsgType);
  if (number !== undefined) message += ` for message ${number}`;
  if (refusedType !== undefined) message += ` (35=${refusedType})`;

  const text = findText(fields, TAG.Text);
  const details = [
    text && preview(text, MAX_TEXT_LENGTH),
    describeReason(fields, TAG.SessionRejectReason, SESSION_REASONS),
    describeReason(fields, TAG.BusinessRejectReason, BUSINESS_REASONS),
    describeTag(parseCount(findText(fields, TAG.RefTagID)), dictionary),
  ].filter(Boolean);
  message += details.length > 0 ? `: ${details.join(', ')}` : ', with no reason';
  advice ??= `to expect it, write "receive: {35: ${type}}"`;
  return new UserError('evaluation', `${message}; ${advice}`);
}

function describeReason(
  fields: readonly FixField[],
  tag: number,
  reasons: readonly string[],
): string | undefined {
  const code = findText(fields, tag);
  if (code === undefined) return undefined;
  const reason = reasons[parseCount(code) ?? -1];
  return reason ? `${tag}=${code} (${reason})` : `${tag}=${code}`;
}

function describeTag(tag: number | undefined, dictionary: Dictionary): string | undefined {
  if (tag === undefined) return undefined;
  const name = dictionary.names.get(tag);
  return name ? `at tag ${tag} (${name})` : `at tag ${tag}`;
}
