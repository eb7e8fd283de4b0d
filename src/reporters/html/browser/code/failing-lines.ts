import { parseKey, type JsonLine } from './json.js';

/** A line's index → the keys missing under it, which are none if the line itself fails. */
export type FailingLines = Map<number, string[]>;

const PATH_SEGMENT = /\.([^.[]+)|\[(\d+)\]|\[(['"])((?:\\.|(?!\3)[^\\])*)\3\]/g;

/** Finds the line of each JSONPath. A path that may lead beyond a truncation marks nothing. */
export function findFailingLines(lines: JsonLine[], paths: string[]): FailingLines {
  const failingLines: FailingLines = new Map();
  for (const path of new Set(paths)) {
    const { lineIndex, missingKey } = followPath(lines, parsePath(path));
    const node = lines[lineIndex]?.node;
    if (!node) continue;

    const isLastLine = lineIndex === lines.length - 1;
    const isTruncated = node.isUnclosed || (isLastLine && node.parent !== undefined);
    if (missingKey !== undefined && isTruncated) continue;

    const missingKeys = failingLines.get(lineIndex) ?? [];
    if (missingKey !== undefined) missingKeys.push(missingKey);
    failingLines.set(lineIndex, missingKeys);
  }
  return failingLines;
}

/** Goes as far as the keys lead. */
function followPath(lines: JsonLine[], keys: string[]): { lineIndex: number; missingKey?: string } {
  let lineIndex = 0;
  let depth = 0;
  for (let index = 1; index < lines.length && depth < keys.length; index++) {
    const node = lines[index]?.node;
    if (node && node.parent === lines[lineIndex]?.node && node.key === keys[depth]) {
      lineIndex = index;
      depth++;
    }
  }
  return { lineIndex, missingKey: keys[depth] };
}

function parsePath(path: string): string[] {
  return Array.from(path.matchAll(PATH_SEGMENT), ([, name, index, , quoted = '']) => {
    return name ?? index ?? unescapeKey(quoted);
  });
}

/** A quoted key has JSON's escapes, except that `'` may be escaped and `"` need not be. */
export function unescapeKey(quoted: string): string {
  const escapedAsJson = quoted.replace(/\\.|"/g, (match) => {
    if (match === "\\'") return "'";
    return match === '"' ? '\\"' : match;
  });
  return parseKey(`"${escapedAsJson}"`) ?? quoted;
}
