import {
  isAlias,
  isCollection,
  isMap,
  isScalar,
  isSeq,
  type ParsedNode,
  type Scalar as YamlScalar,
  type YAMLMap,
} from 'yaml';
import {
  createScalarNode,
  toItems,
  type MapNode,
  type Node,
  type ScalarNode,
} from '../../fields/node.js';
import { UserError } from '../../language/errors.js';
import { LIMITS } from '../../language/limits.js';
import { parseNumber } from '../../language/numbers/parse.js';
import { pluralize } from '../../language/preview.js';
import { locate, type Snippet, type Span } from '../../language/source.js';
import { didYouMean } from '../../language/suggest.js';
import type { Scalar } from '../../language/syntax/tree.js';
import { narrowInteger } from '../../language/value.js';
import { scalarSnippet } from './scalar-snippet.js';
import { yamlSyntaxError } from './syntax-errors.js';

export const tooDeepError = (span: Span): UserError =>
  new UserError('limit', `nested more than ${LIMITS.dataDepth} levels deep`, span);

interface AnchoredNode {
  node: Node;
  /** How many values it holds, with its own aliases expanded. */
  size: number;
  height: number;
}

/** Converts the tree of `yaml` to our own nodes, with aliases and merges resolved. */
export function toNodes(root: ParsedNode | null, file: Snippet, isStrict: boolean): Node {
  const anchors = new Map<string, AnchoredNode>();
  let valueCount = 0;
  let aliasedValueCount = 0;
  let maxDepth = 0;

  function convert(parsed: ParsedNode | null, depth: number, fallbackSpan: Span): Node {
    if (!parsed) return createScalarNode(null, fallbackSpan);
    const span = file.span(parsed.range[0], findContentEnd(parsed, file.text));
    if (isAlias(parsed)) return resolveAlias(parsed.source, depth, span);
    if (depth > LIMITS.dataDepth) throw tooDeepError(span);
    // YAML drops a lone "!", which would turn `! body.deleted` into its opposite.
    if (isStrict && parsed.tag === '!') {
      throw yamlSyntaxError('a value that starts with "!" needs quotes', span);
    }

    const countBefore = valueCount;
    const maxDepthBefore = maxDepth;
    valueCount++;
    maxDepth = depth;
    let node: Node;
    if (isSeq(parsed)) {
      const items = parsed.items.map((item) => convert(item, depth + 1, span));
      node = { kind: 'list', items, span };
    } else if (isMap(parsed)) {
      node = convertMap(parsed, depth, span);
    } else {
      node = convertScalar(parsed, file, span);
    }
    if (parsed.anchor) {
      anchors.set(parsed.anchor, {
        node,
        size: valueCount - countBefore,
        height: maxDepth - depth,
      });
    }
    maxDepth = Math.max(maxDepth, maxDepthBefore);
    return node;
  }

  function resolveAlias(name: string, depth: number, span: Span): Node {
    const anchor = anchors.get(name);
    if (!anchor) {
      const hint = didYouMean(name, anchors.keys()) || '; text that starts with "*" needs quotes';
      throw yamlSyntaxError(`no anchor "&${name}" ends before this alias${hint}`, span);
    }
    valueCount += anchor.size;
    aliasedValueCount += anchor.size;
    if (aliasedValueCount > LIMITS.aliasExpansion) {
      const message = `aliases expand to more than ${pluralize(LIMITS.aliasExpansion, 'value')}`;
      throw new UserError('limit', message, span);
    }
    maxDepth = Math.max(maxDepth, depth + anchor.height);
    if (maxDepth > LIMITS.dataDepth) throw tooDeepError(span);
    return anchor.node;
  }

  function convertMap(map: YAMLMap.Parsed, depth: number, span: Span): MapNode {
    const entries: MapNode['entries'] = new Map();
    /** The keys written in this map, as opposed to merged into it. */
    const ownKeys = new Map<string, ScalarNode>();
    for (const pair of map.items) {
      const key = isCollection(pair.key) ? undefined : convert(pair.key, depth + 1, span);
      if (key?.kind !== 'scalar') throw yamlSyntaxError('a key must be text', span);
      if (isStrict && map.flow && !pair.value) throw missingValueError(key);
      const value = convert(pair.value, depth + 1, key.span);
      const name = key.snippet.text;
      if (isStrict && name.startsWith('\u00a0')) {
        throw yamlSyntaxError('a key starts with a no-break space', key.span);
      }
      if (name === '<<' && isScalar(pair.key) && pair.key.type === 'PLAIN') {
        mergeInto(entries, value, key.span);
        continue;
      }
      const earlierKey = ownKeys.get(name);
      if (earlierKey) {
        const message = `the key "${name}" is already on line ${locate(earlierKey.span).line}`;
        throw new UserError('yaml-syntax', message, key.span);
      }
      ownKeys.set(name, key);
      entries.set(name, { key, value });
    }
    return { kind: 'map', entries, span };
  }

  return convert(root, 0, file.span(0, 0));
}

/** `yaml` counts the comments and line breaks after a block as part of it. */
function findContentEnd(node: ParsedNode, text: string): number {
  let last = node;
  while (isCollection(last) && !last.flow) {
    const child = isMap(last) ? last.items.at(-1)?.value : last.items.at(-1);
    if (!child) break;
    last = child;
  }
  const [start, end] = last.range;
  if (!isScalar(last) || !last.type?.startsWith('BLOCK')) return end;
  const lineBreak = text.indexOf('\n', start + text.slice(start, end).trimEnd().length);
  return lineBreak < 0 ? end : Math.min(end, lineBreak);
}

/** Applies `<<: value`. Keys that are already there win. */
function mergeInto(entries: MapNode['entries'], value: Node, span: Span): void {
  for (const merged of toItems(value)) {
    if (merged.kind !== 'map') throw yamlSyntaxError('"<<" merges a map, or a list of maps', span);
    for (const [name, entry] of merged.entries) {
      if (!entries.has(name)) entries.set(name, entry);
    }
  }
}

function convertScalar(parsed: YamlScalar.Parsed, file: Snippet, span: Span): ScalarNode {
  const { value, source, type = 'PLAIN', range } = parsed;
  const text = typeof value === 'string' ? value : source;
  const snippet = scalarSnippet(text, type, file, range[0], findContentEnd(parsed, file.text));
  return { kind: 'scalar', value: toExactScalar(value, source), snippet, span };
}

function toExactScalar(value: unknown, source: string): Scalar {
  if (typeof value === 'bigint') return narrowInteger(value);
  return typeof value === 'number' ? (parseNumber(source) ?? value) : (value as Scalar);
}

/** `{a:1}` and `{text: hello, world}` are valid, and each has a key whose value is null. */
function missingValueError({ snippet, span }: ScalarNode): UserError {
  const hint = snippet.text.includes(':')
    ? 'put a space after its ":"'
    : 'if it is part of the value before the comma, put that value in quotes';
  return new UserError('yaml-syntax', `YAML reads this as a key with no value; ${hint}`, span);
}
