import { join } from 'node:path';
import { parseNumber } from '../../language/convert.js';
import { asMapNode, described, reporting, type Fields } from '../../language/fields/field.js';
import { isEmpty, scalarAt, toNode, type MapNode, type Node } from '../../language/fields/node.js';
import { unread } from '../../language/fields/scalars.js';
import { dataOf } from '../../language/fields/templated.js';
import { stringifyJson } from '../../language/json.js';
import { LIMITS } from '../../language/limits.js';
import { Source, type Span } from '../../language/source.js';
import { getOwn, isNumber, setOwn, type Awaitable, type Value, type ValueMap } from '../../language/value.js';
import type { Context } from '../loading.js';
import type { Environment } from './environment.js';

/** One source of `vars` and `defaults`: the configuration, a file, an environment or the flags. */
export interface Layer {
  vars?: Node;
  defaults?: Node;
}

export const LAYER_KEYS = {
  vars: described(
    'Values, read as `vars.name`. They may use `env`, `secrets` and other vars.',
    unread({ type: ['object', 'null'] }),
  ),
  defaults: described(
    "Any request field. A task's own value wins, and headers merge.",
    unread({ $ref: '#/definitions/defaults' }),
  ),
} satisfies Fields;

export const OPTIONS = '(options)';

/** A place for what no file holds. Paths given there are relative to `cwd`. */
export const placeOfOptions = (cwd: string): Span => ({
  source: new Source(OPTIONS, '', join(cwd, OPTIONS)),
  start: 0,
  end: 0,
});

export function flagLayer({
  cwd,
  baseUrl,
  timeout,
  vars = {},
}: {
  cwd: string;
  baseUrl?: string;
  timeout?: number;
  vars?: ValueMap;
}): Layer {
  const span = placeOfOptions(cwd);
  const entries: MapNode['entries'] = new Map();
  const set = (key: string, value: string): unknown =>
    entries.set(key, { key: scalarAt(key, span), value: scalarAt(value, span) });
  if (baseUrl !== undefined) set('base_url', baseUrl);
  if (timeout !== undefined) set('timeout', `${timeout}ms`);
  return { vars: toNode(vars, span), defaults: { kind: 'map', entries, span } };
}

export const entriesOf = (node: Node | undefined): MapNode['entries'] =>
  node && !isEmpty(node) ? asMapNode(node).entries : new Map();

/**
 * Renders the vars of `layers`, weakest first. A var that is built from another sees the value that wins, and one that
 * loses is never rendered, so it may name a secret that is not set.
 */
export async function resolveVars(
  layers: readonly Layer[],
  environment: Environment,
  context: Context,
): Promise<ValueMap> {
  const nodes = new Map<string, Node>();
  for (const layer of layers) {
    const entries = layer.vars && (await reporting(context, layer.vars, () => entriesOf(layer.vars)));
    for (const [name, { value }] of entries ?? []) nodes.set(name, typedLike(nodes.get(name), value));
  }
  const vars: ValueMap = {};
  const scope = environment.loadScope(vars, context.loading.functions);
  const begun = new Set<string>();
  async function resolve(name: string, depth: number): Promise<void> {
    const node = nodes.get(name);
    if (!node || begun.has(name) || depth > LIMITS.expressionDepth) return;
    begun.add(name);
    const own = context.apart();
    const value = await reporting(context, node, async () => {
      const written = await dataOf(node, own);
      const inputs = own.reads.flatMap((read) => (read.name === 'vars' && read.field ? [read.field] : []));
      for (const input of inputs) await resolve(input, depth + 1);
      // Rendered once for the same inputs, so that a uuid() is the same for every file and import that shares it.
      const rendered = context.once(node.span, () => new Map<string, Awaitable<Value>>());
      const key = stringifyJson(inputs.map((input) => getOwn(vars, input) ?? null));
      if (written.constant === undefined && !rendered.has(key)) rendered.set(key, written.render(scope));
      return written.constant === undefined ? rendered.get(key) : written.constant;
    });
    setOwn(vars, name, value ?? null);
  }
  for (const name of nodes.keys()) await resolve(name, 0);
  return vars;
}

/** A flag is text, but stands for a number or a boolean when it replaces one. */
function typedLike(weaker: Node | undefined, stronger: Node): Node {
  if (
    weaker?.kind !== 'scalar' ||
    stronger.kind !== 'scalar' ||
    !stronger.verbatim ||
    typeof stronger.value !== 'string'
  )
    return stronger;
  let value: Value | undefined;
  if (isNumber(weaker.value)) value = parseNumber(stronger.value);
  else if (typeof weaker.value === 'boolean') value = getOwn({ true: true, false: false }, stronger.value);
  return value === undefined ? stronger : toNode(value, stronger.span);
}
