import { catchAndReport } from '../fields/field.js';
import { isEmpty, unexpectedValue } from '../fields/node.js';
import type { Source, Span } from '../language/source.js';
import type { ValueMap } from '../language/value.js';
import type { CompileContext } from './compile-context.js';
import type { FileSettings } from './compile-file.js';
import { followImports, type ImportChain } from './imports.js';
import { readIncludes } from './includes.js';
import type { PipelineDocument } from './pipeline-document.js';
import { resolveVars } from './settings/vars.js';
import { Defaults } from './tasks/defaults.js';
import type { TaskDraft } from './tasks/draft.js';
import { readTask } from './tasks/read-task.js';

/** The tasks of one file, after those that it imports. */
export interface FileTasks {
  document: PipelineDocument;
  drafts: TaskDraft[];
  vars: ValueMap;
  /** False when some tasks could not be read. */
  isComplete: boolean;
}

export interface RunTasks {
  included: FileTasks[];
  own: FileTasks;
  isComplete: boolean;
}

/** Reads the tasks of a file, and of the files that it imports and includes. */
export async function readRunTasks(
  document: PipelineDocument,
  settings: FileSettings,
  context: CompileContext,
): Promise<RunTasks> {
  const includes = await readIncludes(document, settings, context);
  // A file that several import is read once, so that its fixtures run once.
  const seen = new Set<Source>();
  const own = await readFileTasks(document, seen, settings, context);
  const includedSettings = { ...settings, baseLayers: [...settings.baseLayers, document] };
  const included: FileTasks[] = [];
  for (const one of includes.documents) {
    included.push(await readFileTasks(one, seen, includedSettings, context));
  }
  const isComplete = [includes, own, ...included].every((part) => part.isComplete);
  return { included, own, isComplete };
}

async function readFileTasks(
  document: PipelineDocument,
  seen: Set<Source>,
  settings: FileSettings,
  context: CompileContext,
): Promise<FileTasks> {
  const imports = await followImports(document, settings, context, { seen });
  const imported: TaskDraft[][] = [];
  for (const chain of imports.chains) {
    const { drafts } = await readTasks(chain, settings, context);
    imported.push(drafts);
  }
  const { drafts, vars } = await readTasks({ importers: [], document }, settings, context);

  const { tasks, includes = [] } = document;
  const hasTasks = tasks?.kind === 'list' && tasks.items.length > 0;
  const onlyIncludes = includes.length > 0 && (!tasks || isEmpty(tasks));
  if (!hasTasks && includes.length === 0 && !context.hasErrors()) {
    context.report('no-tests', 'this file has no tasks', findTasksSpan(document));
  }
  const isComplete = imports.isComplete && (onlyIncludes || tasks?.kind === 'list');
  return { document, drafts: [...imported.flat(), ...drafts], vars, isComplete };
}

const findTasksSpan = ({ root }: PipelineDocument, fallback = root.span): Span =>
  root.entries.get('tasks')?.key.span ?? fallback;

/** Reads the tasks of one file. They also get the vars and defaults of the files that import it. */
async function readTasks(
  { importers, document }: ImportChain,
  settings: FileSettings,
  context: CompileContext,
): Promise<{ drafts: TaskDraft[]; vars: ValueMap }> {
  const { environment, requestKeys, baseLayers, overrideLayers } = settings;
  const layers = [...baseLayers, ...importers, document, ...overrideLayers];
  const vars = await resolveVars(layers, environment, context);
  const defaults = await Defaults.read(layers, requestKeys, context);

  const { tasks } = document;
  if (!tasks || isEmpty(tasks)) return { drafts: [], vars };
  if (tasks.kind !== 'list') {
    const { code, message } = unexpectedValue('a list of tasks, each after "- "', tasks);
    context.report(code, message, findTasksSpan(document, tasks.span));
    return { drafts: [], vars };
  }
  const taskSettings = { ...settings, defaults, vars, isImported: importers.length > 0 };
  const drafts: TaskDraft[] = [];
  for (const node of tasks.items) {
    const draft = await catchAndReport(context, node, () => readTask(node, taskSettings, context));
    if (draft) drafts.push(draft);
  }
  return { drafts, vars };
}
