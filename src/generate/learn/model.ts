import type { Exchange } from '../../checks/check.js';
import type { Expectation } from '../../checks/expectation.js';
import type { Span } from '../../language/source.js';
import type { Secrets } from '../../results/masking/secrets.js';
import type { Problem, Results } from '../../results/model.js';
import type { CompiledSuite, Task } from '../../suite/model.js';
import type { Configuration } from '../../suite/settings/configuration.js';

/** A request that passed. */
export interface ObservedCall {
  task: Task;
  exchange: Exchange;
  /** The task's own, or those of an `expect=` argument. */
  checks: Expectation;
  /** Where a pipeline calls it. */
  callSpan?: Span;
}

export interface LoadedSuites {
  /** The files that were asked for and the rest of the project, with no test left out. */
  suites: CompiledSuite[];
  problems: Problem[];
  /** False if the rest of the project does not load. */
  isComplete: boolean;
}

/** A run that passed. */
export interface ObservedRun {
  results: Results;
  calls: readonly ObservedCall[];
  /** One of the copies of each task that has unchecked fields. */
  weakTasks: readonly Task[];
  configuration: Configuration;
  secrets: Secrets;
  /** Loads the project as if these files, by absolute path, had this text. */
  load(unsavedFiles?: ReadonlyMap<string, string>): Promise<LoadedSuites>;
}

/** A task that can be given a schema. */
export interface Candidate {
  task: Task;
  /** Those that the schema would apply to. */
  exchanges: Exchange[];
  /** Whether an `expect` written into the task could replace a default one. */
  mayHaveDefaults: boolean;
}

export interface SkippedTask {
  task: Task;
  reason: string;
}

export interface Insertion {
  offset: number;
  text: string;
}

export interface FileEdit {
  /** Absolute. */
  path: string;
  /** Undefined for a new file. */
  original?: Buffer;
  /** In the order of the file. Each character of their text is one byte. */
  insertions: Insertion[];
}

/** Each file that imports a task has its own copy of it. */
export const toTaskKey = ({ span, id }: Task): string => `${span.source.path}::${id}`;

/** `insertions` are in the order of the text. */
export function applyInsertions(text: string, insertions: readonly Insertion[]): string {
  let result = '';
  let position = 0;
  for (const insertion of insertions) {
    result += text.slice(position, insertion.offset) + insertion.text;
    position = insertion.offset;
  }
  return result + text.slice(position);
}

export function toEditedBytes({ original, insertions }: FileEdit): Buffer {
  return Buffer.from(applyInsertions(original?.toString('latin1') ?? '', insertions), 'latin1');
}
