import { SELF } from '../../language/evaluation/scope.js';
import { didYouMean } from '../../language/suggest.js';
import { getOwn } from '../../language/value.js';
import type { CompileContext } from '../compile-context.js';
import { CORE_STEP_FIELDS, HIDEABLE_STEP_FIELDS, STEP_FIELDS, type Task } from '../model.js';
import type { TaskDraft } from '../tasks/draft.js';
import { GLOBAL_NAMES } from '../tasks/keys.js';
import { isLocalName } from './loops.js';
import type { NameRead } from './name-read.js';
import type { StepAliases } from './step-compiler.js';

const MAX_LISTED_FIELDS = 12;

/** How other languages spell our constants. */
const FOREIGN_CONSTANTS = { True: 'true', False: 'false', None: 'null', none: 'null', nil: 'null' };

const isCoreField = (name: string): boolean => CORE_STEP_FIELDS.includes(name);

const listOwnValues = ({ letValues, extract }: Task): { name: string }[] => [
  ...letValues,
  ...extract,
];

/** Checks reads against the names of one file: its tasks, and the aliases that `as` defines. */
export class NameChecker {
  /** Undefined for a step with an error, whose fields are not known. */
  private readonly fieldsByName = new Map<string, ReadonlySet<string> | undefined>();

  constructor(
    private readonly drafts: ReadonlyMap<string, TaskDraft>,
    private readonly aliases: StepAliases,
    private readonly context: CompileContext,
  ) {}

  /** Reports a read that is wrong. Returns true if something outside the task must satisfy it. */
  check(read: NameRead, { task, pipeline }: TaskDraft, isOptional: boolean): boolean {
    const { name, field, span } = read;
    const isParameter = task.params.some((parameter) => parameter.name === name);
    if (isParameter && read.provided && !read.inTemplate && isCoreField(name)) {
      const message = `"${name}" is both a parameter and a field of the response; rename the parameter`;
      this.context.report('conflicting-keys', message, span);
    }
    if (isLocalName(name, task) || read.provided || name.startsWith('!{{')) return false;

    if (name === 'vars') {
      if (field !== undefined && !isOptional && !Object.hasOwn(task.vars, field)) {
        this.reportUnknownField(read, () => Object.keys(task.vars), '"vars" has no');
      }
      return false;
    }
    if (GLOBAL_NAMES.includes(name)) return true;

    if (this.aliases.has(name) || this.drafts.has(name)) {
      const fields = this.fieldsOf(name);
      // An unknown field of a step is a typo even under default(): it could never have a value.
      if (field !== undefined && fields && !fields.has(field)) {
        this.reportUnknownField(read, () => [...fields], `"${name}" has no value`);
      }
      return true;
    }
    // Steps that could not be parsed may have defined the name.
    const hasUnparsedSteps = task.work.kind === 'pipeline' && !pipeline;
    if (!hasUnparsedSteps) {
      this.context.report('unknown-name', this.describeUnknownName(read, task), span);
    }
    return false;
  }

  reportUnknownField(read: NameRead, listFields: () => readonly string[], prefix: string): void {
    const { field = '', fieldSpan = read.span } = read;
    const hint = this.context.shared.suggest(fieldSpan, () => {
      const known = listFields();
      const isListable = known.length > 0 && known.length <= MAX_LISTED_FIELDS;
      return didYouMean(field, known) || (isListable ? `; it has ${known.join(', ')}` : '');
    });
    this.context.report('unknown-name', `${prefix} "${field}"${hint}`, fieldSpan);
  }

  fieldsOf(name: string): ReadonlySet<string> | undefined {
    if (!this.fieldsByName.has(name)) this.fieldsByName.set(name, this.collectFields(name));
    return this.fieldsByName.get(name);
  }

  private collectFields(name: string): Set<string> | undefined {
    const fields = new Set<string>();
    for (const id of this.aliases.get(name) ?? [name]) {
      const draft = this.drafts.get(id);
      if (!draft || draft.isBroken) return undefined;
      for (const value of listOwnValues(draft.task)) fields.add(value.name);
      if (draft.task.work.kind === 'request') {
        for (const field of STEP_FIELDS) fields.add(field);
      }
    }
    return fields;
  }

  private describeUnknownName({ name, span, loopNames = [] }: NameRead, task: Task): string {
    if (/^\$\d/.test(name)) return `${name} is not an operand of the nearest fan-out around it`;
    if (name === SELF) {
      return `'self' can be read only in a request's own headers, expect and extract`;
    }
    if (isCoreField(name)) {
      return `"${name}" is a bare name only in a request's own expect and extract; here write step.${name}`;
    }
    const hint = this.context.shared.suggest(
      span,
      () => didYouMean(name, loopNames) || this.findHint(name, task),
    );
    return `unknown name "${name}"${hint}`;
  }

  private findHint(name: string, task: Task): string {
    if (Object.hasOwn(task.vars, name)) return `; did you mean "vars.${name}"?`;
    const owner = [...this.drafts.values()].find((draft) =>
      listOwnValues(draft.task).some((value) => value.name === name),
    );
    if (owner) return `; did you mean "${owner.task.id}.${name}"?`;
    if (HIDEABLE_STEP_FIELDS.includes(name)) {
      return `; outside a request's own expect and extract, write task.${name} with the id of that request`;
    }
    const constant = getOwn(FOREIGN_CONSTANTS, name);
    if (constant) return `; write ${constant}`;
    if (name === 'response') return '; its fields are bare names: status, headers, body';
    if (name === 'any') return `; for any status, write 'any' in quotes`;
    const isStatusName = [...this.drafts.values()].some(
      ({ task: { work } }) => work.kind === 'request' && work.statusNames?.includes(name),
    );
    if (isStatusName) return `; for the status, write '${name}' in quotes`;
    if (this.context.shared.functions.has(name)) return `; to call the function, write ${name}()`;

    const params = [...task.params, ...task.letValues].map((local) => local.name);
    const known = [
      ...params,
      ...GLOBAL_NAMES,
      ...this.drafts.keys(),
      ...this.aliases.keys(),
      ...STEP_FIELDS,
    ];
    const subtractionHint = name.includes('-') ? '; to subtract, put spaces around "-"' : '';
    return didYouMean(name, known) || subtractionHint;
  }
}
