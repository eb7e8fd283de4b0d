import type { CompileContext } from '../compile-context.js';
import type { EntryPoint, Task } from '../model.js';
import type { TaskDraft } from '../tasks/draft.js';
import { GLOBAL_NAMES } from '../tasks/keys.js';
import type { DataFlow, UnresolvedRead } from './data-flow.js';
import { findTests, needsArguments } from './find-tests.js';
import type { LinkedTasks } from './link.js';
import { createOptionalReadTest } from './name-read.js';
import { topologicalSort, type Dependency } from './topological-sort.js';

interface FileHooks {
  setup?: Task;
  teardown?: Task;
  /** True when there is a `setup` that could not be parsed. */
  hasBrokenSetup: boolean;
}

export interface FileEntryPoints {
  setup?: EntryPoint;
  teardown?: EntryPoint;
  /** In the order they run. */
  tests: { draft: TaskDraft; entryPoint: EntryPoint }[];
  fixtures: Map<string, EntryPoint>;
  /** The tasks of all the entry points. */
  tasks: Task[];
  /** The tests without whose results `teardown` would fail. */
  teardownNeeds: Task[];
}

/** An unresolved read, with the test or fixture that satisfies it. */
type TaskDependency = Dependency<Task> & UnresolvedRead;

const NO_TASKS: ReadonlySet<Task> = new Set();

/** Decides which tasks are tests and which are fixtures, and what each waits for. */
export function findEntryPoints(
  drafts: readonly TaskDraft[],
  hooks: FileHooks,
  linked: LinkedTasks,
  context: CompileContext,
): FileEntryPoints {
  const { setup, teardown } = hooks;
  const hookTasks = [setup, teardown].filter((task) => task !== undefined);
  const tests = new Map(findTests(drafts, hookTasks, context).map((draft) => [draft.task, draft]));
  const resolver = new DependencyResolver(tests, hooks, linked, context);
  // Teardown comes last, so that what it reads does not change the order of the tests.
  const roots = [setup, ...tests.keys(), teardown].filter((task) => task !== undefined);
  const tasks = topologicalSort(roots, {
    dependenciesOf: (task) => resolver.dependenciesOf(task),
    nameOf: ({ id }) => id,
    onCycle: (cycle, span) =>
      context.report('cycle', `these tasks wait for each other: ${cycle}`, span),
  });

  const entryPoints = new Map<Task, EntryPoint>();
  const findAwaitedTests = ({ target }: TaskDependency): Task[] =>
    tests.has(target) ? [target] : [...(entryPoints.get(target)?.waitsFor ?? [])];
  function findTestsThatMayFail(dependencies: readonly TaskDependency[]): Set<Task> {
    const inAfter = new Set(
      dependencies.filter(({ mayFail }) => mayFail).map(({ target }) => target),
    );
    const findRequired = ({ target, fromNeeds, mayFail }: TaskDependency): Task[] => {
      if (tests.has(target)) return inAfter.has(target) && (mayFail || !fromNeeds) ? [] : [target];
      const fixture = entryPoints.get(target);
      return fixture ? [...fixture.waitsFor].filter((test) => !fixture.mayFail.has(test)) : [];
    };
    const required = new Set(dependencies.flatMap(findRequired));
    return new Set(dependencies.flatMap(findAwaitedTests).filter((test) => !required.has(test)));
  }
  const hasAfter = drafts.some(({ after }) => after.length > 0);
  const result: FileEntryPoints = { tests: [], fixtures: new Map(), tasks, teardownNeeds: [] };
  for (const task of tasks) {
    const dependencies = resolver.dependenciesOf(task);
    const fixtures = dependencies.filter(({ target }) => !tests.has(target));
    const needed = fixtures.filter(({ fromNeeds }) => fromNeeds);
    const entryPoint: EntryPoint = {
      task,
      fixtures: new Set(fixtures.map(({ target }) => target.id)),
      neededFixtures: [...new Set(needed.map(({ target }) => target.id))],
      waitsFor: new Set(dependencies.flatMap(findAwaitedTests)),
      mayFail: hasAfter ? findTestsThatMayFail(dependencies) : NO_TASKS,
    };
    entryPoints.set(task, entryPoint);

    const draft = tests.get(task);
    if (draft) result.tests.push({ draft, entryPoint });
    else if (task === setup) result.setup = entryPoint;
    else if (task === teardown) result.teardown = entryPoint;
    else result.fixtures.set(task.id, entryPoint);
  }

  if (result.setup) checkSetupWaitsForNoTest(result.setup, context);
  if (teardown) {
    const dependencies = resolver.dependenciesOf(teardown);
    const isOptional = createOptionalReadTest(dependencies);
    const required = dependencies.filter((dependency) => !isOptional(dependency));
    result.teardownNeeds = required.flatMap(findAwaitedTests);
  }
  return result;
}

function checkSetupWaitsForNoTest(setup: EntryPoint, context: CompileContext): void {
  const [test] = setup.waitsFor;
  if (!test) return;
  const message = `setup runs before the test "${test.id}", which one of its fixtures reads`;
  context.report('cycle', message, setup.task.span);
}

/** Finds the test or fixture behind each unresolved read, and reports the reads that have none. */
class DependencyResolver {
  private readonly cache = new Map<Task, TaskDependency[]>();
  private readonly setupFlow: DataFlow | undefined;

  constructor(
    private readonly tests: ReadonlyMap<Task, TaskDraft>,
    private readonly hooks: FileHooks,
    private readonly linked: LinkedTasks,
    private readonly context: CompileContext,
  ) {
    this.setupFlow = hooks.setup && linked.flowOf(hooks.setup);
  }

  dependenciesOf(reader: Task): TaskDependency[] {
    const cached = this.cache.get(reader);
    if (cached) return cached;
    const dependencies: TaskDependency[] = [];
    for (const read of this.linked.flowOf(reader).unresolved) {
      const target = this.resolve(reader, read);
      if (target) dependencies.push({ target, ...read });
    }
    this.cache.set(reader, dependencies);
    return dependencies;
  }

  private resolve(reader: Task, read: UnresolvedRead): Task | undefined {
    const { name, fromNeeds } = read;
    const isSetup = reader === this.hooks.setup;
    if (GLOBAL_NAMES.includes(name) && !fromNeeds) return undefined;
    if (!isSetup && this.setupFlow?.provides.has(name)) return undefined;

    const task = this.linked.byId.get(name)?.task;
    let problem: string;
    if (!task) {
      problem = `nothing is named "${name}" with "as" before this point, when "${reader.name}" runs`;
    } else if (task === reader && !fromNeeds && task.work.kind === 'request') {
      problem = `"${name}" cannot read its own result; in its expect and extract, leave out "${name}."; to go on from it, as to a next page, use "repeat"`;
    } else if (read.mayFail && !this.tests.has(task)) {
      problem = `"after" takes tests, and "${name}" is not one; give it "single: true", or use "needs"`;
    } else if (this.tests.has(task) && isSetup) {
      problem = `setup runs before the test "${name}", so it cannot read it`;
    } else if (!this.tests.has(task) && needsArguments(task)) {
      problem = `"${name}" takes arguments, so it must be called before it is read, when "${reader.name}" runs`;
    } else {
      return task;
    }
    // A step that has an error may be the very one that would provide the name.
    const isFollowOnError =
      this.linked.flowOf(reader).isBroken || this.setupFlow?.isBroken || this.hooks.hasBrokenSetup;
    if (!read.guarded && !isFollowOnError) this.context.report('unknown-name', problem, read.span);
    return undefined;
  }
}
