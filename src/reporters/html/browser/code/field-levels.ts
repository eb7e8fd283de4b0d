import type { FieldCheck } from '../../../../results/model.js';
import { unescapeKey } from './failing-lines.js';
import type { JsonLine, JsonNode } from './json.js';

/** The paths of one task's fields, in which `[*]` is any item and `.*` any key of a map. */
interface PathTree {
  field?: FieldCheck;
  named: Map<string, PathTree>;
  items?: PathTree;
  mapValues?: PathTree;
}

const PATH_SEGMENT = /\[\*\]|\.([^.[]+)|\['((?:\\.|[^'\\])*)'\]/g;

/** A line's index → the field that starts on it. An object that has fields is not one itself. */
export function findFieldLines(lines: JsonLine[], fields: FieldCheck[]): Map<number, FieldCheck> {
  const root = buildPathTree(fields);
  const treesByNode = new Map<JsonNode, PathTree | undefined>();
  const fieldLines = new Map<number, FieldCheck>();
  for (const [index, { node }] of lines.entries()) {
    if (!node) continue;
    const tree = node.parent ? findChild(treesByNode.get(node.parent), node) : root;
    treesByNode.set(node, tree);
    if (tree?.field) fieldLines.set(index, tree.field);
  }
  return fieldLines;
}

function findChild(tree: PathTree | undefined, node: JsonNode): PathTree | undefined {
  if (node.isItem) return tree?.items;
  return tree?.named.get(node.key ?? '') ?? tree?.mapValues;
}

function buildPathTree(fields: FieldCheck[]): PathTree {
  const root = createTree();
  for (const field of fields) {
    let tree = root;
    for (const segment of field.path.matchAll(PATH_SEGMENT)) tree = addChild(tree, segment);
    tree.field = field;
  }
  return root;
}

function addChild(tree: PathTree, [segment, name, quoted = '']: RegExpExecArray): PathTree {
  if (segment === '[*]') return (tree.items ??= createTree());
  if (segment === '.*') return (tree.mapValues ??= createTree());
  const key = name ?? unescapeKey(quoted);
  const child = tree.named.get(key) ?? createTree();
  tree.named.set(key, child);
  return child;
}

function createTree(): PathTree {
  return { named: new Map() };
}
