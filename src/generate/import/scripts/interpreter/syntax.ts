import type { AnyNode } from 'acorn';

function isNode(value: unknown): value is AnyNode {
  return typeof value === 'object' && value !== null && 'type' in value && 'start' in value;
}

export const isFunction = ({ type }: AnyNode): boolean => type.includes('Function');

/** The node and all below it, apart from what is inside those that `isOpaque` picks. */
export function listNodes(root: AnyNode, isOpaque?: (node: AnyNode) => boolean): AnyNode[] {
  const nodes = [root];
  for (const node of nodes) {
    if (isOpaque?.(node)) continue;
    for (const child of Object.values(node).flat()) if (isNode(child)) nodes.push(child);
  }
  return nodes;
}

/** The `b` of `a.b` or `a['b']`. */
export function propertyName(node: AnyNode): string | undefined {
  if (node.type !== 'MemberExpression') return undefined;
  const { property, computed } = node;
  if (property.type === 'Literal') return String(property.value);
  return !computed && property.type === 'Identifier' ? property.name : undefined;
}

/** The `a` of `a.b[0].c`. */
export function rootName(node: AnyNode): string | undefined {
  if (node.type === 'MemberExpression') return rootName(node.object);
  return node.type === 'Identifier' ? node.name : undefined;
}

export function boundNames(node: AnyNode | null): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'ObjectPattern':
      return node.properties.flatMap(boundNames);
    case 'ArrayPattern':
      return node.elements.flatMap(boundNames);
    case 'Property':
      return boundNames(node.value);
    case 'AssignmentPattern':
      return boundNames(node.left);
    case 'RestElement':
      return boundNames(node.argument);
    default:
      return [];
  }
}

export const textOf = (source: string, node: AnyNode): string => source.slice(node.start, node.end);
