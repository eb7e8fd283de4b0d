import { catchAndReport } from '../fields/field.js';
import type { Located } from '../fields/scalars.js';
import type { OpenApiDocument } from '../openapi/document.js';
import { warnAboutAnyStatus } from './analysis/any-status.js';
import { buildTests } from './analysis/build-tests.js';
import type { UnresolvedRead } from './analysis/data-flow.js';
import { checkEntryInputs } from './analysis/entry-inputs.js';
import { findEntryPoints } from './analysis/entry-points.js';
import { findHiddenTests } from './analysis/hidden-tests.js';
import { warnIfAlwaysIdle } from './analysis/idle-tests.js';
import { linkTasks } from './analysis/link.js';
import { findReadsAfterLoops, warnAboutRetryLoops } from './analysis/loops.js';
import { warnAboutSharedImports } from './analysis/shared-imports.js';
import type { CaseTable } from './analysis/unread-columns.js';
import { checkUnused, type TaskUsage } from './analysis/unused.js';
import type { CompileContext } from './compile-context.js';
import type { PipelineDocument } from './pipeline-document.js';
import type { HiddenTest, PipelineFile, SuiteFile, Task, Test } from './model.js';
import { readRunTasks } from './read-file-tasks.js';
import type { SettingsLayer, SharedSettings } from './settings/layers.js';
import { findNamesReadByLayers } from './tasks/defaults.js';
import { createHookDraft } from './tasks/draft.js';
import type { TaskTypes } from './tasks/read-task.js';

export interface FileSettings extends SharedSettings, TaskTypes {
  /** The keys that `defaults` may have. */
  requestKeys: readonly string[];
  /** Every environment of the configuration, selected or not. */
  environmentLayers: readonly SettingsLayer[];
  /** From `--openapi`. It wins over a file's own `openapi`, unless that is false. */
  openapiOverride?: Located<string>;
  /** From the configuration. A file's own `openapi` wins over it. */
  openapiDefault?: Located<string>;
}

export interface CompiledFile extends SuiteFile {
  /** What a task that runs on its own reads from outside. */
  unresolvedReadsOf(task: Task): readonly UnresolvedRead[];
  /** The tests without whose results `teardown` would fail. */
  teardownNeeds: readonly Task[];
  /** The imported tasks that would be tests in their own file. */
  importedTests: readonly TaskUsage[];
  hiddenTests: readonly HiddenTest[];
  caseTables: readonly CaseTable[];
  /** The ids of the tasks that make a request, imported ones included. */
  requestIds: readonly string[];
  /** Each tag, where it is written. */
  tags: readonly Located<string>[];
  /** Set when only these of its included files were asked for. */
  selectedPaths?: ReadonlySet<string>;
}

