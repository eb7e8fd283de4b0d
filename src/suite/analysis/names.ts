import { SELF } from '../../language/evaluation/scope.js';
import { didYouMean } from '../../language/suggest.js';
import { getOwn } from '../../language/value.js';
import type { Context } from '../loading.js';
import { STEP_FIELDS, type Task } from '../model.js';
import type { Draft } from '../tasks/draft.js';
import { GLOBAL_NAMES } from '../tasks/keys.js';
import type { NameRead } from './reads.js';
import type { Aliases } from './steps.js';

const isStepField = (name: string): boolean => (STEP_FIELDS as readonly string[]).includes(name);

const FOREIGN_CONSTANTS = { True: 'true', False: 'false', None: 'null', none: 'null', nil: 'null' };

/** The names of one file: its tasks, and the aliases that `as` gives their results. */
export class Names {
  /** Undefined for a step with an error, whose fields are not known. */
  private readonly fields = new Map<string, ReadonlySet<string> | undefined>();

  constructor(
    private readonly drafts: ReadonlyMap<string, Draft>,
    private readonly aliases: Aliases,
    private readonly context: Context,
  ) {}

  /** Checks a read in a task, and tells whether something outside the task must satisfy it. */
  check(read: NameRead, { task, pipeline }: Draft, mayBeMissing: boolean): boolean {
    const { name, field, span } = read;
    const isParameter = task.params.some((parameter) => parameter.name === name);
    if (isParameter && read.provided && !read.inTemplate && isStepField(name)) {
      const message = `"${name}" is both a parameter and a field of the response; rename the parameter`;
      this.context.report('conflicting-keys', message, span);
    }
    if (isParameter || read.provided || name.startsWith('!{{')) return false;
    if (name === 'vars' && field !== undefined && !mayBeMissing && !Object.hasOwn(task.vars, field))
      this.reportField(read, () => Object.keys(task.vars), '"vars" has no');
    if (GLOBAL_NAMES.includes(name)) return name !== 'vars';
    if (this.aliases.has(name) || this.drafts.has(name)) {
      const fields = this.fieldsOf(name);
      // A misspelt field of a step is a slip even under default(), since it could never have a value.
      if (field !== undefined && fields?.has(field) === false)
        this.reportField(read, () => [...fields], `"${name}" has no value`);
      return true;
    }
    // Steps that could not be parsed may have given the name.
    if (task.work.kind === 'request' || pipeline) this.context.report('unknown-name', this.unknown(read, task), span);
    return false;
  }

  reportField(
    { field = '', span, fieldSpan = span }: NameRead,
    list: () => readonly string[],
    complaint: string,
  ): void {
    const advice = this.context.loading.suggestion(fieldSpan, () => {
      const known = list();
      return didYouMean(field, known) || (known.length > 0 && known.length <= 12 ? `; it has ${known.join(', ')}` : '');
    });
    this.context.report('unknown-name', `${complaint} "${field}"${advice}`, fieldSpan);
  }

  private fieldsOf(name: string): ReadonlySet<string> | undefined {
    if (!this.fields.has(name)) {
      const targets = [...(this.aliases.get(name) ?? [name])].map((id) => this.drafts.get(id));
      const sound = targets.flatMap((draft) => (draft && !draft.isBroken ? [draft.task] : []));
      const fields = sound.flatMap(({ work, extract }) => [
        ...extract.map((extraction) => extraction.name),
        ...(work.kind === 'request' ? STEP_FIELDS : []),
      ]);
      this.fields.set(name, sound.length === targets.length ? new Set(fields) : undefined);
    }
    return this.fields.get(name);
  }

  private unknown({ name, span }: NameRead, task: Task): string {
    if (/^\$\d/.test(name)) return `${name} is not an operand of the nearest fan-out around it`;
    if (name === SELF) return `'self' can be read only in a request's own headers, expect and extract`;
    if (isStepField(name))
      return `"${name}" is a bare name only in a request's own expect and extract; here write step.${name}`;
    return `unknown name "${name}"${this.context.loading.suggestion(span, () => this.adviceOn(name, task))}`;
  }

  private adviceOn(name: string, task: Task): string {
    if (Object.hasOwn(task.vars, name)) return `; did you mean "vars.${name}"?`;
    const owner = [...this.drafts.values()].find((draft) =>
      draft.task.extract.some((extraction) => extraction.name === name),
    );
    if (owner) return `; did you mean "${owner.task.id}.${name}"?`;
    const constant = getOwn(FOREIGN_CONSTANTS, name);
    if (constant) return `; write ${constant}`;
    if (name === 'response') return '; its fields are bare names: status, headers, body';
    if (this.context.loading.functions.has(name)) return `; to call the function, write ${name}()`;
    const params = task.params.map((parameter) => parameter.name);
    const known = [...params, ...GLOBAL_NAMES, ...this.drafts.keys(), ...this.aliases.keys(), ...STEP_FIELDS];
    return didYouMean(name, known) || (name.includes('-') ? '; to subtract, put spaces around "-"' : '');
  }
}
