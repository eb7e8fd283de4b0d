import { SELF } from '../../language/evaluation/scope.js';
import { didYouMean } from '../../language/suggest.js';
import type { Context } from '../loading.js';
import { STEP_FIELDS, type Task } from '../model.js';
import type { Draft } from '../tasks/draft.js';
import { GLOBAL_NAMES } from '../tasks/keys.js';
import type { NameRead } from './reads.js';

const isStepField = (name: string): boolean => (STEP_FIELDS as readonly string[]).includes(name);

/** Whether an `is defined` on the same field may be guarding a read. */
export const isTested = (read: NameRead, others: readonly NameRead[]): boolean =>
  others.some(({ name, field, tested }) => tested && name === read.name && field === read.field);

export function fieldsOf({ work, extract }: Task): string[] {
  return [...extract.map(({ name }) => name), ...(work.kind === 'request' ? STEP_FIELDS : [])];
}

/** The names of one file: its tasks, and the aliases that `as` gives their results. */
export class Names {
  constructor(
    private readonly drafts: ReadonlyMap<string, Draft>,
    private readonly aliases: ReadonlyMap<string, readonly Task[]>,
    private readonly context: Context,
  ) {}

  /** Checks what `task` reads, and gives back the reads that something outside it must satisfy. */
  outward(task: Task, reads: readonly NameRead[], all: readonly NameRead[] = reads): NameRead[] {
    return reads.filter((read) => {
      const { name, span } = read;
      const isParameter = task.params.some((parameter) => parameter.name === name);
      if (isParameter && read.provided && !read.inTemplate && isStepField(name)) {
        this.context.report(
          'conflicting-keys',
          `"${name}" is both a parameter and a field of the response; rename the parameter`,
          span,
        );
      }
      if (isParameter || read.provided || name.startsWith('!')) return false;
      if (name === 'vars' && !isTested(read, all)) this.checkField(read, Object.keys(task.vars), '"vars" has no');
      if (GLOBAL_NAMES.includes(name)) return name !== 'vars';
      const targets = this.aliases.get(name) ?? (this.drafts.has(name) ? [this.drafts.get(name)!.task] : undefined);
      if (targets) {
        const isBroken = targets.some(({ id }) => this.drafts.get(id)?.isBroken);
        const fields = targets.flatMap(fieldsOf);
        // A misspelt field of a step is a slip even under default(), since it could never have a value.
        if (!isBroken) this.checkField({ ...read, guarded: false }, fields, `"${name}" has no value`);
        return true;
      }
      this.context.report('unknown-name', this.unknown(name, task), span);
      return false;
    });
  }

  checkField({ field, fieldSpan, guarded }: NameRead, known: readonly string[], complaint: string): void {
    if (field === undefined || guarded || known.includes(field)) return;
    const listed = known.length > 0 && known.length <= 12 ? `; it has ${known.join(', ')}` : '';
    this.context.report('unknown-name', `${complaint} "${field}"${didYouMean(field, known) || listed}`, fieldSpan);
  }

  private unknown(name: string, task: Task): string {
    if (name.startsWith('$')) return `${name} is not an operand of the nearest fan-out around it`;
    if (name === SELF) return `'self' can be read only in a request's own headers, expect and extract`;
    if (isStepField(name))
      return `"${name}" is a bare name only in a request's own expect and extract; here write step.${name}`;
    if (Object.hasOwn(task.vars, name)) return `unknown name "${name}"; did you mean "vars.${name}"?`;
    const owner = [...this.drafts.values()].find((draft) =>
      draft.task.extract.some((extraction) => extraction.name === name),
    );
    if (owner) return `unknown name "${name}"; did you mean "${owner.task.id}.${name}"?`;
    const python = { True: 'true', False: 'false', None: 'null' }[name];
    const known = [
      ...task.params.map((parameter) => parameter.name),
      ...GLOBAL_NAMES,
      ...this.drafts.keys(),
      ...this.aliases.keys(),
      ...STEP_FIELDS,
    ];
    const advice = typeof python === 'string' ? `; write ${python}` : didYouMean(name, known);
    return `unknown name "${name}"${advice || (name.includes('-') ? '; to subtract, put spaces around "-"' : '')}`;
  }
}
