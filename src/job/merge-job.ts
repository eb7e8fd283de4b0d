import { join } from 'node:path';
import { UserError } from '../language/errors.js';
import { applyMinChecked } from '../results/blind-spots/merge.js';
import { evaluateCoverageGate, updateCoverageWarning } from '../results/coverage.js';
import { mergeResults } from '../results/merging/merge.js';
import type { Results } from '../results/model.js';
import { applyStrict, finalizeResults } from '../results/verdict.js';
import { addComparison, missingBaselineError, readBaseline } from './baseline.js';
import { findResultFiles } from './find-result-files.js';
import { failJob, finishJob } from './finish-job.js';
import type { JobHost, JobOutcome } from './host.js';
import type { JobOptions } from './options.js';
import { resolveReportDir } from './report-dir.js';
import { readStoredResults } from './stored-results.js';

/**
 * Merges earlier results into one verdict and writes its reports. `sources` are files, folders and
 * globs. It reads no configuration and runs no code.
 */
export async function mergeJob(
  sources: readonly string[],
  options: JobOptions,
  host: JobHost,
): Promise<JobOutcome> {
  const outputFile = join(resolveReportDir(options, host), 'results.json');
  const inputFiles = new Set<string>();
  try {
    for (const source of sources) {
      const files = await findResultFiles(source, host.cwd, outputFile);
      for (const file of files) inputFiles.add(file);
    }
    const parts = [];
    for (const file of inputFiles) parts.push(await readStoredResults(file, host.root ?? host.cwd));

    const withCoverageGate = applyMinCoverage(mergeResults(parts), options.minCoverage);
    const merged = applyMinChecked(withCoverageGate, options.minChecked);
    const canCompare = options.baseline !== undefined || merged.comparison;
    if (options.failOnBreaking && !canCompare) throw missingBaselineError();
    const baseline = await readBaseline(options, host);
    const runData = await addComparison(merged, baseline, options.failOnBreaking);
    const problems = applyStrict(runData.problems, options.strict);
    const isInterrupted = merged.conclusion === 'interrupted' || host.signal.aborted;
    const results = finalizeResults({ ...runData, problems }, isInterrupted);

    let { reporters } = options;
    // Rendering a folder in place must not delete the results that it was rendered from.
    if (reporters && inputFiles.has(outputFile)) reporters = [...reporters, 'json'];
    return await finishJob(results, { ...options, reporters }, host);
  } catch (error) {
    const mayWriteReports = !inputFiles.has(outputFile);
    return failJob(error, options, host, mayWriteReports);
  }
}

function applyMinCoverage(results: Results, minimum: number | undefined): Results {
  if (minimum === undefined) return results;
  if (!results.coverage) {
    if (results.conclusion !== 'passed') return results;
    const message = 'min-coverage needs results of a run with an OpenAPI document';
    throw new UserError('invalid-option', message);
  }
  const coverage = { ...results.coverage, minimum };
  const gate = evaluateCoverageGate(coverage);
  const otherGates = results.gates.filter(({ name }) => name !== 'coverage');
  const problems = updateCoverageWarning(results.problems, coverage);
  return { ...results, coverage, problems, gates: gate ? [gate, ...otherGates] : otherGates };
}
