import { resetTimeLimits } from '../language/time-limit/limit-time.js';
import { maskInPlace } from '../results/masking/mask.js';
import type { TestResult } from '../results/model.js';
import { createEmptyRunData, type RunData } from '../results/verdict.js';
import { countFilesWithTests } from '../suite/included-files.js';
import type { CompiledSuite } from '../suite/model.js';
import { collectCoverage } from './recording/collect-coverage.js';
import { roundTime } from './recording/round-time.js';
import { warnAboutUnrunChecks } from './recording/unrun-checks.js';
import { runFile } from './run-file.js';
import { RunState, type RunSettings } from './run-state.js';
import { forEachConcurrently } from './scheduling/for-each-concurrently.js';
import { warnAboutSecretsInSnapshots } from './snapshots.js';

const DEFAULT_JOBS = 8;

/** Runs a suite. What it returns is masked; the caller decides the conclusion. */
export async function runSuite(suite: CompiledSuite, settings: RunSettings): Promise<RunData> {
  const { secrets, jobs = DEFAULT_JOBS } = settings;
  resetTimeLimits();
  const run = new RunState(suite, settings);
  await run.createOpenApiValidators();
  const secretsVersion = secrets.version;
  const stopListening = listenForAbort(run);

  const files = suite.files.filter(({ tests }) => tests.length > 0);
  const testCount = files.reduce((sum, { tests }) => sum + tests.length, 0);
  settings.onEvent({ type: 'plan', files: countFilesWithTests(files), tests: testCount });

  const resultsByFile: TestResult[][] = [];
  let added: Partial<RunData> | undefined;
  let measured: Partial<RunData> | undefined;
  try {
    await forEachConcurrently(files, jobs, async (file, index) => {
      resultsByFile[index] = await runFile(file, run);
      const names = [...file.included, file].map(({ source }) => source.name);
      settings.onEvent({ type: 'files-end', files: names });
    });
    added = await settings.hooks?.afterTests?.(run);
    measured = await settings.tracer?.afterTests(run);
  } finally {
    stopListening();
    await run.resources.close();
  }

  const tests = resultsByFile.flat();
  warnAboutUnrunChecks(run, tests);
  warnAboutSecretsInSnapshots(run);
  // A secret that was found late may appear in an earlier test.
  if (secrets.version !== secretsVersion) maskInPlace(tests, secrets);
  const { problems = [], ...coverage } = collectCoverage(run, tests);
  const summary = {
    shapes: run.stepLog.shapes(),
    unselected: [...suite.unselected],
    problems: [...run.warnings.toProblems(), ...problems],
    ...coverage,
  };
  maskInPlace(summary, secrets);
  return {
    ...createEmptyRunData(run.startedAt),
    duration: roundTime(run.now()),
    tests,
    shard: suite.shard,
    ...summary,
    ...added,
    ...measured,
    gates: [...(summary.gates ?? []), ...(measured?.gates ?? [])],
    problems: [...summary.problems, ...(added?.problems ?? [])],
  };
}

/** Passes the caller's abort signals on to the run. Returns the function that stops listening. */
function listenForAbort(run: RunState): () => void {
  const { signal, forceAbort } = run.settings;
  const stopTests = (): void => run.interruption.trigger();
  const stopCleanup = (): void => run.forceAbort.trigger();
  if (signal?.aborted) stopTests();
  signal?.addEventListener('abort', stopTests);
  forceAbort?.addEventListener('abort', stopCleanup);
  return () => {
    signal?.removeEventListener('abort', stopTests);
    forceAbort?.removeEventListener('abort', stopCleanup);
  };
}
