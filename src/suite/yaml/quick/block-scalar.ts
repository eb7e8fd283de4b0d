import type { ScalarNode } from '../../../fields/node.js';
import { UNSUPPORTED, type YamlCursor } from './cursor.js';
import { createScalar } from './scalars.js';

const HEADER = /[|>]-?(?: +#.*| *)\n/y;

/** Reads a `|` or `>` scalar, and leaves the cursor at the end of its last line. */
export function readBlockScalar(cursor: YamlCursor, parentIndent: number): ScalarNode {
  const start = cursor.offset;
  cursor.expect(HEADER);
  const lines = readLines(cursor, parentIndent);
  const isFolded = cursor.text[start] === '>';
  const ending = cursor.text[start + 1] === '-' ? '' : '\n';
  const text = (isFolded ? foldLines(lines) : lines.join('\n')) + ending;
  return createScalar(cursor, start, isFolded ? 'BLOCK_FOLDED' : 'BLOCK_LITERAL', text);
}

/** Without their indentation, and without the blank lines at the end. */
function readLines(cursor: YamlCursor, parentIndent: number): string[] {
  const { text } = cursor;
  const lines: string[] = [];
  let contentIndent: number | undefined;
  let contentLineCount = 0;
  let lineStart = cursor.offset;
  while (lineStart < text.length) {
    const lineBreak = text.indexOf('\n', lineStart);
    const line = text.slice(lineStart, lineBreak < 0 ? text.length : lineBreak);
    const indent = line.search(/[^ ]/);
    contentIndent ??= indent;
    if (contentIndent <= parentIndent) throw UNSUPPORTED;
    if (indent >= 0 && indent < contentIndent) break;
    lines.push(line.slice(contentIndent));
    if (indent >= 0) {
      contentLineCount = lines.length;
      cursor.offset = lineStart + line.length;
    }
    lineStart += line.length + 1;
  }
  const lastLines = lines.splice(contentLineCount);
  const endsInWhiteSpace = lastLines.some((line) => line !== '') || !lines.at(-1)?.trim();
  if (endsInWhiteSpace) throw UNSUPPORTED;
  return lines;
}

/** A line break between two lines that are not indented further is a space. */
function foldLines(lines: readonly string[]): string {
  const isIndented = (line: string): boolean => line[0] === ' ' || line[0] === '\t';
  let text = '';
  let previous: string | undefined;
  let blankLines = '';
  for (const line of lines) {
    if (line === '') {
      blankLines += '\n';
      continue;
    }
    if (previous !== undefined) {
      text += isIndented(previous) || isIndented(line) ? `\n${blankLines}` : blankLines || ' ';
    }
    text += line;
    previous = line;
    blankLines = '';
  }
  return text;
}
