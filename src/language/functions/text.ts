import { asList, asText, toText } from '../convert.js';
import { UserError } from '../errors.js';
import { compilePattern } from '../evaluation/operators.js';
import { preview } from '../preview.js';
import type { Value } from '../value.js';
import type { FunctionGroup } from './definition.js';

export const onlyItem = (value: Value): Value => (Array.isArray(value) && value.length === 1 ? value[0]! : value);

/** The first group that took part in the match, or the whole match of a pattern without groups. */
function capture(text: Value, pattern: Value): string {
  const match = compilePattern(asText(pattern)).exec(asText(text));
  const found = match && (match.length === 1 ? match[0] : match.slice(1).find((group) => group !== undefined));
  if (typeof found === 'string') return found;
  throw new UserError('missing-value', `${preview(pattern)} matches nothing in ${preview(text)}`);
}

export const TEXT_FUNCTIONS: FunctionGroup = {
  string: { parameters: ['value'], run: toText },
  concat: { parameters: ['...values'], run: (...values) => values.map((value) => toText(onlyItem(value))).join('') },
  lower: { parameters: ['text'], run: (text) => asText(text).toLowerCase() },
  upper: { parameters: ['text'], run: (text) => asText(text).toUpperCase() },
  trim: { parameters: ['text'], run: (text) => asText(text).trim() },
  starts_with: { parameters: ['text', 'prefix'], run: (text, prefix) => asText(text).startsWith(asText(prefix)) },
  ends_with: { parameters: ['text', 'suffix'], run: (text, suffix) => asText(text).endsWith(asText(suffix)) },
  replace: {
    parameters: ['text', 'old', 'new'],
    run: (text, old, replacement) => asText(text).replaceAll(asText(old), () => toText(replacement)),
  },
  split: { parameters: ['text', 'separator'], run: (text, separator) => asText(text).split(asText(separator)) },
  join: {
    parameters: ['list', 'separator?'],
    run: (list, separator = '') => asList(list).map(toText).join(asText(separator)),
  },
  regex: { parameters: ['text', 'pattern'], run: capture, checkQuery: compilePattern },
};
