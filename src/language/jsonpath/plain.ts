import { byKey, queryOf, wildcard, type Key, type Query } from './query.js';
import { NAME } from './spelling.js';

const STEP = new RegExp(
  String.raw`\.(${NAME})|\[(?:(0|-?[1-9]\d{0,14})|'([^'\\\0-\x1f]*)'|"([^"\\\0-\x1f]*)"|\*)\]|\.\*`,
  'gy',
);

/** Reads a path of only names, indexes and wildcards, which most are, so that no library has to be loaded. */
export function parsePlain(path: string): Query | undefined {
  const steps: (Key | undefined)[] = [];
  let length = 1;
  for (const [step, name, index, single, double] of path.slice(1).matchAll(STEP)) {
    steps.push(index === undefined ? (name ?? single ?? double) : Number(index));
    length += step.length;
  }
  if (!path.startsWith('$') || length < path.length) return undefined;
  const segments = steps.map((key) => (key === undefined ? wildcard : byKey(key)));
  return queryOf(segments, steps.every((key) => key !== undefined) ? steps : undefined);
}
