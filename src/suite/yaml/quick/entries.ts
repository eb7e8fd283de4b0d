import type { MapNode, Node, ScalarNode } from '../../../fields/node.js';
import { UNSUPPORTED } from './cursor.js';

/** YAML allows 1,024 characters. */
const MAX_KEY_LENGTH = 1000;

export function addEntry(entries: MapNode['entries'], key: ScalarNode, value: Node): void {
  const name = key.snippet.text;
  const length = key.span.end - key.span.start;
  const isUnusual = name === '<<' || name[0] === '\u00a0' || length > MAX_KEY_LENGTH;
  if (isUnusual || entries.has(name)) throw UNSUPPORTED;
  entries.set(name, { key, value });
}
