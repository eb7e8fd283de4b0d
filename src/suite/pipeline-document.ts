import { listOf, record, withDescription, type Field, type FieldValues } from '../fields/field.js';
import { isEmpty, type MapNode, type Node } from '../fields/node.js';
import { deferredNode, flag, located, text, type Located } from '../fields/scalars.js';
import { isCustomKey, isKeyMissing, withCorrectedKeys } from '../fields/spelling.js';
import { UserError } from '../language/errors.js';
import { snippetOf, type Source } from '../language/source.js';
import { CompileContext } from './compile-context.js';
import { hasExtension } from './files/paths.js';
import { OPENAPI_KEY } from './settings/configuration.js';
import { LAYER_KEYS, type SharedSettings } from './settings/layers.js';
import { optionalText, pipeline, tags } from './tasks/keys.js';
import { renderJ2File } from './yaml/j2-file.js';
import { parseStrictYaml } from './yaml/parse.js';

const openapi: Field<Located<string> | false> = {
  schema: {
    ...OPENAPI_KEY.schema,
    description: 'The OpenAPI document that responses are validated against, or false for none.',
  },
  read: (node, context) =>
    node.kind === 'scalar' && node.value === false ? false : OPENAPI_KEY.read(node, context),
};

const KEYS = {
  name: withDescription('What reports call this file.', optionalText),
  description: withDescription('What the file is about.', optionalText),
  tags: withDescription('Tags of every test in the file.', tags),
  ...LAYER_KEYS,
  imports: withDescription(
    'Files whose tasks can be called here, and are not run as tests.',
    listOf(located(text)),
  ),
  includes: withDescription(
    'Files whose tests run here, in this order, sharing cookies, fixtures and task names.',
    listOf(located(text)),
  ),
  setup: withDescription("Steps to run before the file's tests.", located(pipeline)),
  teardown: withDescription(
    "Steps to run after the file's tests, whatever happened.",
    located(pipeline),
  ),
  parallel: withDescription("Run the file's independent tests at once.", flag),
  openapi,
  tasks: withDescription(
    'The requests and pipelines.',
    deferredNode({ type: 'array', items: { $ref: '#/definitions/task' } }),
  ),
};
const KEY_NAMES = Object.keys(KEYS);

export const PIPELINE_FILE_FIELD = record(KEYS);

/** The top level of a pipeline file. */
export type PipelineDocument = FieldValues<typeof KEYS> & {
  source: Source;
  rendered: string;
  root: MapNode;
};

export const NOT_A_PIPELINE =
  'a pipeline file is a map with "tasks"; if this is some other file, start its name with "_"';

/**
 * Undefined when the file is too broken to continue with. It is parsed once, however many
 * import it.
 */
export async function readDocument(
  source: Source,
  settings: SharedSettings,
  context: CompileContext,
): Promise<PipelineDocument | undefined> {
  const { document, diagnostics } = await context.once(`document ${source.path}`, async () => {
    const fileContext = new CompileContext(context.shared);
    const parsed = await parseDocument(source, settings, fileContext).catch(
      fileContext.reportError,
    );
    return { document: parsed, diagnostics: fileContext.diagnostics };
  });
  for (const diagnostic of diagnostics) context.diagnostics.push(diagnostic);
  return document;
}

async function parseDocument(
  source: Source,
  settings: SharedSettings,
  context: CompileContext,
): Promise<PipelineDocument> {
  settings.environment.registerSecretsIn(source.text);
  const isTemplate = hasExtension(source.path, 'j2');
  if (isTemplate) context.shared.mayReadAnyVar = true;
  const file = isTemplate ? await renderJ2File(source, settings, context) : snippetOf(source);
  const root = await parseStrictYaml(file);
  if (isEmpty(root)) {
    throw new UserError('no-tests', 'this file is empty; a pipeline file needs "tasks"', root.span);
  }
  if (isBareTaskList(root)) {
    throw new UserError('missing-key', 'write "tasks:" on a line above this list', root.span);
  }
  if (root.kind !== 'map' || isOtherKindOfFile(root)) {
    throw new UserError('missing-key', NOT_A_PIPELINE, root.span);
  }
  const values = await PIPELINE_FILE_FIELD.read(withCorrectedKeys(root, KEY_NAMES), context);
  return { ...values, source, rendered: file.text, root };
}

function isBareTaskList(root: Node): boolean {
  const first = root.kind === 'list' ? root.items[0] : undefined;
  return first?.kind === 'map' && (first.entries.has('url') || first.entries.has('pipeline'));
}

/** For a schema or an OpenAPI document, a list of unknown keys would be no help. */
function isOtherKindOfFile(root: MapNode): boolean {
  if (!isKeyMissing(root, 'tasks', KEY_NAMES) || root.entries.has('includes')) return false;
  return [...root.entries.keys()].some((key) => !KEY_NAMES.includes(key) && !isCustomKey(key));
}
