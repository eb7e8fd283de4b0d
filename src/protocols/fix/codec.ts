import { isUtf8 } from 'node:buffer';
import { UserError } from '../../language/errors.js';
import { preview } from '../../language/preview.js';
import { TAG } from './tags.js';

export const SEPARATOR = '\x01';
const SEPARATOR_BYTE = 1;
const EQUALS_BYTE = 0x3d;
/** `10=123` and a separator. */
const TRAILER_LENGTH = 7;
const MAX_PREFIX_LENGTH = 48;
const PREFIX = /^8=FIXT?\.[\d.]+\x01(?:9=(\d{1,15})\x01)/;
const PARTIAL_PREFIX = /^8=FIXT?(?:\.[\d.]*(?:\x01(?:9(?:=\d{0,15})?)?)?)?$/;
export const TAG_PATTERN = /^[1-9]\d{0,8}$/;

/** Only a data field holds bytes. */
export type FieldValue = string | Uint8Array;

export interface FixField {
  tag: number;
  value: FieldValue;
}

/** The tag of each data field, with the tag of its length. */
export type LengthTags = ReadonlyMap<number, number>;

export function findText(fields: readonly FixField[], tag: number): string | undefined {
  const value = fields.find((field) => field.tag === tag)?.value;
  return typeof value === 'string' ? value : undefined;
}

export function separatorError(tag: number): UserError {
  const message = `the value of tag ${tag} holds the field separator (SOH), which only a data field may`;
  return new UserError('invalid-value', message);
}

/** Puts its length before each data field, and makes sure that no value can end its own field. */
export function withDataLengths(fields: readonly FixField[], lengthTags: LengthTags): FixField[] {
  const result: FixField[] = [];
  for (const field of fields) {
    const { tag, value } = field;
    const lengthTag = lengthTags.get(tag);
    const previous = result.at(-1);
    if (lengthTag === undefined) {
      if (Buffer.from(value).includes(SEPARATOR_BYTE)) throw separatorError(tag);
    } else if (previous?.tag !== lengthTag) {
      result.push({ tag: lengthTag, value: String(Buffer.byteLength(value)) });
    } else if (parseCount(previous.value) !== Buffer.byteLength(value)) {
      const message =
        `tag ${lengthTag} must be ${Buffer.byteLength(value)}, the length of tag ${tag} in ` +
        'bytes; leave it out to have it filled in';
      throw new UserError('invalid-value', message);
    }
    result.push(field);
  }
  return result;
}

/** Adds BeginString, BodyLength and CheckSum. */
export function encodeMessage(
  version: string,
  fields: readonly FixField[],
  lengthTags: LengthTags,
): Buffer {
  const body = Buffer.concat(withDataLengths(fields, lengthTags).flatMap(encodeField));
  const prefix = Buffer.from(`8=${version}${SEPARATOR}9=${body.length}${SEPARATOR}`);
  const content = Buffer.concat([prefix, body]);
  return Buffer.concat([content, Buffer.from(`10=${computeChecksum(content)}${SEPARATOR}`)]);
}

function encodeField({ tag, value }: FixField): Buffer[] {
  return [Buffer.from(`${tag}=`), Buffer.from(value), Buffer.from(SEPARATOR)];
}

function computeChecksum(bytes: Uint8Array): string {
  let sum = 0;
  for (const byte of bytes) sum = (sum + byte) % 256;
  return String(sum).padStart(3, '0');
}

/** A length, a count or a sequence number. FIX allows leading zeros. */
export function parseCount(value: FieldValue | undefined): number | undefined {
  return typeof value === 'string' && /^\d{1,15}$/.test(value) ? Number(value) : undefined;
}

/** `fault` completes "the server sent ...". */
export function invalidMessageError(fault: string): UserError {
  return new UserError('evaluation', `the server sent ${fault}`);
}

