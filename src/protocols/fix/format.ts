import { truncate } from '../../language/preview.js';
import { MASK } from '../../language/ranges.js';
import { isBytes } from '../../language/value.js';
import type { ProtocolContext } from '../context.js';
import { bytesPlaceholder } from '../payload.js';
import { SEPARATOR, type FieldValue, type FixField } from './codec.js';
import type { Dictionary } from './dictionary.js';
import type { GroupedField } from './groups.js';
import type { WrittenField } from './written-fields.js';

const MAX_PATTERN_LENGTH = 200;

/** As FIX logs are usually shown: `35=D|55=ACME|`. */
export function formatMessage(fields: readonly FixField[], dictionary: Dictionary): string {
  const formatField = ({ tag, value }: FixField): string =>
    `${tag}=${formatValue(tag, value, dictionary)}|`;
  return fields.map(formatField).join('');
}

export function formatPattern(pattern: readonly WrittenField[], dictionary: Dictionary): string {
  const parts = pattern.map(({ tag, values, entries }) => {
    const items =
      entries?.map((entry) => formatPattern(entry, dictionary)) ??
      values.map((value) => formatValue(tag, value, dictionary));
    const isList = entries !== undefined || items.length > 1;
    return `${tag}: ${isList ? `[${items.join(', ')}]` : (items[0] ?? 'null')}`;
  });
  return truncate(`{${parts.join(', ')}}`, MAX_PATTERN_LENGTH);
}

function formatValue(tag: number, value: FieldValue, dictionary: Dictionary): string {
  if (dictionary.isPassword(tag)) return MASK;
  return isBytes(value) ? bytesPlaceholder(value) : value.replaceAll(SEPARATOR, '\\u0001');
}

export function maskPasswords(
  fields: readonly GroupedField[],
  dictionary: Dictionary,
): GroupedField[] {
  return fields.map(({ tag, value, entries }) => ({
    tag,
    value: dictionary.isPassword(tag) ? MASK : value,
    entries: entries?.map((entry) => maskPasswords(entry, dictionary)),
  }));
}

/** Has the passwords masked wherever else they turn up, such as in the text of a Logout. */
export function addPasswords(
  fields: readonly FixField[],
  dictionary: Dictionary,
  secrets: ProtocolContext['secrets'],
): void {
  for (const { tag, value } of fields) {
    if (dictionary.isPassword(tag) && !isBytes(value)) secrets.addFromFields({ password: value });
  }
}
