import yaml from 'js-yaml';
import { LIMITS } from '../../language/limits.js';
import type { Value } from '../../language/value.js';

const UNUSUAL_TEXT = [
  // Directives, and the marks of documents, except a first "---".
  /^%|\n---|^\.\.\.|^--- *[^\s#]/m,
  // Tabs in the indentation, and explicit keys.
  /^[ -]*(?:\t|[?:](?:\s|$))/m,
  // An empty item before another, and a comment with no space before it.
  /(?:^| )-[ \t]*(?:#.*)?\n(?:\s|#.*\n)*-|[[{,]#/m,
  // What some take for line breaks.
  /[\r\x85\u2028\u2029\ufeff]/,
];

/** Plain scalars that the two parsers read differently: long or oddly spelled numbers, and `<<`. */
const ODD_SCALAR =
  /^(?:[-+]?(?:\d{16,}|0[\dbox_]\w*|[\d.]+_[\d._e+-]*|\.\d\S*|\.(?:inf|nan)|[\d.]+e[-+]?\d{3,})|-0|<<)$/i;

interface OpenNode {
  from: number;
  children: unknown[];
}

/**
 * Reads a large description or table several times faster than the parser that keeps places. Undefined leaves the
 * file to that parser: when it is invalid, or has anything on which the two could disagree.
 */
export function parseQuickly(text: string): Value | undefined {
  if (UNUSUAL_TEXT.some((pattern) => pattern.test(text))) return undefined;
  const open: OpenNode[] = [];
  const listener = (event: string, state: yaml.State): void => {
    const isSure =
      event === 'open'
        ? open.push({ from: state.position, children: [] }) < LIMITS.dataDepth
        : isReadAlike(text, open.pop()!, state);
    if (!isSure) throw new Error('left to the full parser');
    if (event === 'close') open.at(-1)?.children.push(state.result);
  };
  try {
    return yaml.load(text, { schema: yaml.CORE_SCHEMA, listener }) as Value;
  } catch {
    return undefined;
  }
}

const BLANKS = /(?:\s+|#.*)*/y;
const COLON = /[ \t]*:/y;

function after(pattern: RegExp, text: string, offset: number): number {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

/** Whether both parsers take the node that has just been read the same way. */
function isReadAlike(text: string, { from, children }: OpenNode, { position, kind, result }: yaml.State): boolean {
  const start = after(BLANKS, text, from);
  const isKey = after(COLON, text, position) >= 0;
  if (start >= position) return !isKey;
  const first = text[start]!;
  // Anchors, aliases and tags.
  if ('&*!'.includes(first)) return false;
  if ('|>'.includes(first)) return /^.-? *\n/.test(text.slice(start, start + 20));
  const isEnclosed = `"'[{`.includes(first);
  if (kind !== 'scalar' && isKey) return false;
  if (kind !== 'scalar' && !'[{'.includes(first)) return true;
  // In braces, a key with no value. js-yaml reports some nodes twice, as their own only child.
  if (kind === 'mapping' && children[0] !== result && children.length !== 2 * Object.keys(result as object).length)
    return false;
  const written = text.slice(start, position).trimEnd();
  if (isEnclosed) return text[position] !== '#' && (!written.includes('\n') || isIndented(text, start, written));
  return !ODD_SCALAR.test(written) && !(isKey && String(result) !== written);
}

/** js-yaml lets quotes and brackets go on at any indentation. */
function isIndented(text: string, start: number, written: string): boolean {
  const before = text.slice(text.lastIndexOf('\n', start) + 1, start);
  const least = /^[ -]*/.exec(before)![0].length + Number(/[^ -]/.test(before));
  return written
    .split('\n')
    .slice(1)
    .every((line) => line.trim() === '' || line.search(/\S/) >= least);
}
