import { isUtf8 } from 'node:buffer';
import type { ImportedBody, ImportedPairs, ImportedPart, ImportedText } from '../../model.js';
import { code, compactText } from '../shared/expressions.js';
import { describeUnreadable, readNearbyBytes, resolveNearby } from '../shared/nearby-files.js';
import { UnsupportedError } from '../shared/untranslated.js';
import type { SourceFile } from '../source-file.js';
import type { Flag } from './flags.js';
import { hasRawBytes, hasVariable, markByte, splitOnce, toBytes, toText } from './words.js';

export const DATA_FLAGS = [
  'data',
  'data-ascii',
  'data-binary',
  'data-raw',
  'data-urlencode',
  'json',
];

export function findFile(path: string, file: SourceFile): string {
  if (path === '-' || path === '.') throw new UnsupportedError('it sends its standard input');
  if (hasVariable(path)) throw new UnsupportedError("the file's name is computed");
  return resolveNearby(file, path);
}

function readWordFromFile(path: string, file: SourceFile): string {
  const bytes = readNearbyBytes(file, findFile(path, file));
  if (!bytes) throw new UnsupportedError(describeUnreadable(path));
  if (bytes.includes(0)) throw new UnsupportedError(`${path} is not text`);
  return isUtf8(bytes) ? bytes.toString() : Array.from(bytes, markByte).join('');
}

const namesFile = ({ name, value }: Flag): boolean =>
  value.startsWith('@') && name !== 'data-raw' && name !== 'data-urlencode';

/** `name=content`, `=content`, `content`, `name@file` or `@file`. */
function readEncodedField(value: string, file: SourceFile): [name: string, content: string] {
  const [name, content] = splitOnce(value, '=');
  if (content !== undefined) return [name, content];
  const [fileField, path] = splitOnce(value, '@');
  return path === undefined ? ['', value] : [fileField, readWordFromFile(path, file)];
}

export function encodeField(value: string, file: SourceFile): ImportedText {
  const [name, content] = readEncodedField(value, file);
  const encoded = toText(content).map((piece) =>
    typeof piece === 'string'
      ? encodeText(piece)
      : { expression: code`url_encode(${piece.expression})` },
  );
  return name === '' ? encoded : [...toText(name), '=', ...encoded];
}

function encodeText(text: string): string {
  const toEscape = (character: string): string =>
    `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(Buffer.from(text).toString())
    .replace(/[!'()*]/g, toEscape)
    .replaceAll('%20', '+');
}

function readData(flag: Flag, file: SourceFile): string {
  if (!namesFile(flag)) return flag.value;
  const content = readWordFromFile(flag.value.slice(1), file);
  return flag.name === 'data' || flag.name === 'data-ascii'
    ? content.replace(/[\r\n]/g, '')
    : content;
}

export function joinData(flags: readonly Flag[], file: SourceFile): ImportedText {
  const pieces = flags.flatMap((flag, index) => [
    index === 0 || flag.name === 'json' ? '' : '&',
    ...(flag.name === 'data-urlencode'
      ? encodeField(flag.value, file)
      : toText(readData(flag, file))),
  ]);
  return compactText(pieces);
}

/** Undefined unless every flag is a named `--data-urlencode`, which reads best as a map. */
export function toEncodedFields(
  flags: readonly Flag[],
  file: SourceFile,
): ImportedPairs | undefined {
  if (!flags.every(({ name }) => name === 'data-urlencode')) return undefined;
  const fields = flags.map(({ value }) => readEncodedField(value, file));
  if (!fields.every(([name]) => /^[\w.-]+$/.test(name))) return undefined;
  return fields.map(([name, content]) => [[name], toText(content)]);
}

export function toDataBody(flags: readonly Flag[], file: SourceFile): ImportedBody {
  const [only] = flags.length === 1 ? flags : [];
  // `--data` takes the line breaks out of a file, which means nothing to JSON.
  if (
    only &&
    namesFile(only) &&
    (!/^data(-ascii)?$/.test(only.name) || /\.json$/i.test(only.value))
  ) {
    return { kind: 'file', file: findFile(only.value.slice(1), file) };
  }
  const fields = toEncodedFields(flags, file);
  if (fields) return { kind: 'form', fields };
  const isPlain = flags.every(
    ({ name, value }) => name !== 'data-urlencode' && !hasVariable(value),
  );
  const joined = isPlain ? flags.map((flag) => readData(flag, file)).join('&') : '';
  if (hasRawBytes(joined)) return { kind: 'bytes', bytes: toBytes(joined) };
  return { kind: 'text', text: joinData(flags, file) };
}

const PART_SETTING =
  /;\s*(type|filename|headers|encoder)=("(?:[^"\\]|\\.)*"|[^;]*(?:;\s*charset=[^;]*)?)/g;

export function toPart({ name: flag, value }: Flag, file: SourceFile): ImportedPart {
  const [name, written] = splitOnce(value, '=');
  if (written === undefined) throw new UnsupportedError(`the part "${name}" has no =`);
  if (flag === 'form-string') return { name: toText(name), content: { text: toText(written) } };
  const [, source = '', quoted = '', rest = ''] =
    /^([@<]?)("(?:[^"\\]|\\[^])*")?([^]*)$/.exec(written) ?? [];
  const settings = new Map(
    [...rest.matchAll(PART_SETTING)].map(([, key, text = '']) => [key, unquote(text)]),
  );
  if (settings.has('headers') || settings.has('encoder')) {
    throw new UnsupportedError('a part cannot have headers or an encoding of its own');
  }
  // curl ends text that has no quotes at any semicolon.
  const content = quoted ? unquote(quoted) : splitOnce(rest, ';')[0].trim();
  const text = source === '<' ? readWordFromFile(content, file) : content;
  return {
    name: toText(name),
    content: source === '@' ? { file: findFile(content, file) } : { text: toText(text) },
    filename: settings.get('filename'),
    contentType: settings.get('type'),
  };
}

function unquote(text: string): string {
  return /^".*"$/s.test(text) ? text.slice(1, -1).replace(/\\(["\\])/g, '$1') : text;
}
