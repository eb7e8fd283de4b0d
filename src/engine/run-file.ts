import type { Namespace } from '../language/evaluation/scope.js';
import { Sessions } from '../protocols/http/sessions.js';
import type { TestResult } from '../results/model.js';
import { describeUnmetNeed } from '../results/unmet-need.js';
import type { EntryPoint, SuiteFile, Task, Test } from '../suite/model.js';
import { runEntry, type FinishedEntry, type PendingEntry } from './run-entry.js';
import type { RunState } from './run-state.js';
import { DEFAULT_CONCURRENCY, Limiter } from './scheduling/limiter.js';
import type { StepBindings } from './step-bindings.js';
import { CollectedStepValue } from './step-value.js';
import { FixtureUnavailableError, type ExternalLookup } from './test-state.js';

interface FinishedTest extends FinishedEntry {
  task: Task;
  sessions: Sessions;
}

/** Runs one file: set-up, its tests with the fixtures that they read, and clean-up. */
export function runFile(file: SuiteFile, run: RunState): Promise<TestResult[]> {
  return new FileRunner(file, run).runAll();
}

class FileRunner {
  private readonly sessions = new Sessions();
  private readonly testLimiters = [new Limiter(DEFAULT_CONCURRENCY)];
  private readonly fixtureRuns = new Map<string, Promise<FinishedEntry>>();
  /**
   * For each task that something waits for, one run for each row of its cases. Other tests are not
   * kept, so that their responses can be freed.
   */
  private readonly prerequisiteRuns = new Map<Task, Promise<FinishedTest>[]>();
  private readonly prerequisiteValues = new Map<string, Namespace>();
  private setupBindings?: StepBindings;

  constructor(
    private readonly file: SuiteFile,
    private readonly run: RunState,
  ) {
    for (const entry of [...file.tests, file.teardown]) {
      for (const task of entry?.waitsFor ?? []) this.prerequisiteRuns.set(task, []);
    }
  }

  async runAll(): Promise<TestResult[]> {
    const { setup, teardown, tests, parallel } = this.file;
    if (tests.length === 0) return [];
    const hasStarted = this.run.stopReason === undefined;

    const setupResults: TestResult[] = [];
    let setupSkipReason: string | undefined;
    if (setup && hasStarted) {
      const { result, bindings } = await this.startEntry(setup, 'setup');
      this.setupBindings = bindings;
      setupResults.push(result);
      if (result.status !== 'passed') setupSkipReason = describeUnmetNeed(result);
    }

    const pendingResults: Promise<TestResult>[] = [];
    for (const test of tests) {
      const testRun = this.runTest(test, setupSkipReason);
      this.prerequisiteRuns.get(test.task)?.push(testRun);
      pendingResults.push(testRun.then(({ result }) => result));
      if (!parallel) await testRun;
    }
    const testResults = await Promise.all(pendingResults);

    const teardownResults: TestResult[] = [];
    if (teardown && hasStarted) {
      await this.waitForPrerequisites(teardown);
      const { result } = await this.startEntry(teardown, 'teardown', { isCleanup: true });
      teardownResults.push(result);
    }

    const fixtures = await Promise.all(this.fixtureRuns.values());
    const misspeltSession = this.sessions.findMisspelt();
    if (misspeltSession) this.run.warnings.add(misspeltSession);
    const fixtureResults = fixtures.map(({ result }) => result);
    return [...setupResults, ...fixtureResults, ...testResults, ...teardownResults];
  }

  private async runTest(test: Test, setupSkipReason: string | undefined): Promise<FinishedTest> {
    const prerequisites = await this.waitForPrerequisites(test);
    const sessions = this.file.parallel ? this.sessions.copy() : this.sessions;
    for (const prerequisite of prerequisites) sessions.inherit(prerequisite.sessions);
    const unmet = prerequisites.find(
      ({ task, result }) => result.status !== 'passed' && !test.mayFail.has(task),
    );
    const unmetSkipReason = unmet && describeUnmetNeed(unmet.result);

    await Limiter.acquireAll(this.testLimiters, this.run.interruption);
    const skipReason = setupSkipReason ?? unmetSkipReason ?? this.run.stopReason;
    const finished = await this.startEntry(test, 'test', { sessions, skipReason });
    Limiter.releaseAll(this.testLimiters);
    return { task: test.task, sessions, ...finished };
  }

  /** Waits for the tests that an entry depends on, and makes their values readable. */
  private async waitForPrerequisites({ waitsFor }: EntryPoint): Promise<FinishedTest[]> {
    const rowsByTask: FinishedTest[][] = [];
    for (const task of waitsFor) {
      const rows = await Promise.all(this.prerequisiteRuns.get(task) ?? []);
      rowsByTask.push(rows);
      const value = combineRowValues(rows);
      if (value) this.prerequisiteValues.set(task.id, value);
    }
    return rowsByTask.flat();
  }

  private startEntry(
    entry: EntryPoint,
    role: TestResult['role'],
    overrides?: Partial<PendingEntry>,
  ): Promise<FinishedEntry> {
    const findExternal: ExternalLookup = (name, isCleanup) => {
      const fixture = entry.fixtures.has(name) ? this.file.fixtures.get(name) : undefined;
      if (fixture) return this.getFixtureValue(name, fixture, isCleanup);
      return this.setupBindings?.find(name) ?? this.findPrerequisiteValue(entry, name);
    };
    const pending = { entry, role, sessions: this.sessions, findExternal, ...overrides };
    return runEntry(pending, this.file, this.run);
  }

  private findPrerequisiteValue({ waitsFor }: EntryPoint, name: string): Namespace | undefined {
    const isPrerequisite = [...waitsFor].some(({ id }) => id === name);
    return isPrerequisite ? this.prerequisiteValues.get(name) : undefined;
  }

  /** The first reader starts the fixture, and all share that one run. */
  private async getFixtureValue(
    id: string,
    fixture: EntryPoint,
    isCleanup: boolean,
  ): Promise<Namespace> {
    let fixtureRun = this.fixtureRuns.get(id);
    if (!fixtureRun) {
      // Started from a fresh stack, because fixtures may read each other in a long chain.
      fixtureRun = Promise.resolve().then(() => this.startEntry(fixture, 'fixture', { isCleanup }));
      this.fixtureRuns.set(id, fixtureRun);
    }
    const { result, value } = await fixtureRun;
    if (result.status !== 'passed' || !value)
      throw new FixtureUnavailableError(describeUnmetNeed(result));
    this.run.fixtureValues.set(fixture, value);
    return value;
  }
}

/** A task with cases reads as the list of its rows. */
function combineRowValues(rows: readonly FinishedTest[]): Namespace | undefined {
  const values = rows.flatMap(({ value }) => value ?? []);
  if (values.length === 0) return undefined;
  const hasCases = rows[0]?.result.parameters !== undefined;
  return hasCases ? new CollectedStepValue(values) : values[0];
}
