import type { ExecutionContext } from '../../engine/execution-context.js';
import { callEntry } from '../../engine/run-entry.js';
import { RunState } from '../../engine/run-state.js';
import { StepBindings } from '../../engine/step-bindings.js';
import { CollectedStepValue } from '../../engine/step-value.js';
import { TestState, type ExternalLookup } from '../../engine/test-state.js';
import type { Warn, Warning } from '../../language/errors.js';
import type { Namespace } from '../../language/evaluation/scope.js';
import { NotRecordedError } from '../../language/evaluation/tracer.js';
import { Sessions } from '../../protocols/http/sessions.js';
import { Secrets } from '../../results/masking/secrets.js';
import type { RecordedEntry } from '../recording/model.js';
import { FrameReplayer } from './frame-replayer.js';
import { Differences, type Trial } from './trial.js';

/** What the entries that were replayed so far hand on to those that read them. */
interface Handover {
  /** By the recorded value. */
  changed: Map<Namespace, Namespace | undefined>;
  unknown: Set<Namespace>;
}

/** Runs trials. It has a run of its own, so that nothing of them reaches the results. */
export class Replayer {
  readonly run: RunState;
  private readonly knownWarnings = new Set<string>();
  private onExtractionWarning?: Warn;

  constructor({ suite, settings, resources, warnings }: RunState) {
    const { strict } = settings;
    const onEvent = (): void => undefined;
    this.run = new RunState(suite, { secrets: new Secrets(), onEvent, strict }, resources);
    this.run.warnings.forwardTo((warning) => this.onExtractionWarning?.(warning));
    for (const { code, location } of warnings.toProblems()) {
      this.knownWarnings.add(`${code} ${location?.file}:${location?.line}`);
    }
  }

  /** Under `strict`, a warning that the run did not have is a failure. */
  isFailure({ code, span: { source, start } }: Warning): boolean {
    if (!this.run.settings.strict) return false;
    return !this.knownWarnings.has(`${code} ${source.name}:${source.lineAt(start).line}`);
  }

  /** Replays the entry of the changed call, then each entry that reads a value which changed. */
  async runTrial(trial: Trial): Promise<void> {
    const handover: Handover = { changed: new Map(), unknown: new Set() };
    const queued = new Set(Array.from(trial.responses.keys(), ({ entry }) => entry));
    const queue = [...queued].sort(compareLastFirst);
    for (let entry = queue.pop(); entry && !trial.isOver; entry = queue.pop()) {
      const changedCount = handover.changed.size;
      await this.replayEntry(entry, trial, handover);
      if (handover.changed.size === changedCount) continue;
      for (const reader of entry.readers) {
        if (!queued.has(reader)) queue.push(reader);
        queued.add(reader);
      }
      queue.sort(compareLastFirst);
    }
  }

  private async replayEntry(entry: RecordedEntry, trial: Trial, handover: Handover): Promise<void> {
    const differences = new Differences();
    const externals = new Map<string, Namespace | undefined>();
    for (const [name, recorded] of entry.externals) {
      const value = replaceChanged(recorded, handover);
      externals.set(name, value);
      if (value !== recorded) differences.changedNames.add(name);
      if (listParts(recorded).some((part) => handover.unknown.has(part))) {
        differences.unknownNames.add(name);
        differences.hasSentOther = true;
      }
    }
    if (!trial.enclosingFrames.has(entry.root) && differences.changedNames.size === 0) return;

    const warn: Warn = (warning) => {
      if (trial.probe || differences.hasSentOther) return;
      if (this.isFailure(warning)) trial.note('caught');
    };
    this.onExtractionWarning = warn;
    const context: ExecutionContext = {
      ...entry.context,
      test: this.createTest(entry, externals),
      bindings: new StepBindings(),
      sessions: new Sessions(),
      predecessors: { ids: [] },
      warn,
      tracer: new FrameReplayer(entry.root, trial, differences),
    };
    await callEntry({ ...entry.entry, neededFixtures: [] }, context);
    // What reads a failed entry is skipped.
    if (entry.readers.size === 0 || differences.hasFailed) return;
    const recorded = entry.context.bindings;
    for (const name of differences.changedNames) {
      const value = recorded.find(name);
      if (value) handover.changed.set(value, context.bindings.find(name));
    }
    for (const name of differences.unknownNames) {
      const value = recorded.find(name);
      if (value) handover.unknown.add(value);
    }
  }

  private createTest(
    { entry, context: { test } }: RecordedEntry,
    externals: ReadonlyMap<string, Namespace | undefined>,
  ): TestState {
    const findExternal: ExternalLookup = (name, isCleanup) => {
      if (externals.has(name)) return externals.get(name);
      // Asking for a fixture would start it.
      if (entry.fixtures.has(name)) throw new NotRecordedError();
      return test.findExternal(name, isCleanup);
    };
    const replayed = new TestState(this.run, test.file, test.id, test.row, findExternal);
    replayed.getUuid = test.getUuid;
    // A test that is being skipped makes no second attempt, and so never waits.
    replayed.skipReason = 'it is a replay';
    return replayed;
  }
}

const compareLastFirst = (a: RecordedEntry, b: RecordedEntry): number => b.endOrder - a.endOrder;

/** A task with cases is read as the list of its rows, each of which is an entry. */
function listParts(value: Namespace): readonly Namespace[] {
  return value instanceof CollectedStepValue ? [value, ...value.values] : [value];
}

function replaceChanged(recorded: Namespace, { changed }: Handover): Namespace | undefined {
  if (changed.has(recorded)) return changed.get(recorded);
  if (!(recorded instanceof CollectedStepValue)) return recorded;
  if (!recorded.values.some((row) => changed.has(row))) return recorded;
  const rows = recorded.values.flatMap((row) => (changed.has(row) ? changed.get(row) : row) ?? []);
  return new CollectedStepValue(rows);
}
