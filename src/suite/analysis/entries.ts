import type { Span } from '../../language/source.js';
import type { Context } from '../loading.js';
import { callsIn, type Entry, type Task } from '../model.js';
import type { Draft } from '../tasks/draft.js';
import { GLOBAL_NAMES } from '../tasks/keys.js';
import type { Want } from './flow.js';
import type { Linked } from './link.js';
import { inOrder } from './order.js';

export interface Hooks {
  setup?: Draft;
  teardown?: Draft;
}

export interface Entries {
  /** In the order they run. */
  tests: Draft[];
  fixtures: Map<string, Entry>;
  of(task: Task): Entry;
}

const takesArguments = ({ params, arity }: Task): boolean =>
  arity > params.length || params.some(({ fallback }) => !fallback);

/** Decides which tasks are tests and which are fixtures, and what each waits for. */
export function findEntries(
  drafts: readonly Draft[],
  { setup, teardown }: Hooks,
  { byId, flows }: Linked,
  context: Context,
): Entries {
  const hooks = [setup, teardown].flatMap((hook) => (hook ? [hook.task] : []));
  const tests = new Set(testsAmong(drafts, hooks, context).map(({ task }) => task));
  const fromSetup = setup ? flows.of(setup.task).provides : new Set<string>();

  const outside = new Map<Task, { task: Task; span: Span; isNeed?: boolean }[]>();
  function resolve(reader: Task, { name, span, isNeed, guarded }: Want): Task | undefined {
    if ((GLOBAL_NAMES.includes(name) && !isNeed) || (reader !== setup?.task && fromSetup.has(name))) return undefined;
    const task = byId.get(name)?.task;
    const refuse = (message: string): undefined => {
      if (!guarded && !byId.get(reader.id)?.isBroken) context.report('unknown-name', message, span);
    };
    if (!task) return refuse(`nothing is named "${name}" with "as" before this point, when "${reader.id}" runs`);
    if (tests.has(task))
      return reader === setup?.task ? refuse(`setup runs before the test "${name}", so it cannot read it`) : task;
    return takesArguments(task)
      ? refuse(`"${name}" takes arguments, so it must be called before it is read, when "${reader.id}" runs`)
      : task;
  }
  function dependenciesOf(reader: Task): { task: Task; span: Span; isNeed?: boolean }[] {
    const found = flows.of(reader).wants.flatMap((want) => {
      const task = resolve(reader, want);
      return task ? [{ task, span: want.span, isNeed: want.isNeed }] : [];
    });
    outside.set(reader, found);
    return found;
  }
  // Clean-up comes last, so that what it reads does not change the order of the tests.
  const roots = [...(setup ? [setup.task] : []), ...tests, ...(teardown ? [teardown.task] : [])];
  const ordered = inOrder(roots, dependenciesOf, (cycle, span) => {
    const ids = cycle.map(({ id }) => id);
    const shown = ids.length > 20 ? [...ids.slice(0, 10), '…', ...ids.slice(-9)] : ids;
    context.report('cycle', `these tasks wait for each other: ${shown.join(' → ')}`, span);
  });

  const entries = new Map<Task, Entry>();
  for (const task of ordered) {
    const dependencies = outside.get(task)!;
    const fixtures = dependencies.filter((dependency) => !tests.has(dependency.task));
    const waitsFor = new Set(
      dependencies.flatMap(({ task: other }) =>
        tests.has(other) ? [other] : [...(entries.get(other)?.waitsFor ?? [])],
      ),
    );
    if (task === setup?.task && waitsFor.size > 0) {
      context.report(
        'cycle',
        `setup runs before the test "${[...waitsFor][0]!.id}", which one of its fixtures reads`,
        task.span,
      );
    }
    const neededFixtures = fixtures.filter(({ isNeed }) => isNeed).map((fixture) => fixture.task.id);
    entries.set(task, {
      task,
      fixtures: new Set(fixtures.map((fixture) => fixture.task.id)),
      neededFixtures,
      waitsFor,
    });
  }
  warnOfUnused(drafts, ordered, context);
  const fixtures = ordered.filter((task) => !tests.has(task) && !hooks.includes(task));
  const draftOf = new Map(drafts.map((draft) => [draft.task, draft]));
  return {
    tests: ordered.filter((task) => tests.has(task)).map((task) => draftOf.get(task)!),
    fixtures: new Map(fixtures.map((task) => [task.id, entries.get(task)!])),
    of: (task) => entries.get(task)!,
  };
}

const calledBy = ({ work }: Task): Task[] =>
  work.kind === 'pipeline' ? [...callsIn(work.steps), ...callsIn(work.finally)].map(({ task }) => task) : [];

function withCallees(tasks: Iterable<Task>): Set<Task> {
  const reached = new Set(tasks);
  for (const task of reached) for (const callee of calledBy(task)) reached.add(callee);
  return reached;
}

function testsAmong(drafts: readonly Draft[], hooks: readonly Task[], context: Context): Draft[] {
  const inFinally = drafts.flatMap(({ task: { work } }) => (work.kind === 'pipeline' ? callsIn(work.finally) : []));
  const helpers = withCallees([...hooks, ...inFinally.map(({ task }) => task)]);
  return drafts.filter(({ task, single, cases, isImported }) => {
    if (isImported) return false;
    if (cases && single === false)
      context.report('conflicting-keys', 'a task with "cases" is a test, so it cannot be "single: false"', task.span);
    if (single && !cases && takesArguments(task)) {
      context.report(
        'arguments',
        `"${task.id}" takes arguments, so it cannot run on its own; call it, or give each a default`,
        task.span,
      );
    }
    return cases !== undefined || (single ?? (task.arity === 0 && !helpers.has(task)));
  });
}

function warnOfUnused(drafts: readonly Draft[], entries: readonly Task[], context: Context): void {
  if (context.errorCount > 0) return;
  const used = withCallees(entries);
  for (const { task, isImported } of drafts) {
    if (!used.has(task) && !isImported)
      context.warn(
        'unused-task',
        `"${task.id}" never runs: it is not a test, and no test calls or reads it`,
        task.span,
      );
  }
}
