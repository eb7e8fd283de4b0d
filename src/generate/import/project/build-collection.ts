import type { GeneratedTask } from '../../yaml-writer.js';
import type { ImportedCollection, ImportedRequest } from '../model.js';
import type { SecretStore } from '../secrets/secret-store.js';
import { buildTasks } from '../tasks/build-tasks.js';
import type { RunContext } from '../tasks/context.js';
import type { TaskDraft } from '../tasks/draft.js';
import { TaskPrinter } from '../tasks/task-keys.js';
import { toFileName, UniqueNames } from '../unique-names.js';
import { BaseUrl } from '../variables/base-url.js';
import { Definitions, SCOPES } from '../variables/definitions.js';
import { toOrderedMap } from '../variables/print-value.js';
import { RunVariables } from '../variables/run-variables.js';
import { StaticVars } from '../variables/static-vars.js';
import type { VarTable } from '../variables/var-table.js';
import {
  listActions,
  listLambdaParameters,
  listRequests,
  listWrittenNames,
} from '../walk-model.js';
import { toRelative, type Attachments } from './attachments.js';
import { noteCredentials } from './note-credentials.js';
import { planFolders, type FolderPlan } from './plan-folders.js';
import { canUseCases } from './rows.js';

/** What the collections of one import share. */
export interface ProjectContext {
  vars: VarTable;
  secrets: SecretStore;
  attachments: Attachments;
  fileNames: UniqueNames;
  hasOneCollection: boolean;
}

export interface PipelineFile {
  path: string;
  name: string;
  includes?: string[];
  tasks: GeneratedTask[];
  todos: string[];
}

export interface BuiltCollection {
  files: PipelineFile[];
  baseUrl?: BaseUrl;
  statics: StaticVars;
  /** The requests of the source that have a `todo`, in their own task or in a script's. */
  unfinished: Set<ImportedRequest>;
  /** The tests that pass on any response. */
  uncheckedCount: number;
}

export function buildCollection(
  collection: ImportedCollection,
  project: ProjectContext,
): BuiltCollection {
  const { secrets, vars, fileNames } = project;
  const requests = listRequests(collection);
  const actions = requests.flatMap(listActions);
  const definitions = new Definitions(collection, listWrittenNames(actions));
  const columns = new Set(collection.rows?.flatMap((row) => Object.keys(row)));
  const statics = new StaticVars(definitions, vars, secrets, columns);
  noteCredentials(collection, secrets);
  const built: BuiltCollection = {
    files: [],
    statics,
    baseUrl: BaseUrl.find(requests, statics, secrets),
    unfinished: new Set(),
    uncheckedCount: 0,
  };

  const hasCases = canUseCases(collection, secrets);
  const plans = planFolders(collection, hasCases, project);
  for (const run of collection.sharesState ? [plans] : plans.map((plan) => [plan])) {
    built.files.push(...buildRun(run, collection, hasCases, built, project));
  }
  if (collection.sharesState && plans.length > 1) {
    const path = `${fileNames.claim(`pipelines/${toFileName(secrets.redact(collection.name), 'collection')}`)}.yaml`;
    const includes = plans.map((plan) => toRelative(plan.path, path));
    built.files.unshift({
      path,
      name: secrets.redact(collection.name),
      includes,
      tasks: [],
      todos: [],
    });
  }
  return built;
}

function buildRun(
  plans: readonly FolderPlan[],
  collection: ImportedCollection,
  hasCases: boolean,
  built: BuiltCollection,
  { secrets, attachments }: ProjectContext,
): PipelineFile[] {
  const { rows = [] } = collection;
  const actions = plans.flatMap(({ folder }) => folder.requests.flatMap(listActions));
  const variables = new RunVariables(built.statics);
  variables.hasCases = hasCases;
  const ids = new UniqueNames('_', listLambdaParameters(actions));
  const shared = {
    collection,
    variables,
    secrets,
    attachments,
    baseUrl: built.baseUrl,
    ids,
    valueNames: new Set<string>(),
    pauses: [],
    varChecks: new Map<string, TaskDraft>(),
  };
  const drafts = plans.map(({ folder, path, row }) => {
    variables.row = row?.values ?? rows[0] ?? {};
    const run: RunContext = { ...shared, path };
    return folder.requests.flatMap((request) => {
      const name = row && rows.length > 1 ? `${request.name} [row ${row.number}]` : request.name;
      const tasks = buildTasks({ ...request, name }, run);
      if (tasks.some(({ todos }) => todos.length > 0)) built.unfinished.add(request);
      return tasks;
    });
  });
  declareMentionedVars(drafts.flat(), built.statics);
  built.uncheckedCount += drafts.flat().filter(checksNothing).length;

  // Only now is it known which values a later task reads.
  const printer = new TaskPrinter(
    collection.onFailure,
    secrets,
    new Set(drafts.flat().flatMap(({ pauses }) => pauses)),
  );
  const columns = new Set(drafts.flat().flatMap((task) => [...task.columns]));
  const table = rows.map((row) =>
    toOrderedMap(Object.entries(row).filter(([name]) => columns.has(name))),
  );
  return plans.map(({ path, name }, index) => {
    const tasks = (drafts[index] ?? []).flatMap((task) => {
      const cases =
        task.columns.size > 0 ? attachments.addRows(collection.name, table, path) : undefined;
      return printer.print(task, cases) ?? [];
    });
    const todos = (drafts[index] ?? []).flatMap((task) => {
      const place = task.todos[0]?.place;
      return place
        ? [`${task.id}: ${printer.describeTodos(task) ?? ''} (${place.file}:${place.line})`]
        : [];
    });
    return { path, name, tasks, todos };
  });
}

function checksNothing({ expect, assertions, todos }: TaskDraft): boolean {
  const hasChecks = expect.schema !== undefined || assertions.length > 0 || todos.length > 0;
  return expect.status === 'any' && !hasChecks;
}

/** Whoever finishes a task will need the variables that its comment names. */
function declareMentionedVars(tasks: readonly TaskDraft[], statics: StaticVars): void {
  const codes = new Set(tasks.flatMap(({ todos }) => todos.map(({ code = '' }) => code)));
  for (const code of codes) {
    for (const [name] of code.matchAll(/(?<=["'`]|\{\{)[\w.-]+(?=["'`]|\}\})/g)) {
      if (statics.isDefined(name, SCOPES) && statics.isFixed(name, SCOPES))
        statics.read(name, SCOPES);
    }
  }
}
