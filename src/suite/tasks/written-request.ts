import { childOf, type MapNode, type Node } from '../../fields/node.js';
import { toShortDigest } from '../../language/short-digest.js';
import type { Protocol } from '../../protocols/protocol.js';
import type { WrittenRequest } from '../model.js';

/** The keys that change how a request is sent, and not what it asks for. */
const TRANSPORT_KEYS = ['url', 'method', 'base_url', 'timeout', 'tls', 'http2'];

/** Uses the text of the file and no rendered value, so it is the same in every run. */
export function describeWrittenRequest(
  task: MapNode,
  keys: readonly string[],
  identity?: Protocol['identity'],
): WrittenRequest | undefined {
  const { pathKey = 'url', transportKeys = TRANSPORT_KEYS } = identity ?? {};
  const urlNode = childOf(task, pathKey);
  if (urlNode?.kind !== 'scalar') return undefined;
  const url = replaceTemplates(urlNode.snippet.text);
  const [path = '', query = ''] = url.split('?', 2);
  const otherKeys = keys.filter((key) => !transportKeys.includes(key)).sort();
  const parts = otherKeys.map((key) => key + toText(childOf(task, key)));
  return { path, digest: toShortDigest([query, ...parts].join()) };
}

function replaceTemplates(text: string): string {
  const [start = '', ...templates] = text.split(/!?\{\{/);
  const literals = templates.map((part) => part.split('}}').slice(1).join(''));
  return [start, ...literals].join('*');
}

function toText(node: Node | undefined): string {
  if (node?.kind === 'scalar') return replaceTemplates(node.snippet.text);
  if (node?.kind === 'list') return `[${node.items.map(toText).join()}]`;
  if (node?.kind !== 'map') return '';
  const entries = Array.from(node.entries, ([key, { value }]) => `${key}:${toText(value)}`);
  return `{${entries.sort().join()}}`;
}
