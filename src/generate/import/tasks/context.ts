import type { ImportedCollection, ImportedRequest } from '../model.js';
import type { Attachments } from '../project/attachments.js';
import type { SecretStore } from '../secrets/secret-store.js';
import type { UniqueNames } from '../unique-names.js';
import type { BaseUrl } from '../variables/base-url.js';
import type { Binder } from '../variables/binder.js';
import type { RunVariables } from '../variables/run-variables.js';
import type { TaskDraft } from './draft.js';

/** What the tasks of one run share. */
export interface RunContext {
  collection: ImportedCollection;
  variables: RunVariables;
  secrets: SecretStore;
  attachments: Attachments;
  baseUrl?: BaseUrl;
  ids: UniqueNames;
  /** The names under `let` and `extract`, which would hide a task of the same name. */
  valueNames: Set<string>;
  /** The pauses that the next request has to wait for. */
  pauses: TaskDraft[];
  /** The helpers that check that a var is set, by the var's code. */
  varChecks: Map<string, TaskDraft>;
  /** The pipeline file that the task goes into. */
  path: string;
}

export interface TaskContext extends RunContext {
  task: TaskDraft;
  source: ImportedRequest;
  binder: Binder;
}
