import type { ListNode, MapNode, Node, ScalarNode } from '../../../fields/node.js';
import { LIMITS } from '../../../language/limits.js';
import { readBlockScalar } from './block-scalar.js';
import { UNSUPPORTED, type YamlCursor } from './cursor.js';
import { addEntry } from './entries.js';
import { readInBrackets } from './flow-collections.js';
import {
  createScalar,
  isQuote,
  readPlain,
  skipScalar,
  toPlainScalar,
  toQuotedScalar,
} from './scalars.js';

const DASH = /-(?=[ \n]|$)/y;
const COLON = /:(?=[ \n]|$)/y;

// Each reader ends at the next content, so that `cursor.indent` is that of its line.

/** Reads what starts at `column`: a list, a map, or else a value. */
export function readBlock(
  cursor: YamlCursor,
  column: number,
  parentIndent: number,
  depth: number,
): Node {
  if (depth >= LIMITS.dataDepth) throw UNSUPPORTED;
  if (cursor.isAt(DASH)) return readList(cursor, column, depth);
  return tryReadMap(cursor, column, depth) ?? readValue(cursor, parentIndent, depth);
}

function readList(cursor: YamlCursor, column: number, depth: number): ListNode {
  const start = cursor.offset;
  const items: Node[] = [];
  do {
    const dashOffset = cursor.offset;
    cursor.offset++;
    if (!cursor.tryEndLine()) cursor.skipSpaces();
    else if (cursor.indent <= column || isAfterComment(cursor, dashOffset)) throw UNSUPPORTED;
    const itemColumn = cursor.offset - cursor.text.lastIndexOf('\n', cursor.offset) - 1;
    items.push(readBlock(cursor, itemColumn, column, depth + 1));
  } while (cursor.indent === column && cursor.isAt(DASH));
  return { kind: 'list', items, span: cursor.file.span(start, cursor.contentEnd) };
}

function tryReadMap(cursor: YamlCursor, column: number, depth: number): MapNode | undefined {
  const start = cursor.offset;
  let key = tryReadKey(cursor);
  if (!key) return undefined;
  const entries: MapNode['entries'] = new Map();
  while (key) {
    addEntry(entries, key, readMapValue(cursor, column, depth + 1));
    key = cursor.indent === column ? tryReadKey(cursor) : undefined;
  }
  if (cursor.indent >= column) throw UNSUPPORTED;
  return { kind: 'map', entries, span: cursor.file.span(start, cursor.contentEnd) };
}

/** Moves past a key and its colon, if they come next. */
function tryReadKey(cursor: YamlCursor): ScalarNode | undefined {
  const start = cursor.offset;
  const isQuoted = isQuote(cursor.next);
  if (!skipScalar(cursor) || !cursor.isAt(COLON)) {
    cursor.offset = start;
    return undefined;
  }
  // A key has one line, so no indentation is enough for a second.
  const key = isQuoted ? toQuotedScalar(cursor, start, Infinity) : toPlainScalar(cursor, start);
  cursor.offset++;
  return key;
}

/** From just after the colon. */
function readMapValue(cursor: YamlCursor, column: number, depth: number): Node {
  const afterColon = cursor.offset;
  if (!cursor.tryEndLine()) {
    cursor.skipSpaces();
    return readValue(cursor, column, depth);
  }
  const isListAtKeyColumn = cursor.indent === column && cursor.isAt(DASH);
  if (cursor.indent > column || isListAtKeyColumn) {
    const followsComment = isAfterComment(cursor, afterColon);
    const value = readBlock(cursor, cursor.indent, column, depth);
    if (followsComment && value.kind === 'scalar') throw UNSUPPORTED;
    return value;
  }
  const nextContent = cursor.offset;
  cursor.offset = afterColon;
  cursor.skipSpaces();
  cursor.contentEnd = cursor.offset;
  const nothing = createScalar(cursor, cursor.offset, 'PLAIN', '', null);
  cursor.offset = nextContent;
  return nothing;
}

/** A scalar, or a list or map in brackets. */
function readValue(cursor: YamlCursor, parentIndent: number, depth: number): Node {
  const { next } = cursor;
  let value: Node;
  if (next === '|' || next === '>') value = readBlockScalar(cursor, parentIndent);
  else if (next === '[' || next === '{' || isQuote(next)) {
    value = readInBrackets(cursor, parentIndent, depth);
  } else value = readPlain(cursor, parentIndent);
  cursor.contentEnd = cursor.offset;
  if (!cursor.tryEndLine()) throw UNSUPPORTED;
  return value;
}

/** Between a key or a dash and its scalar, a comment changes how `yaml` reads the indentation. */
function isAfterComment(cursor: YamlCursor, start: number): boolean {
  return cursor.text.slice(start, cursor.offset).includes('#');
}
