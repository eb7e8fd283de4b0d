import type { Value, ValueMap } from '../../../language/value.js';
import type { SourcePlace } from '../model.js';

/** A task while its source is being read. Later tasks still add to what it knows. */
export interface TaskDraft {
  id: string;
  /** A helper is no test: it holds values, a pause or the check of a var for the request that follows. */
  isHelper: boolean;
  name?: string;
  description?: string;
  tags?: readonly string[];
  /** Each must hold for the task to run. */
  conditions: string[];
  lets: Map<string, NamedValue>;
  extractions: Map<string, NamedValue>;
  request: ValueMap;
  expect: ValueMap;
  assertions: Value[];
  todos: Todo[];
  /** The unfinished tasks that it has a `todo` for. */
  dependsOn: Set<TaskDraft>;
  /** The other tasks whose values it reads. */
  reads: Set<TaskDraft>;
  /** The pauses that come before it. */
  pauses: TaskDraft[];
  /** The code of each var that it reads, and the helpers that fail if one of those is not set. */
  staticReads: Set<string>;
  varChecks: TaskDraft[];
  milliseconds?: number;
  /** The columns of the data file that it reads as `case`. */
  columns: Set<string>;
}

export interface NamedValue {
  template: Value;
  isRead: boolean;
  isSecret?: boolean;
}

export interface Todo {
  reason: string;
  place: SourcePlace;
  code?: string;
}

export function createDraft(id: string, isHelper = false): TaskDraft {
  return {
    id,
    isHelper,
    conditions: [],
    lets: new Map(),
    extractions: new Map(),
    request: {},
    expect: {},
    assertions: [],
    todos: [],
    dependsOn: new Set(),
    reads: new Set(),
    pauses: [],
    staticReads: new Set(),
    varChecks: [],
    columns: new Set(),
  };
}

export function addTodo({ todos }: TaskDraft, todo: Todo): void {
  const isRepeat = todos.some(({ reason, code }) => reason === todo.reason && code === todo.code);
  if (!isRepeat) todos.push(todo);
}
