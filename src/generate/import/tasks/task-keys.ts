import { truncate } from '../../../language/preview.js';
import type { Value, ValueMap } from '../../../language/value.js';
import type { GeneratedTask } from '../../yaml-writer.js';
import type { ImportedCollection } from '../model.js';
import type { SecretStore } from '../secrets/secret-store.js';
import { removeParentheses } from '../templates.js';
import type { NamedValue, TaskDraft } from './draft.js';

const MAX_REASON_LENGTH = 300;

/** Writes the tasks of one run in turn, each after the one before it. */
export class TaskPrinter {
  private previous: TaskDraft | undefined;
  /** The last test whose failure stops the run. */
  private lastRequired: TaskDraft | undefined;

  /** Those that `lastRequired` has needed, itself or through an earlier test. */
  private readonly passedVarChecks = new Set<TaskDraft>();

  constructor(
    private readonly onFailure: ImportedCollection['onFailure'],
    private readonly secrets: SecretStore,
    /** The pauses that some request waits for. */
    private readonly usedPauses: ReadonlySet<TaskDraft>,
  ) {}

  /** There is nothing for a helper that nothing uses. */
  print(task: TaskDraft, cases?: string): GeneratedTask | undefined {
    // What a comment mentions is kept for whoever finishes the task.
    const lets = [...task.lets].filter(([, { isRead }]) => isRead || task.todos.length > 0);
    if (
      task.isHelper &&
      lets.length === 0 &&
      !this.usedPauses.has(task) &&
      task.assertions.length === 0
    )
      return undefined;
    const { conditions, assertions } = task;
    const { status, schema } = task.expect;
    const expect = dropEmpty({ status, schema, assert: task.isHelper ? [] : assertions });
    const isOnlyStatus =
      Object.keys(expect).length === 1 &&
      status !== undefined &&
      status !== 'any' &&
      !Array.isArray(status);
    const keys = {
      id: task.id,
      ...dropEmpty({
        name: task.name === task.id ? undefined : task.name,
        description: task.description,
        tags: task.tags && [...task.tags],
        single: task.isHelper ? false : undefined,
        ...this.printOrder(task),
        cases,
        let: printValues(lets),
        when: conditions.length > 0 ? removeParentheses(conditions.join(' and ')) : undefined,
        pipeline: task.isHelper ? `sleep(${task.milliseconds ?? 0}ms)` : undefined,
        assert: task.isHelper ? assertions : undefined,
      }),
      ...task.request,
      ...dropEmpty({
        extract: printValues([...task.extractions]),
        secret: [...task.extractions].filter(([, value]) => value.isSecret).map(([name]) => name),
        expect: isOnlyStatus ? status : expect,
        todo: this.describeTodos(task),
      }),
    };
    return { keys, keyComments: { todo: this.printTodoComment(task) } };
  }

  describeTodos({ todos }: TaskDraft): string | undefined {
    const reasons = todos.map(({ reason }) =>
      truncate(this.secrets.redact(reason).replace(/\s+/g, ' ').trim(), MAX_REASON_LENGTH),
    );
    return todos.length > 0 ? [...new Set(reasons)].join('; ') || 'not translated' : undefined;
  }

  private printOrder(task: TaskDraft): { after: Value; needs: Value } {
    const awaited = new Set([...task.reads].filter(({ isHelper }) => !isHelper));
    if (this.previous && !task.isHelper) awaited.add(this.previous);
    const after = [...awaited].filter((other) => !this.stopsRun(other));
    const varChecks = task.varChecks.filter((check) => !this.passedVarChecks.has(check));
    const needs = task.isHelper
      ? []
      : [...(this.lastRequired ? [this.lastRequired] : []), ...varChecks, ...task.pauses];
    if (this.stopsRun(task)) for (const check of varChecks) this.passedVarChecks.add(check);
    if (!task.isHelper) this.previous = task;
    if (!task.isHelper && this.stopsRun(task)) this.lastRequired = task;
    return { after: printIds(after), needs: printIds(needs) };
  }

  /** A task that is skipped or unfinished has not failed in the source's tool. */
  private stopsRun({ todos, conditions }: TaskDraft): boolean {
    return this.onFailure === 'stop' && todos.length === 0 && conditions.length === 0;
  }

  private printTodoComment({ todos }: TaskDraft): string | undefined {
    const comments = todos.flatMap(({ place, code }) =>
      code?.trim()
        ? [`From ${place.file}:${place.line}:\n${this.secrets.redact(code.trimEnd())}`]
        : [],
    );
    return comments.join('\n') || undefined;
  }
}

function printIds(tasks: readonly TaskDraft[]): Value {
  const [only, second] = tasks;
  return only && !second ? only.id : tasks.map(({ id }) => id);
}

function printValues(values: readonly (readonly [string, NamedValue])[]): ValueMap {
  return Object.fromEntries(values.map(([name, { template }]) => [name, template]));
}

export function dropEmpty(keys: Record<string, Value | undefined>): ValueMap {
  const entries = Object.entries(keys).filter(
    (entry): entry is [string, Value] =>
      entry[1] !== undefined &&
      (typeof entry[1] !== 'object' || entry[1] === null || Object.keys(entry[1]).length > 0),
  );
  return Object.fromEntries(entries);
}
