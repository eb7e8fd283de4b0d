import { FIX_PASSWORD_TAGS } from '../../language/fix.js';
import { truncate } from '../../language/preview.js';
import { MASK } from '../../language/ranges.js';
import { isSensitiveName } from '../../language/sensitive.js';
import { locate, type Source, type Span } from '../../language/source.js';
import type { Location } from '../model.js';

type Context = NonNullable<Location['context']>;

const CONTEXT_LINES = 2;
/** How far up to look for the key that a line belongs to. A private key has about 50 lines. */
const MAX_LINES_SEARCHED = 200;
/** More than is shown, so that masking finds a secret that crosses the end of what is. */
const MAX_LINE_LENGTH = 8192;

/** Not CSV or `.env`, in which the next line is someone else's secret. */
const FILE_WITH_CONTEXT = /\.(?:ya?ml|json|xsd|j2)$/i;
const LINE_START = /^(\s*(?:- +)*)(?:["']?([\w.-]+)["']?:(?:\s+|$))?/;
const SAFE_VALUE = /^[\s{}[\],|>+-]*$|\{\{/;

/** The branches of a fan-out all fail at one span. */
const cache = new WeakMap<Span, Context>();

/** Like `locate`, with the lines around. The result still has to go through `maskInPlace`. */
export function locateWithContext(span: Span): Location {
  if (!FILE_WITH_CONTEXT.test(span.source.name)) return locate(span);
  const context = cache.get(span) ?? readContext(span);
  cache.set(span, context);
  return { ...locate(span), context };
}

function readContext({ source, start }: Span): Context {
  const above = readLinesAbove(source, start);
  const lines = hideNestedSecrets([...above, ...readLinesFrom(source, start)]);
  const before = lines.slice(Math.max(0, above.length - CONTEXT_LINES), above.length);
  const after = lines.slice(above.length + 1);
  while (before[0]?.trim() === '') before.shift();
  while (after.at(-1)?.trim() === '') after.pop();
  return { before, after };
}

function readLinesAbove(source: Source, offset: number): string[] {
  const lines: string[] = [];
  let line = source.lineAt(offset);
  while (line.start > 0 && lines.length < MAX_LINES_SEARCHED) {
    line = source.lineAt(line.start - 1);
    lines.push(readLine(source, line));
  }
  return lines.reverse();
}

function readLinesFrom(source: Source, offset: number): string[] {
  const lines: string[] = [];
  let next = offset;
  do {
    const line = source.lineAt(next);
    lines.push(readLine(source, line));
    next = source.text.indexOf('\n', line.end) + 1;
  } while (next > 0 && lines.length <= CONTEXT_LINES);
  return lines;
}

function readLine({ text }: Source, { start, end }: { start: number; end: number }): string {
  return truncate(text.slice(start, end), MAX_LINE_LENGTH);
}

/**
 * Masking looks at one line, and knows the values that the run has used. It would miss the lines
 * under `password: |` or `cookies:` in a task that did not run.
 */
function hideNestedSecrets(lines: string[]): string[] {
  let parents: { indent: number; isText: boolean }[] = [];
  return lines.map((line) => {
    if (line.trim() === '') return line;
    const [head = '', indent = '', key] = LINE_START.exec(line) ?? [];
    const value = line.slice(head.length);
    parents = parents.filter((parent) => parent.indent < indent.length);
    if (parents.some((parent) => parent.isText)) return indent + MASK;
    if (key !== undefined && holdsSecrets(key)) {
      parents.push({ indent: indent.length, isText: /^[|>"']/.test(value) });
    }
    return parents.length > 0 && !SAFE_VALUE.test(value) ? head + MASK : line;
  });
}

function holdsSecrets(key: string): boolean {
  const isFixPassword = key === 'RawData' || FIX_PASSWORD_TAGS.map(String).includes(key);
  // `key` is that of `tls`.
  return key === 'key' || isFixPassword || isSensitiveName(key.replace(/(?<!s)s$/, ''));
}
