import type { ListNode, MapNode, Node } from '../../../fields/node.js';
import { LIMITS } from '../../../language/limits.js';
import { UNSUPPORTED, type YamlCursor } from './cursor.js';
import { addEntry } from './entries.js';
import { isQuote, readPlainInBrackets, readQuoted } from './scalars.js';

/** A value as it is written in `[…]` or `{…}`. */
export function readInBrackets(cursor: YamlCursor, parentIndent: number, depth: number): Node {
  if (depth >= LIMITS.dataDepth) throw UNSUPPORTED;
  const { next } = cursor;
  if (next === '[') return readList(cursor, parentIndent, depth);
  if (next === '{') return readMap(cursor, parentIndent, depth);
  return isQuote(next) ? readQuoted(cursor, parentIndent) : readPlainInBrackets(cursor);
}

function readList(cursor: YamlCursor, parentIndent: number, depth: number): ListNode {
  const start = cursor.offset;
  const items: Node[] = [];
  skipPunctuation(cursor, parentIndent);
  while (cursor.next !== ']') {
    items.push(readInBrackets(cursor, parentIndent, depth + 1));
    endItem(cursor, ']', parentIndent);
  }
  cursor.offset++;
  return { kind: 'list', items, span: cursor.file.span(start, cursor.offset) };
}

function readMap(cursor: YamlCursor, parentIndent: number, depth: number): MapNode {
  const start = cursor.offset;
  const entries: MapNode['entries'] = new Map();
  skipPunctuation(cursor, parentIndent);
  while (cursor.next !== '}') {
    const key = isQuote(cursor.next) ? readQuoted(cursor, Infinity) : readPlainInBrackets(cursor);
    if (cursor.next !== ':') throw UNSUPPORTED;
    skipPunctuation(cursor, parentIndent);
    addEntry(entries, key, readInBrackets(cursor, parentIndent, depth + 1));
    endItem(cursor, '}', parentIndent);
  }
  cursor.offset++;
  return { kind: 'map', entries, span: cursor.file.span(start, cursor.offset) };
}

function endItem(cursor: YamlCursor, closingBracket: string, parentIndent: number): void {
  if (cursor.next !== ',') skipWhiteSpace(cursor, parentIndent);
  if (cursor.next === ',') skipPunctuation(cursor, parentIndent);
  else if (cursor.next !== closingBracket) throw UNSUPPORTED;
}

function skipPunctuation(cursor: YamlCursor, parentIndent: number): void {
  cursor.offset++;
  skipWhiteSpace(cursor, parentIndent);
}

function skipWhiteSpace(cursor: YamlCursor, parentIndent: number): void {
  const start = cursor.offset;
  if (!cursor.tryEndLine()) return cursor.skipSpaces();
  const hasUnindentedComment = cursor.text.slice(start, cursor.offset).includes('\n#');
  if (cursor.indent <= parentIndent || hasUnindentedComment) throw UNSUPPORTED;
}
