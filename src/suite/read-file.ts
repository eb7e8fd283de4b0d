import type { Description } from '../checks/openapi/description.js';
import { UserError } from '../language/errors.js';
import { reporting, type Fields } from '../language/fields/field.js';
import { expected } from '../language/fields/node.js';
import type { Placed } from '../language/fields/scalars.js';
import type { Source } from '../language/source.js';
import type { ValueMap } from '../language/value.js';
import type { ProtocolTable } from '../protocols/index.js';
import { findEntries } from './analysis/entries.js';
import type { Want } from './analysis/flow.js';
import { link } from './analysis/link.js';
import { checkSurroundings, testsOf } from './analysis/tests.js';
import { readDocument, type Document, type Surroundings } from './document.js';
import type { Context } from './loading.js';
import type { SuiteFile, Task, Test } from './model.js';
import { Defaults } from './tasks/defaults.js';
import type { Draft } from './tasks/draft.js';
import { hookDraft, readTask } from './tasks/read-task.js';
import { resolveVars, type Layer } from './settings/layers.js';

export interface FileSetting extends Surroundings {
  protocols: ProtocolTable;
  keysByType: ReadonlyMap<string, Fields>;
  /** The description of the flag, which wins over a file's, and that of the configuration, which does not. */
  openapi: { over?: Placed<string>; under?: Placed<string> };
}

export interface LoadedFile extends SuiteFile {
  /** What a task that runs on its own reads from outside. */
  wantsOf(task: Task): readonly Want[];
}

export async function readPipelineFile(source: Source, setting: FileSetting, context: Context): Promise<LoadedFile> {
  const document = await readDocument(source, setting, context);
  const { name = source.name, rendered, parallel = false, tags = [] } = document;
  const imported = await readImports(document, [document], new Set(), setting, context);
  const { drafts: own, vars } = await readTasks(document, [document], setting, context);
  const drafts = [...imported, ...own];
  const [setup, teardown] = (['setup', 'teardown'] as const).map(
    (id) => document[id] && hookDraft(id, document[id].value, document[id].span, vars),
  );
  const hooks = [setup, teardown].filter((hook) => hook !== undefined);
  const linked = await link(drafts, hooks, context);
  const entries = findEntries(drafts, { setup, teardown }, linked, context);
  const tests: Test[] = [];
  for (const draft of entries.tests)
    for (const test of await testsOf(draft, entries.of(draft.task), tags, linked, context)) tests.push(test);
  for (const { task } of [...hooks, ...entries.fixtures.values()]) checkSurroundings(task, undefined, linked, context);
  const openapi = setting.openapi.over ?? document.openapi ?? setting.openapi.under;
  return {
    name,
    source,
    rendered,
    parallel,
    setup: setup && entries.of(setup.task),
    teardown: teardown && entries.of(teardown.task),
    tests,
    fixtures: entries.fixtures,
    namesRead: linked.namesRead,
    description: openapi && (await readDescription(openapi, context)),
    wantsOf: (task) => linked.flows.of(task).wants,
  };
}

export function readDescription(
  { value: path, span }: Placed<string>,
  context: Context,
): Promise<Description | undefined> {
  return reporting(context, { span }, () =>
    context.once(`description ${context.resolve(path, span)}`, async () => {
      const { loadDescription } = await import('../checks/openapi/description.js');
      return loadDescription(path, span, context);
    }),
  );
}

/** `chain` leads from the file being run to this one. An imported task has the vars and defaults of them all. */
async function readTasks(
  document: Document,
  chain: readonly Document[],
  setting: FileSetting,
  context: Context,
): Promise<{ drafts: Draft[]; vars: ValueMap }> {
  const { environment, protocols, keysByType, under, over } = setting;
  const layers: Layer[] = [...under, ...chain, ...over];
  const vars = await resolveVars(layers, environment, context);
  const known = new Set([...protocols.keys()].flatMap((type) => Object.keys(keysByType.get(type)!)));
  const defaults = await Defaults.read(layers, known, context);
  const isImported = chain.length > 1;
  const { tasks, root } = document;
  if (tasks && tasks.kind !== 'list')
    context.fail(
      Object.assign(expected('a list of tasks, each after "- "', tasks), { span: root.entries.get('tasks')!.key.span }),
    );
  else if (!isImported && !tasks?.items.length && context.errorCount === 0)
    context.report('no-tests', 'this file has no tasks', tasks?.span ?? root.span);
  const drafts: Draft[] = [];
  for (const node of tasks?.kind === 'list' ? tasks.items : []) {
    await reporting(context, node, async () =>
      drafts.push(await readTask(node, { protocols, keysByType, environment, defaults, vars, isImported }, context)),
    );
  }
  return { drafts, vars };
}

async function readImports(
  document: Document,
  chain: readonly Document[],
  seen: Set<Source>,
  setting: FileSetting,
  context: Context,
): Promise<Draft[]> {
  const drafts: Draft[][] = [];
  for (const { value: path, span } of document.imports ?? []) {
    await reporting(context, { span }, async () => {
      const source = await context.readText(path, span);
      const sources = chain.map((link) => link.source);
      if (sources.includes(source)) {
        const cycle = [...sources.slice(sources.indexOf(source)), source].map(({ name }) => name).join(' → ');
        throw new UserError('cycle', `these files import each other: ${cycle}`);
      }
      if (seen.has(source)) return;
      seen.add(source);
      const imported = await readDocument(source, setting, context);
      const longer = [...chain, imported];
      drafts.push(
        await readImports(imported, longer, seen, setting, context),
        (await readTasks(imported, longer, setting, context)).drafts,
      );
    });
  }
  return drafts.flat();
}
