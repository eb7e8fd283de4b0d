import type { RunHooks } from '../engine/run-hooks.js';
import { runSuite } from '../engine/run-suite.js';
import type { RunTracer } from '../engine/step-tracer.js';
import { UserError } from '../language/errors.js';
import { maskInPlace } from '../results/masking/mask.js';
import type { Secrets } from '../results/masking/secrets.js';
import type { Problem } from '../results/model.js';
import {
  applyStrict,
  finalizeResults,
  createEmptyRunData,
  type RunData,
} from '../results/verdict.js';
import { resolveUserPath } from '../suite/files/paths.js';
import { listOpenApiDocuments } from '../suite/included-files.js';
import type { CompiledSuite } from '../suite/model.js';
import type { Configuration } from '../suite/settings/configuration.js';
import { addComparison, missingBaselineError, readBaseline } from './baseline.js';
import { storeIgnoreRules } from './store-ignore-rules.js';
import { loadMaskedSuite } from './load-masked-suite.js';
import { createSecrets } from './create-secrets.js';
import { finishJob } from './finish-job.js';
import type { JobHost, JobOutcome } from './host.js';
import type { JobOptions } from './options.js';
import { problemFromError } from './problems.js';
import { clearReports, resolveReportDir } from './report-dir.js';
import type { Service } from './service/service.js';
import { preloadReporters } from './write-reports.js';

/**
 * The one run behind the CLI and the Action. It never throws: whatever goes wrong is among the
 * problems of the results.
 */
export async function runJob(explicitOptions: JobOptions, host: JobHost): Promise<JobOutcome> {
  const secrets = createSecrets(host);
  const problems: Problem[] = [];
  let options = explicitOptions;
  let runData = createEmptyRunData();
  try {
    const request = { ...explicitOptions, cwd: host.cwd, root: host.root, variables: host.env };
    const {
      suite,
      configuration,
      problems: loadProblems,
    } = await loadMaskedSuite(request, secrets);
    options = applyConfiguration(explicitOptions, configuration);
    for (const problem of loadProblems) problems.push(problem);

    if (suite) {
      validateGates(options, suite);
      const hooks = await createHooksIfNeeded(suite, options, configuration);
      const tracer = await createTracerIfNeeded(options);
      // Read first, because the baseline may be the very file that is cleared next.
      const baseline = await readBaseline(options, host);
      clearReports(resolveReportDir(options, host));

      // A `start` from the configuration runs in the configuration's folder.
      const cwd = explicitOptions.start === undefined ? configuration.folder : host.cwd;
      runData = await runWithService(
        suite,
        { ...options, hooks, tracer },
        { ...host, cwd },
        secrets,
        problems,
      );
      runData = storeIgnoreRules(runData, configuration, secrets);

      if (baseline) {
        const current = finalizeResults(runData, host.signal.aborted);
        const { comparison, gates } = await addComparison(
          current,
          baseline,
          options.failOnBreaking,
        );
        runData = { ...runData, ...maskInPlace({ comparison }, secrets), gates };
      }
    }
  } catch (error) {
    problems.push(problemFromError(error));
  }

  const hasCrashed = host.signal.reason instanceof UserError;
  if (hasCrashed) problems.push(problemFromError(host.signal.reason));
  const isInterrupted = host.signal.aborted && !hasCrashed;
  const allProblems = applyStrict(
    [...maskInPlace(problems, secrets), ...runData.problems],
    options.strict,
  );
  const results = finalizeResults({ ...runData, problems: allProblems }, isInterrupted);
  return finishJob(results, options, host);
}

/** Flags and inputs win over the configuration. */
export function applyConfiguration(options: JobOptions, configuration: Configuration): JobOptions {
  const {
    folder,
    report_dir: reportDir,
    reporters,
    start,
    wait_on: waitOn,
    strict,
  } = configuration;
  return {
    reporters,
    start,
    waitOn,
    strict,
    reportDir: reportDir && resolveUserPath(folder, reportDir),
    ...options,
  };
}

/** A gate with nothing to measure would always pass. */
function validateGates(options: JobOptions, suite: CompiledSuite): void {
  if (options.failOnBreaking && options.baseline === undefined) throw missingBaselineError();
  if (options.minCoverage !== undefined && listOpenApiDocuments(suite.files).length === 0) {
    const message = 'min-coverage needs an OpenAPI document; set "openapi"';
    throw new UserError('invalid-option', message);
  }
}

/** The service's problems are added to `problems`, so that they are kept even if this throws. */
export async function runWithService(
  suite: CompiledSuite,
  options: JobOptions & { hooks?: RunHooks; tracer?: RunTracer },
  host: JobHost,
  secrets: Secrets,
  problems: Problem[],
): Promise<RunData> {
  const { signal, forceAbort, onEvent } = host;
  const service = await createServiceIfNeeded(suite, options, host);
  const stopPreloading = preloadReporters(options.reporters);
  try {
    await service?.start(suite);
    return await runSuite(suite, { ...options, secrets, signal, forceAbort, onEvent });
  } finally {
    stopPreloading();
    if (service) problems.push(...(await service.stop()));
  }
}

async function createHooksIfNeeded(
  suite: CompiledSuite,
  options: JobOptions,
  configuration: Configuration,
): Promise<RunHooks | undefined> {
  if (!options.edgeCases) return undefined;
  const { createEdgeCaseHooks } = await import('../edge-cases/index.js');
  return createEdgeCaseHooks(suite, configuration.edge_cases, options);
}

async function createTracerIfNeeded(options: JobOptions): Promise<RunTracer | undefined> {
  if (!options.blindSpots && options.minChecked === undefined) return undefined;
  const { BlindSpotTracer } = await import('../blind-spots/index.js');
  return new BlindSpotTracer(options.minChecked);
}

async function createServiceIfNeeded(
  suite: CompiledSuite,
  options: JobOptions,
  host: JobHost,
): Promise<Service | undefined> {
  const hasService = options.start !== undefined || options.waitOn !== undefined;
  const hasTests = suite.files.some(({ tests }) => tests.length > 0);
  if (!hasService || !hasTests) return undefined;
  const { Service } = await import('./service/service.js');
  return new Service(options, host);
}
