import type { RunState } from '../engine/run-state.js';
import type { RunTracer } from '../engine/step-tracer.js';
import { locate } from '../language/source.js';
import { evaluateCheckedGate, summarizeBlindSpots } from '../results/blind-spots/score.js';
import { toPlaceKey } from '../results/blind-spots/merge.js';
import { distinct, groupBy } from '../results/grouping.js';
import { maskInPlace } from '../results/masking/mask.js';
import type { BlindSpots, Location } from '../results/model.js';
import type { CompiledSuite, EntryPoint } from '../suite/model.js';
import { AssertionLog } from './assertions/assertion-log.js';
import { isIdle } from './assertions/find-idle.js';
import { TaskMeasurer, type MeasuredTask } from './measure-task.js';
import type { RecordedCall } from './recording/model.js';
import { Recording } from './recording/recording.js';
import { Replayer } from './replay/replayer.js';

export type { MeasuredTask };

/** Records a run, and then finds what could change in its responses without failing it. */
export class BlindSpotTracer implements RunTracer {
  /** After the run: each task that got a JSON response. */
  readonly tasks: MeasuredTask[] = [];
  /** After the run: every request that passed. */
  calls: readonly RecordedCall[] = [];
  private readonly recording = new Recording();

  constructor(private readonly minimum?: number) {}

  readonly runEntry: RunTracer['runEntry'] = (entry, context, run) =>
    this.recording.runEntry(entry, context, run);

  async afterTests(run: RunState): ReturnType<RunTracer['afterTests']> {
    const isShard = (run.suite.shard?.count ?? 1) > 1;
    const { idle, sound } = await this.measure(run);
    if (run.interruption.isTriggered) return { gates: [] };

    const { secrets } = run.settings;
    const tasks = this.tasks.map(({ result }) => ({
      ...result,
      fields: result.fields.map((field) => ({ ...field })),
    }));
    const blindSpots: BlindSpots = {
      ...summarizeBlindSpots(maskInPlace(tasks, secrets, true), this.minimum),
      assertions: idle.map((location) => maskInPlace({ location }, secrets).location),
      ...(isShard && { soundAssertions: [...sound] }),
    };
    // A shard sees only its own calls, so the gate is applied when the shards are merged.
    const gate = isShard ? undefined : evaluateCheckedGate(blindSpots);
    return { blindSpots, gates: gate ? [gate] : [] };
  }

  private async measure(run: RunState): Promise<{ idle: Location[]; sound: Set<string> }> {
    const replayer = new Replayer(run);
    await replayer.run.createOpenApiValidators();
    const mayGoOn = async (): Promise<boolean> => {
      await run.eventLoop.yieldIfOverdue();
      return !run.interruption.isTriggered;
    };

    const log = new AssertionLog();
    this.calls = this.recording.finish(listEntries(run.suite));
    const calls = this.calls.filter(({ exchange }) => exchange.response.body.json !== undefined);
    // Each file that imports a task has its own copy of it.
    const byTask = groupBy(calls, ({ task }) => `${task.span.source.name}::${task.id}`);
    for (const taskCalls of byTask.values()) {
      this.tasks.push(await new TaskMeasurer(taskCalls, replayer, log).measure(mayGoOn));
    }

    const idle: Location[] = [];
    for (const assertion of this.recording.assertions) {
      if ((await mayGoOn()) && (await isIdle(assertion, log))) idle.push(locate(assertion.span));
    }
    const sound = new Set(Array.from(log.sound, ({ span }) => toPlaceKey(locate(span))));
    const idleEverywhere = distinct(idle, toPlaceKey).filter((at) => !sound.has(toPlaceKey(at)));
    return { idle: idleEverywhere.sort(compareByPlace), sound };
  }
}

function listEntries({ files }: CompiledSuite): EntryPoint[] {
  return files
    .flatMap(({ setup, fixtures, tests, teardown }) => [
      setup,
      ...fixtures.values(),
      ...tests,
      teardown,
    ])
    .filter((entry) => entry !== undefined);
}

function compareByPlace(a: Location, b: Location): number {
  if (a.file !== b.file) return a.file < b.file ? -1 : 1;
  return a.line - b.line || a.column - b.column;
}
