import { toJsonPath } from '../../../../language/subset.js';
import type { ImportedAction, ImportedExpression, SourcePlace } from '../../model.js';
import { entriesOf, isBranch } from '../interpreter/paths.js';
import type { Step } from '../interpreter/steps.js';
import type { Temporary } from '../symbolic/code.js';
import { and, FALSE, not } from '../symbolic/conditions.js';
import { assume, decide, NO_FACTS } from '../symbolic/facts.js';
import { render } from '../symbolic/render.js';
import type { Condition, Path, Term } from '../symbolic/values.js';
import { dropImpliedChecks, dropRepeatedChecks, joinBodyChecks } from './implied-checks.js';
import { Printer, type Slot } from './printer.js';

type CheckStep = Step & { kind: 'check' };

const placeOf = ({ line }: { line: number }): SourcePlace => ({ file: '', line });

/** The places of the actions have no file, and count their lines from 0. */
export function toActions(steps: readonly Step[]): ImportedAction[] {
  // Only printing tells which temporaries are used more than once.
  let shared = new Set<Temporary>();
  while (true) {
    const printer = new Printer(shared);
    const actions = new ActionWriter(printer).write(steps, 0)();
    const repeated = [...printer.uses].filter(([each, count]) => count > 1 && !shared.has(each));
    const outermost = repeated[0]?.[0];
    if (!outermost) return actions;
    shared = new Set([...shared, outermost]);
  }
}

function findJsonPath(value: Term, response: number): string | undefined {
  const keys: (string | number)[] = [];
  let root = value;
  for (; root.owner?.key !== undefined; root = root.owner.term) keys.unshift(root.owner.key);
  const [part] = root.code.parts;
  const isOwn = typeof part === 'object' && part.kind === 'response' && part.response === response;
  const arePlain = keys.every((key) => /^(?:\d+|[A-Za-z_]\w*)$/.test(String(key)));
  return root.origin?.kind === 'body' && isOwn && arePlain ? toJsonPath(keys) : undefined;
}

function listStatuses(condition: Condition): readonly (number | string)[] | undefined {
  if (condition.kind !== 'or') return 'statuses' in condition ? condition.statuses : undefined;
  const lists = condition.operands.map(listStatuses);
  return lists.every((list) => list !== undefined) ? lists.flat() : undefined;
}

class ActionWriter {
  /** The entries of paths for which a check is written. */
  private readonly checked = new Set<Path>();

  constructor(private readonly printer: Printer) {}

  /** Gives a function, because a later step may still add to a slot of these. */
  write(steps: readonly Step[], response: number): () => ImportedAction[] {
    const { printer } = this;
    const outerResponse = printer.response;
    printer.response = response;
    const start: Slot = { saves: [], place: placeOf(steps[0] ?? { line: 0 }) };
    printer.responseSlots.set(response, start);
    const groups = [(): ImportedAction[] => start.saves];
    for (const step of joinBodyChecks(dropImpliedChecks(steps))) groups.push(this.writeStep(step));
    printer.response = outerResponse;
    return () => dropRepeatedChecks(groups.flatMap((group) => group()));
  }

  private writeStep(step: Step): () => ImportedAction[] {
    const { printer } = this;
    const place = placeOf(step);
    if (step.kind === 'untranslated') {
      const { kind, reason, code, writes, writePattern } = step;
      return () => [{ kind, place, reason, code, writes, ...(writePattern && { writePattern }) }];
    }
    if (step.kind === 'check') {
      const checks = this.writeCheck(step);
      return () => checks;
    }
    if (step.kind === 'temporary' && !printer.shared.has(step.temporary)) return () => [];

    // A failed assertion ends its test, and so keeps what follows from happening.
    const entries = entriesOf(step.path).filter(
      (entry) => isBranch(entry) || (entry.role === 'passed' && step.kind !== 'temporary'),
    );
    const guard = and(...entries.map(({ condition }) => condition));
    if (guard === FALSE) return () => [];
    const common = { place, ...this.printGuard(guard) };
    switch (step.kind) {
      case 'temporary': {
        const { variable } = printer.nameOf(step.temporary, step.temporary.name);
        const value = printer.print(step.temporary.code);
        return () => [{ kind: 'set', ...common, variable, scope: 'local', value }];
      }
      case 'write': {
        const { variable, scope } = step;
        const value = step.value && printer.print(step.value.code);
        const jsonPath = step.value && findJsonPath(step.value, printer.response);
        const slot: Slot = { saves: [], place };
        const slots = printer.writeSlots.get(variable) ?? new Map<number, Slot>();
        printer.writeSlots.set(variable, slots.set(step.version, slot));
        const fields = { variable, scope, ...(value && { value }), ...(jsonPath && { jsonPath }) };
        return () => [...slot.saves, { kind: 'set', ...common, ...fields }];
      }
      case 'request': {
        const request = { ...step.build((value) => printer.printText(value)), place, before: [] };
        const listAfter = this.write(step.steps, step.response);
        return () => [{ kind: 'request', ...common, request: { ...request, after: listAfter() } }];
      }
      case 'set-header': {
        const value = step.value && printer.printText(step.value);
        return () => [{ kind: 'set-header', ...common, name: step.name, ...(value && { value }) }];
      }
      case 'sleep':
        return () => [{ kind: 'sleep', ...common, milliseconds: step.milliseconds }];
      case 'skip':
        return () => [{ kind: 'skip', ...common }];
    }
  }

  private printGuard(guard: Condition, facts = NO_FACTS): { when?: ImportedExpression } {
    if (decide(guard, facts) === true) return {};
    return { when: this.printer.print(render(guard, facts, 'condition')) };
  }

  private writeCheck(step: CheckStep): ImportedAction[] {
    const entries = entriesOf(step.path);
    // `if (wrong) throw …` reads best as an assertion of the opposite.
    const lastBranch = step.condition === FALSE ? entries.findLastIndex(isBranch) : -1;
    const [failing] = lastBranch < 0 ? [] : entries.splice(lastBranch);
    const condition = failing ? not(failing.condition) : step.condition;
    const guards = entries.filter(isBranch).map((each) => each.condition);
    // If one of these does not hold, the request has failed already.
    const held = entries.filter((entry) => this.checked.has(entry)).map((each) => each.condition);
    if (step.entry) this.checked.add(step.entry);

    const facts = assume(NO_FACTS, ...held, ...guards);
    if (decide(and(...guards), NO_FACTS) === false) return [];
    if (condition.kind !== 'schema' && decide(condition, facts) === true) return [];

    const place = placeOf(step);
    const common = {
      place,
      ...(step.name && { name: step.name }),
      ...this.printGuard(and(...guards)),
    };
    if (condition.kind === 'schema')
      return [{ kind: 'schema', ...common, schema: condition.schema }];
    const that = this.printer.print(render(condition, facts, 'assertion'));
    const isOwnStatus = that.length === 1;
    const statuses = isOwnStatus && listStatuses(condition);
    if (statuses) return [{ kind: 'status', ...common, statuses }];
    return [{ kind: 'assert', ...common, that }];
  }
}
