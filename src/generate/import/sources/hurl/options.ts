import type { ValueMap } from '../../../../language/value.js';
import type {
  ImportedAction,
  ImportedAuth,
  ImportedExpression,
  ImportedPairs,
  ImportedText,
} from '../../model.js';
import { toUserAuth } from '../shared/credentials.js';
import { code, quote, textToCode, toLiteral } from '../shared/expressions.js';
import { resolveNearby } from '../shared/nearby-files.js';
import { showText, splitText } from '../shared/requests.js';
import { reasonOf, UnsupportedError, untranslated } from '../shared/untranslated.js';
import type { SourceFile } from '../source-file.js';
import type { Pair } from './syntax.js';

export interface EntryOptions {
  options: ValueMap;
  tls: ValueMap;
  before: ImportedAction[];
  headers: ImportedPairs;
  auth?: ImportedAuth;
  repeat: number;
}

/** These change neither the request nor the verdict, or are read with another option. */
const IGNORED =
  /^(verbose|very-verbose|verbosity|output|ipv4|ipv6|http1\.1|connect-timeout|limit-rate|retry-interval|digest|aws-sigv4)$/;
const MILLISECONDS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
const MAX_REPEATS = 20;

export function translateOptions(pairs: readonly Pair[], file: SourceFile): EntryOptions {
  const result: EntryOptions = {
    options: { follow_redirects: false },
    tls: {},
    before: [],
    headers: [],
    repeat: 1,
  };
  const find = (name: string): ImportedText | undefined =>
    pairs.findLast((pair) => showText(pair.name) === name)?.value;
  for (const pair of pairs) {
    try {
      applyOption(pair, result, find, file);
    } catch (error) {
      result.before.push(untranslated(pair.place, reasonOf(error), pair.source));
    }
  }
  if (Object.keys(result.tls).length > 0) result.options.tls = result.tls;
  return result;
}

function applyOption(
  { name: key, value, place }: Pair,
  result: EntryOptions,
  find: (name: string) => ImportedText | undefined,
  file: SourceFile,
): void {
  const name = showText(key);
  const { options, before } = result;
  if (IGNORED.test(name)) return;
  switch (name) {
    case 'location':
    case 'location-trusted':
      if (readBoolean(value)) delete options.follow_redirects;
      return;
    case 'insecure':
      if (readBoolean(value)) result.tls.insecure = true;
      return;
    case 'cacert':
    case 'cert':
    case 'key':
      result.tls[name === 'cacert' ? 'ca' : name] = resolveNearby(
        file,
        readPlain(value, /.+/, 'a fixed path')[0],
      );
      return;
    case 'path-as-is':
      options.path_as_is = readBoolean(value);
      return;
    case 'http2':
      if (readBoolean(value)) options.http2 = true;
      return;
    case 'compressed':
      if (readBoolean(value))
        result.headers = [...result.headers, [['Accept-Encoding'], ['gzip, deflate, br']]];
      return;
    case 'header': {
      const [header, content = []] = splitText(value, /\s*:\s*/);
      result.headers = [...result.headers, [header, content]];
      return;
    }
    case 'max-time':
      options.timeout = `${readDuration(value)}ms`;
      return;
    case 'delay':
      before.push({ kind: 'sleep', place, milliseconds: readDuration(value) });
      return;
    case 'retry': {
      const attempts = readCount(value, Infinity) + 1;
      const interval = find('retry-interval');
      if (attempts > 1)
        options.retry = interval ? { attempts, delay: `${readDuration(interval)}ms` } : attempts;
      return;
    }
    case 'repeat':
      result.repeat = Math.max(1, readCount(value, MAX_REPEATS));
      if (toLiteral(value) === '0') before.push({ kind: 'skip', place });
      return;
    case 'skip':
      if (toLiteral(value) === undefined)
        before.push({ kind: 'skip', place, when: code`${textToCode(value)} == 'true'` });
      else if (readBoolean(value)) before.push({ kind: 'skip', place });
      return;
    case 'variable': {
      const [variable, content = []] = splitText(value, /\s*=\s*/);
      before.push({
        kind: 'set',
        place,
        variable: showText(variable),
        scope: 'global',
        value: toTypedValue(content),
      });
      return;
    }
    case 'user': {
      const awsScope = find('aws-sigv4');
      result.auth = toUserAuth(
        value,
        showText(find('digest') ?? []) === 'true',
        awsScope && showText(awsScope),
      );
      return;
    }
  }
  if (toLiteral(value) !== 'false')
    throw new UnsupportedError(`the option ${name} has no counterpart`);
}

function readPlain(value: ImportedText, pattern: RegExp, expected: string): RegExpExecArray {
  const match = pattern.exec(toLiteral(value) ?? '');
  if (!match) throw new UnsupportedError(`the option's value is not ${expected}`);
  return match;
}

function readBoolean(value: ImportedText): boolean {
  return readPlain(value, /^(true|false)$/, 'true or false')[0] === 'true';
}

function readCount(value: ImportedText, max: number): number {
  const count = Number(readPlain(value, /^\d{1,6}$/, 'a fixed number of times')[0]);
  if (count > max) throw new UnsupportedError(`more than ${max} times; write it with repeat`);
  return count;
}

function readDuration(value: ImportedText): number {
  const [, amount, unit = 'ms'] = readPlain(value, /^(\d+) *(ms|s|m|h)?$/, 'a fixed duration');
  return Number(amount) * (MILLISECONDS[unit] ?? 1);
}

function toTypedValue(value: ImportedText): ImportedExpression {
  const literal = toLiteral(value);
  if (literal !== undefined && /^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?)$/.test(literal))
    return [literal];
  if (literal !== undefined) return [quote(literal.replace(/^"(.*)"$/s, '$1'))];
  const [opening, rest] = splitText(value, /^"/);
  const isQuoted = opening.length === 0 && rest !== undefined;
  if (!isQuoted) return textToCode(value);
  const last = rest.at(-1);
  const inner = typeof last === 'string' ? [...rest.slice(0, -1), last.replace(/"$/, '')] : rest;
  return textToCode(inner.filter((piece) => piece !== ''));
}