/** Cuts a stream of bytes into messages, however it is split into reads. */
export class MessageSplitter {
  private chunks: Buffer[] = [];
  /** The bytes that are not yet part of a whole message. */
  pendingBytes = 0;
  /** The size of the message that has begun, once its BodyLength is known. */
  awaitedBytes = 0;

  push(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.pendingBytes += chunk.length;
  }

  /** The next message, if all of it has come. */
  next(): Buffer | undefined {
    const [first, second] = this.chunks;
    if (!first || this.pendingBytes < this.awaitedBytes) return undefined;
    const bytes = second ? Buffer.concat(this.chunks) : first;
    this.chunks = [bytes];
    const size = measureMessage(bytes);
    this.awaitedBytes = size ?? 0;
    if (size === undefined || bytes.length < size) return undefined;
    this.chunks = [bytes.subarray(size)];
    this.pendingBytes -= size;
    this.awaitedBytes = 0;
    return bytes.subarray(0, size);
  }
}

function measureMessage(bytes: Buffer): number | undefined {
  const start = bytes.toString('latin1', 0, MAX_PREFIX_LENGTH);
  const match = PREFIX.exec(start);
  if (match) return match[0].length + Number(match[1]) + TRAILER_LENGTH;
  const mayBePrefix = '8=FIX'.startsWith(start) || PARTIAL_PREFIX.test(start);
  if (mayBePrefix && start.length < MAX_PREFIX_LENGTH) return undefined;
  // Only up to the first separator, since what follows may be a password.
  const found = preview(start.split(SEPARATOR, 1)[0] ?? '');
  throw invalidMessageError(`something other than BeginString (8) and BodyLength (9): ${found}`);
}

/** Reads one message from `MessageSplitter`, with its header and trailer. */
export function decodeMessage(bytes: Buffer, lengthTags: LengthTags): FixField[] {
  const contentEnd = bytes.length - TRAILER_LENGTH;
  const checksum = /^\x0110=(\d{3})\x01$/.exec(bytes.toString('latin1', contentEnd - 1))?.[1];
  if (checksum === undefined) {
    throw invalidMessageError('a message whose BodyLength (9) does not end at a CheckSum (10)');
  }
  const content = bytes.subarray(0, contentEnd);
  const expected = computeChecksum(content);
  if (checksum !== expected) {
    throw invalidMessageError(`a bad checksum: expected ${expected}, found ${checksum}`);
  }
  const fields = decodeFields(content, lengthTags);
  if (fields[2]?.tag !== TAG.MsgType) {
    throw invalidMessageError('a message whose third field is not MsgType (35)');
  }
  return [...fields, { tag: TAG.CheckSum, value: checksum }];
}

function decodeFields(bytes: Buffer, lengthTags: LengthTags): FixField[] {
  const fields: FixField[] = [];
  let offset = 0;
  while (offset < bytes.length) {
    const previous = fields.at(-1);
    const equals = bytes.indexOf(EQUALS_BYTE, offset);
    const tagText = equals === -1 ? '' : bytes.toString('latin1', offset, equals);
    if (!TAG_PATTERN.test(tagText)) {
      throw invalidMessageError(`a field with no valid tag, after tag ${previous?.tag}`);
    }
    const tag = Number(tagText);
    const start = equals + 1;
    const isData = previous !== undefined && previous.tag === lengthTags.get(tag);
    const end = isData
      ? start + (parseCount(previous.value) ?? Infinity)
      : bytes.indexOf(SEPARATOR_BYTE, start);
    if (bytes[end] !== SEPARATOR_BYTE) {
      throw invalidMessageError(`a tag ${tag} that is not as long as tag ${previous?.tag} says`);
    }
    fields.push({ tag, value: decodeValue(bytes.subarray(start, end), isData) });
    offset = end + 1;
  }
  return fields;
}

function decodeValue(bytes: Buffer, isData: boolean): FieldValue {
  if (isUtf8(bytes)) return bytes.toString();
  return isData ? bytes : bytes.toString('latin1');
}
