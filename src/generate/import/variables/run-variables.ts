import { getOwn, type ValueMap } from '../../../language/value.js';
import type { Untranslated, VariableScope, VariableWrite } from '../model.js';
import type { NamedValue, TaskDraft } from '../tasks/draft.js';
import type { Operand } from '../templates.js';
import type { StaticVars } from './static-vars.js';

/** One write of a variable. */
export interface Write {
  task: TaskDraft;
  /** Where the task keeps the value. There is none when the variable was unset. */
  stored?: { name: string; value: NamedValue; operand: Omit<Operand, 'code'> };
  source?: VariableWrite;
  /** The write before it, in the same scope. */
  previous?: Write;
  /** The unfinished task that its value depends on. */
  unfinished?: TaskDraft;
  order: number;
}

/** Where a read finds its value. `scopes` starts with the one that has it. */
export type Origin = { scopes: readonly VariableScope[] } & (
  { kind: 'write'; write: Write } | { kind: 'row' | 'static' | 'none' }
);

interface UnknownWrite {
  task: TaskDraft;
  order: number;
}

/** Follows the variables through one run of the source, write by write. */
export class RunVariables {
  /** The row of the data file. */
  row: ValueMap = {};
  /** Whether tasks get the row as `case`. Otherwise there are tasks for each row. */
  hasCases = false;
  private readonly writes = new Map<string, Write>();
  private readonly unknownWrites = new Map<string, UnknownWrite>();
  /** By the pattern of the names, for code that works a name out. */
  private readonly unknownWritesByPattern = new Map<string, UnknownWrite & { pattern: RegExp }>();
  private count = 0;

  constructor(readonly statics: StaticVars) {}

  write(name: string, scope: VariableScope, write: Omit<Write, 'previous' | 'order'>): void {
    const key = `${scope} ${name}`;
    this.writes.set(key, { ...write, previous: this.writes.get(key), order: ++this.count });
  }

  /** Code that was not translated may have written these. */
  noteUnknownWrites({ writes, writePattern = '' }: Untranslated, task: TaskDraft): void {
    const write = { task, order: ++this.count };
    if (writes === 'any')
      this.unknownWritesByPattern.set(writePattern, {
        ...write,
        pattern: new RegExp(writePattern, 's'),
      });
    else for (const name of writes) this.unknownWrites.set(name, write);
  }

  /** With `skipped`, as if the task of that write had not run. */
  find(name: string, scopes: readonly VariableScope[], skipped?: Write): Origin {
    for (const [index, scope] of scopes.entries()) {
      const rest = scopes.slice(index);
      let write = skipped && index === 0 ? skipped : this.writes.get(`${scope} ${name}`);
      while (write && write.task === skipped?.task) write = write.previous;
      if (write?.stored) return { kind: 'write', write, scopes: rest };
      if (write) continue;
      if (scope === 'data' && getOwn(this.row, name) !== undefined)
        return { kind: 'row', scopes: rest };
      if (scope === 'process' || this.statics.isDefined(name, [scope]))
        return { kind: 'static', scopes: rest };
    }
    return { kind: 'none', scopes };
  }

  /** The unfinished task that may have changed what this read gives. */
  findUnfinished(name: string, origin: Origin): TaskDraft | undefined {
    if (origin.kind === 'row' || origin.scopes[0] === 'process') return undefined;
    const write = origin.kind === 'write' ? origin.write : undefined;
    const matching = [...this.unknownWritesByPattern.values()].filter(({ pattern }) =>
      pattern.test(name),
    );
    const later = [this.unknownWrites.get(name), ...matching].find(
      (unknown) => unknown && unknown.order > (write?.order ?? 0),
    );
    return later?.task ?? write?.unfinished;
  }
}