/** Undefined when some tasks could not be read: every use of those would be a follow-on error. */
export async function compileFile(
  document: PipelineDocument,
  settings: FileSettings,
  context: CompileContext,
): Promise<CompiledFile | undefined> {
  const { included, own, isComplete } = await readRunTasks(document, settings, context);
  const ownFile = await describeFile(document, undefined, settings, context);
  const includedFiles: PipelineFile[] = [];
  const includedTasks = new Map<Task, PipelineFile>();
  for (const part of included) {
    const includedFile = await describeFile(part.document, document, settings, context);
    includedFiles.push(includedFile);
    for (const { task } of part.drafts) includedTasks.set(task, includedFile);
  }
  if (!isComplete) return undefined;

  const drafts = [...included, own].flatMap((part) => part.drafts);
  const getFile = (task: Task): PipelineFile => includedTasks.get(task) ?? ownFile;
  const setup = document.setup && createHookDraft('setup', document.setup, own.vars);
  const teardown = document.teardown && createHookDraft('teardown', document.teardown, own.vars);
  const hooks = [setup, teardown].filter((hook) => hook !== undefined);
  const linked = await linkTasks(drafts, hooks, context);
  warnAboutRetryLoops(drafts, linked, context);
  const hasBrokenSetup = !setup && document.root.entries.has('setup');
  const entryPoints = findEntryPoints(
    drafts,
    { setup: setup?.task, teardown: teardown?.task, hasBrokenSetup },
    linked,
    context,
  );

  const includedTags = new Map(
    included.map((part) => [part.document.source, part.document.tags ?? []]),
  );
  const tests: Test[] = [];
  const caseTables: CaseTable[] = [];
  for (const { draft, entryPoint } of entryPoints.tests) {
    const fileTags = [
      ...(document.tags ?? []),
      ...(includedTags.get(getFile(draft.task).source) ?? []),
    ];
    const built = await buildTests(draft, entryPoint, fileTags, linked, context);
    for (const test of built.tests) tests.push(test);
    if (built.table) caseTables.push(built.table);
    if (!linked.flowOf(draft.task).isBroken) warnIfAlwaysIdle(draft.task, context);
  }
  if (!context.hasErrors()) {
    const testDrafts = entryPoints.tests.map(({ draft }) => draft);
    const hasOpenApi = (task: Task): boolean => getFile(task).openapi !== undefined;
    warnAboutAnyStatus(testDrafts, [...drafts, ...hooks], hasOpenApi, linked, context);
    warnAboutSharedImports(included, linked, context);
  }
  for (const { task } of [...hooks, ...entryPoints.fixtures.values()]) {
    checkEntryInputs(task, undefined, linked, context);
  }
  const documents = [own, ...included].map((part) => part.document);
  const namesReadElsewhere = await findNamesReadInAnyEnvironment(documents, settings, context);
  const importedTests = context.hasErrors()
    ? []
    : checkUnused(drafts, entryPoints.tasks, namesReadElsewhere, linked, context);
  const file: SuiteFile = {
    ...ownFile,
    // A file that only includes others has no request to validate.
    openapi: own.drafts.length > 0 ? ownFile.openapi : undefined,
    included: includedFiles,
    includedTasks,
    parallel: document.parallel ?? false,
    setup: entryPoints.setup,
    teardown: entryPoints.teardown,
    tests,
    fixtures: entryPoints.fixtures,
    namesRead: linked.namesRead,
    hiddenFields: linked.hiddenFields,
    readsAfterLoops: findReadsAfterLoops([...drafts, ...hooks], linked),
    namesInAfter: new Set(drafts.flatMap(({ after }) => after.map(({ value }) => value))),
  };
  return {
    ...file,
    unresolvedReadsOf: (task) => linked.flowOf(task).unresolved,
    teardownNeeds: entryPoints.teardownNeeds,
    importedTests,
    hiddenTests: findHiddenTests(drafts, file),
    caseTables,
    requestIds: drafts.flatMap(({ task }) => (task.work.kind === 'request' ? task.id : [])),
    tags: [...documents, ...entryPoints.tests.map(({ draft }) => draft)].flatMap(
      ({ tags = [] }) => tags,
    ),
  };
}

async function describeFile(
  { source, name = source.name, rendered, openapi }: PipelineDocument,
  includer: PipelineDocument | undefined,
  { openapiOverride, openapiDefault }: FileSettings,
  context: CompileContext,
): Promise<PipelineFile> {
  const written = openapi ?? includer?.openapi;
  const path = written === false ? undefined : (openapiOverride ?? written ?? openapiDefault);
  return { name, source, rendered, openapi: path && (await readOpenApiOnce(path, context)) };
}

/** A login that only one environment's `auth` reads is not unused in the others. */
function findNamesReadInAnyEnvironment(
  documents: readonly PipelineDocument[],
  { baseLayers, environmentLayers }: FileSettings,
  { shared }: CompileContext,
): Promise<Set<string>> {
  const hasEnvironments = environmentLayers.length > 0;
  const layers = hasEnvironments ? [...baseLayers, ...documents, ...environmentLayers] : [];
  return findNamesReadByLayers(layers, shared);
}

export function readOpenApiOnce(
  { value: path, span }: Located<string>,
  context: CompileContext,
): Promise<OpenApiDocument | undefined> {
  return catchAndReport(context, { span }, () =>
    context.once(`openapi ${context.resolve(path, span)}`, async () => {
      const { loadOpenApiDocument } = await import('../openapi/document.js');
      return loadOpenApiDocument(path, span, context);
    }),
  );
}
