// Where the text of a new key goes. Nothing is ever removed or moved.
import {
  isAlias,
  isCollection,
  isMap,
  isScalar,
  type Pair,
  type ParsedNode,
  type YAMLMap,
} from 'yaml';
import type { Insertion } from './model.js';

export type ParsedPair = Pair<ParsedNode, ParsedNode | null>;

const INDENT = '  ';

export function findPair(map: YAMLMap.Parsed, name: string): ParsedPair | undefined {
  return map.items.find(({ key }) => isScalar(key) && key.value === name);
}

/** Adds `lines` as the last entries of a block map, or `flowText` as those of a flow map. */
export function appendEntries(
  text: string,
  map: YAMLMap.Parsed,
  lines: readonly string[],
  flowText: string,
): Insertion[] {
  const last = map.items.at(-1);
  if (!last) return [];
  const end = findContentEnd(text, last.value ?? last.key);
  if (map.flow) return [{ offset: end, text: `, ${flowText}` }];
  const indent = getIndent(text, last.key);
  const added = lines.map((line) => `\n${indent}${line}`).join('');
  return [{ offset: findLineEnd(text, end), text: added }];
}

/** Turns `key: value` into `key: { innerKey: value, entry }`, in the style of its map. */
export function wrapValue(
  text: string,
  map: YAMLMap.Parsed,
  { key, value }: ParsedPair,
  innerKey: string,
  entry: string,
): Insertion[] {
  if (!value) return [];
  const afterColon = text.indexOf(':', key.range[1]) + 1;
  const end = findContentEnd(text, value);
  if (map.flow) {
    const space = /\s/.test(text.charAt(afterColon)) ? '' : ' ';
    return [
      { offset: afterColon, text: ` { ${innerKey}:${space}` },
      { offset: end, text: `, ${entry} }` },
    ];
  }
  const indent = getIndent(text, key) + INDENT;
  const laterLines = text.slice(afterColon, end).matchAll(/\n(?!\n)/g);
  return [
    { offset: afterColon, text: `\n${indent}${innerKey}:` },
    ...Array.from(laterLines, ({ index }) => ({ offset: afterColon + index + 1, text: INDENT })),
    { offset: findLineEnd(text, end), text: `\n${indent}${entry}` },
  ];
}

export function isAliased(text: string, node: ParsedNode): boolean {
  return !isAlias(node) && node.anchor !== undefined && text.includes(`*${node.anchor}`);
}

function getIndent(text: string, { range: [start] }: ParsedNode): string {
  const line = text.slice(text.lastIndexOf('\n', start) + 1, start);
  // An anchor or a tag may stand before the key.
  return ' '.repeat(line.search(/[^\s-]|$/));
}

function findLineEnd(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end < 0 ? text.length : end;
}

/** `yaml` counts the comments and blank lines after a block as part of it. */
function findContentEnd(text: string, node: ParsedNode): number {
  if (isCollection(node) && !node.flow) {
    const last = isMap(node)
      ? (node.items.at(-1)?.value ?? node.items.at(-1)?.key)
      : node.items.at(-1);
    if (last) return findContentEnd(text, last);
  }
  const [start, end] = node.range;
  if (!isScalar(node) || !node.type?.startsWith('BLOCK')) return end;
  const block = text.slice(start, end);
  const keepsBlankLines = /^[|>]\d?\+/.test(block);
  return start + (keepsBlankLines ? block.replace(/\n$/, '') : block.trimEnd()).length;
}
