import { described, listOf, record, reporting, type Read } from '../language/fields/field.js';
import { childOf, isEmpty, type MapNode } from '../language/fields/node.js';
import { flag, text, unread, withPlace } from '../language/fields/scalars.js';
import { UserError } from '../language/errors.js';
import { wholeOf, type Snippet, type Source } from '../language/source.js';
import { hasExtension } from './files/paths.js';
import { Context } from './loading.js';
import { OPENAPI_KEY } from './settings/configuration.js';
import type { Environment } from './settings/environment.js';
import { LAYER_KEYS, resolveVars, type Layer } from './settings/layers.js';
import { pipeline, prose } from './tasks/keys.js';
import { parseYaml } from './yaml/parse.js';
import { renderJ2 } from './yaml/render-j2.js';

const KEYS = {
  name: described('What reports call this file.', prose),
  description: described('What the file is about.', prose),
  tags: described('Tags of every test in the file.', listOf(text)),
  ...LAYER_KEYS,
  imports: described('Files whose tasks can be called here, and are not run as tests.', listOf(withPlace(text))),
  setup: described("Steps to run before the file's tests.", withPlace(pipeline)),
  teardown: described("Steps to run after the file's tests, whatever happened.", withPlace(pipeline)),
  parallel: described("Run the file's independent tests at once.", flag),
  openapi: OPENAPI_KEY,
  tasks: described('The requests and pipelines.', unread({ type: 'array', items: { $ref: '#/definitions/task' } })),
};

/** Signs of a schema or a description, for which a list of unknown keys would be no help. */
const FOREIGN_KEYS = ['$schema', 'type', 'properties', 'info', 'components'];

export const DOCUMENT = record(KEYS);

/** The top level of a pipeline file. */
export type Document = Read<typeof KEYS> & { source: Source; rendered: string; root: MapNode };

/** The layers that stand under and over those of a file. */
export interface Surroundings {
  environment: Environment;
  under: readonly Layer[];
  over: readonly Layer[];
}

export async function readDocument(source: Source, surroundings: Surroundings, context: Context): Promise<Document> {
  const file = hasExtension(source.path, 'j2') ? await render(source, surroundings, context) : wholeOf(source);
  const root = parseYaml(file);
  if (isEmpty(root)) throw new UserError('no-tests', 'this file is empty; a pipeline file needs "tasks"', root.span);
  if (root.kind !== 'map' || (!root.entries.has('tasks') && FOREIGN_KEYS.some((key) => root.entries.has(key)))) {
    throw new UserError(
      'missing-key',
      'a pipeline file is a map with "tasks"; if this is some other file, start its name with "_"',
      root.span,
    );
  }
  return { ...(await DOCUMENT.read(root, context)), source, rendered: file.text, root };
}

async function render(source: Source, { environment, under, over }: Surroundings, context: Context): Promise<Snippet> {
  const { functions } = context.loading;
  // Faults in the vars are reported when the rendered file is read.
  const silent = new Context(context.loading);
  const scopeWith = async (own: Layer): Promise<ReturnType<Environment['loadScope']>> =>
    environment.loadScope(await resolveVars([...under, own, ...over], environment, silent), functions, false);
  // The file's own vars are in scope too, so their block is read on its own first.
  const block = /^vars:.*(?:\n(?:[ #].*)?$)*/m.exec(source.text);
  const file = wholeOf(source);
  const snippet: Snippet | null = block && {
    text: block[0],
    span: (start, end) => file.span(block.index + start, block.index + end),
  };
  const own =
    snippet &&
    (await reporting(silent, { span: file.span(0, 0) }, async () =>
      parseYaml(await renderJ2(snippet, await scopeWith({}))),
    ));
  return renderJ2(file, await scopeWith({ vars: own?.kind === 'map' ? childOf(own, 'vars') : undefined }));
}
