import { UserError } from '../../language/errors.js';
import { itemName } from '../../language/evaluation/scope.js';
import type { Span } from '../../language/source.js';
import { parse } from '../../language/syntax/parser.js';
import {
  childrenOf,
  literalText,
  type Expression,
  type NodeOf,
} from '../../language/syntax/tree.js';
import { parseTemplate } from '../../language/templates/parser.js';
import type { Extraction } from '../../suite/model.js';

/** Stands for every item of a list. */
export const ANY_ITEM = Symbol('any item');

const JSONPATH_KEY = /\.([\w-]+)|\.?\[(\d+|\*)\]/g;

export type Key = string | number | typeof ANY_ITEM;

/** A name and the fields that are read of it, as in `order.body.items[0]`. */
export interface Read {
  name: string;
  keys: readonly Key[];
  span: Span;
}

/** The parameters of the functions around an expression, each with the items that it stands for. */
type Items = ReadonlyMap<string, Read | undefined>;

/** Undefined unless the whole expression is one read. */
export function toRead(node: Expression): Read | undefined {
  const { span } = node;
  if (node.kind === 'name') return { name: node.name, keys: [], span };
  if (node.kind === 'item') return { name: itemName(node.position), keys: [], span };
  if (node.kind === 'call' && node.name === 'jsonpath') return toJsonPathRead(node);
  if (node.kind !== 'member' && node.kind !== 'index') return undefined;
  const key = node.kind === 'member' ? node.name : toLiteralKey(node.index);
  const object = toRead(node.object);
  if (!object || key === undefined) return undefined;
  return { name: object.name, keys: [...object.keys, key], span };
}

function toJsonPathRead({ args: [document, path], span }: NodeOf<'call'>): Read | undefined {
  const read = document && toRead(document);
  const keys = applyJsonPath(literalText(path) ?? '', []);
  if (!read || keys.length === 0) return undefined;
  return { name: read.name, keys: [...read.keys, ...keys], span };
}

function toLiteralKey(index: Expression): string | number | undefined {
  if (index.kind !== 'literal') return undefined;
  const { value } = index;
  return typeof value === 'string' || typeof value === 'number' ? value : undefined;
}

/** In `all(body.items, x => x.id > 0)`, that is `body.items[*].id`. */
export function listReads(node: Expression, items: Items = new Map()): Read[] {
  const read = toRead(node);
  if (read) {
    if (!items.has(read.name)) return [read];
    const item = items.get(read.name);
    return item ? [{ name: item.name, keys: [...item.keys, ...read.keys], span: read.span }] : [];
  }
  const children = childrenOf(node);
  const [list] = children;
  const lambda = children.find((child) => child.kind === 'lambda');
  if (!list || !lambda) return children.flatMap((child) => listReads(child, items));

  const [listRead] = toRead(list) ? listReads(list, items) : [];
  const item = listRead && { ...listRead, keys: [...listRead.keys, ANY_ITEM] as Key[] };
  const itemReads = listReads(lambda.body, new Map(items).set(lambda.parameter, item));
  const readsItems = itemReads.some(({ name }) => name === listRead?.name);
  const others = children.filter((child) => child !== lambda && !(readsItems && child === list));
  return [...others.flatMap((child) => listReads(child, items)), ...itemReads];
}

/** What is read when `keys` are read of the value of `expression`. */
export function listReadsThrough(expression: Expression, keys: readonly Key[]): Read[] {
  const read = toRead(expression);
  if (!read) return listReads(expression);
  return [
    { ...read, keys: [...read.keys, ...(read.keys.includes(ANY_ITEM) ? keys.slice(1) : keys)] },
  ];
}

/** The same for a value of `extract` or `let`, in which a JSONPath reads the body. */
export function listWrittenReads(node: Extraction['node'], keys: readonly Key[]): Read[] {
  if (node.kind === 'computed') return listReadsThrough(node.expression, keys);
  if (node.kind === 'list') return node.items.flatMap((item) => listWrittenReads(item, []));
  if (node.kind === 'map') {
    return [...node.entries.values()].flatMap(({ value }) => listWrittenReads(value, []));
  }
  const { snippet, span } = node;
  const text = snippet.text.trim();
  if (text.startsWith('$')) {
    return [{ name: 'body', keys: applyJsonPath(text, keys), span }];
  }
  const parts = ignoringErrors(() => parseTemplate(snippet)) ?? [];
  return parts.flatMap((part) =>
    part.kind === 'output' ? listReadsThrough(part.expression, parts.length === 1 ? keys : []) : [],
  );
}

/** The keys of the document that `keys` of a JSONPath's result are. None if the path is not simple. */
function applyJsonPath(path: string, keys: readonly Key[]): Key[] {
  if (path.replace(JSONPATH_KEY, '') !== '$') return [];
  const pathKeys = Array.from(path.matchAll(JSONPATH_KEY), ([, name, index]): Key => {
    return name ?? (index === '*' ? ANY_ITEM : Number(index));
  });
  // The matches of a wildcard are a list, so the first key only picks one of them.
  return [...pathKeys, ...(pathKeys.includes(ANY_ITEM) ? keys.slice(1) : keys)];
}

/** Undefined if what is written there is not an expression. */
export function parseSpan(span: Span): Expression | undefined {
  const text = span.source.text.slice(span.start, span.end);
  return ignoringErrors(() => parse({ text, span: () => span }));
}

function ignoringErrors<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.source === inner.source && outer.start <= inner.start && inner.end <= outer.end;
}
