import { BlindSpotTracer } from '../blind-spots/index.js';
import type { RecordedCall } from '../blind-spots/recording/model.js';
import { UserError } from '../language/errors.js';
import type { Span } from '../language/source.js';
import { isChecked } from '../results/blind-spots/levels.js';
import { maskInPlace } from '../results/masking/mask.js';
import type { Secrets } from '../results/masking/secrets.js';
import type { Problem, Results } from '../results/model.js';
import { applyStrict, createEmptyRunData, finalizeResults } from '../results/verdict.js';
import type { LoadRequest } from '../suite/load-suite.js';
import type { CompiledSuite, Task } from '../suite/model.js';
import type { Configuration } from '../suite/settings/configuration.js';
import { createSecrets } from './create-secrets.js';
import type { JobHost } from './host.js';
import { loadMaskedSuite } from './load-masked-suite.js';
import type { JobOptions } from './options.js';
import { problemFromError } from './problems.js';
import { applyConfiguration, runWithService } from './run-job.js';

interface LoadedProject {
  suites: CompiledSuite[];
  problems: Problem[];
  isComplete: boolean;
}

export interface Observation {
  results: Results;
  calls: (RecordedCall & { callSpan?: Span })[];
  weakTasks: Task[];
  configuration: Configuration;
  secrets: Secrets;
  load(unsavedFiles?: ReadonlyMap<string, string>): Promise<LoadedProject>;
}

/** Runs a suite for `learn`: it keeps the responses, measures blind spots and writes no report. */
export async function observeSuite(
  explicitOptions: JobOptions,
  host: JobHost,
): Promise<Observation> {
  const secrets = createSecrets(host);
  const request = { ...explicitOptions, cwd: host.cwd, root: host.root, variables: host.env };
  const { suite, configuration, problems } = await loadMaskedSuite(request, secrets);
  const options = applyConfiguration(explicitOptions, configuration);
  const tracer = new BlindSpotTracer();
  // A `start` from the configuration runs in the configuration's folder.
  const cwd = explicitOptions.start === undefined ? configuration.folder : host.cwd;
  let runData = createEmptyRunData();
  try {
    if (suite) {
      const runOptions = { ...options, reporters: [], tracer };
      runData = await runWithService(suite, runOptions, { ...host, cwd }, secrets, problems);
    }
  } catch (error) {
    problems.push(problemFromError(error));
  }
  const hasCrashed = host.signal.reason instanceof UserError;
  if (hasCrashed) problems.push(problemFromError(host.signal.reason));
  const allProblems = applyStrict(
    [...maskInPlace(problems, secrets), ...runData.problems],
    options.strict,
  );
  const isInterrupted = host.signal.aborted && !hasCrashed;
  const weakTasks = tracer.tasks.filter(({ result }) => !result.fields.every(isChecked));
  return {
    results: finalizeResults({ ...runData, problems: allProblems }, isInterrupted),
    calls: tracer.calls.map((call) => ({ ...call, callSpan: call.frame.parent?.key.span })),
    weakTasks: weakTasks.map(({ task }) => task),
    configuration,
    secrets,
    load: (unsavedFiles) => loadProject({ ...request, unsavedFiles }, secrets),
  };
}

/** Every test, since one that did not run may call the same tasks. */
async function loadProject(
  request: Omit<LoadRequest, 'reporterNames'>,
  secrets: Secrets,
): Promise<LoadedProject> {
  const unselected = { ...request, tags: undefined, excludeTags: undefined, grep: undefined };
  const loads = [await loadMaskedSuite(unselected, secrets)];
  if (request.paths?.length)
    loads.push(await loadMaskedSuite({ ...unselected, paths: [] }, secrets));
  const problems = loads.flatMap((load) => load.problems);
  return {
    suites: loads.flatMap(({ suite }) => suite ?? []),
    problems,
    isComplete: problems.every(({ severity, code }) => severity !== 'error' || code === 'no-tests'),
  };
}
