import { keepUnchecked } from '../blind-spots/compare.js';
import { mergeBlindSpots, mergeCheckedGates } from '../blind-spots/merge.js';
import { mergeChangeLists } from '../comparison/api-changes.js';
import { evaluateBreakingGate } from '../comparison/compare.js';
import { evaluateCoverageGate, summarizeCoverage, updateCoverageWarning } from '../coverage.js';
import { mergeEdgeCases } from '../edge-cases.js';
import { distinct } from '../grouping.js';
import type { Comparison, Coverage, Gate, Results } from '../model.js';
import { toStepKey } from '../test-ids.js';
import { isUncheckedGate } from '../unchecked-gate.js';
import { finalizeResults, createEmptyRunData, type RunData } from '../verdict.js';
import { mergeProblems } from '../warnings.js';
import { groupShards, type ResultsFile } from './group-shards.js';
import { labelRuns } from './label-runs.js';
import { mergeChangeSettings, mergeConfigFiles } from './merge-change-settings.js';
import { mergeTests, shiftTimes } from './merge-tests.js';

/** Combines the results of shards, of other suites, and of one suite's runs on several systems. */
export function mergeResults(files: ResultsFile[]): Results {
  const [first] = files;
  if (!first) return finalizeResults(createEmptyRunData());
  if (files.length === 1 && !first.results.shard) return first.results;

  const origin = Math.min(...files.map(({ results }) => Date.parse(results.startedAt)));
  const shifted = files.map(({ name, results }) => ({
    name,
    results: shiftTimes(results, origin),
  }));
  const grouped = groupShards(shifted);
  const runs = labelRuns(grouped.runs);
  const mergedRuns = runs.map(mergeTests);
  const allResults = runs.flat().map(({ results }) => results);

  const ranIds = new Set(files.flatMap(({ results }) => results.tests.map(({ id }) => id)));
  const unselected = new Set(
    allResults.flatMap((results) => results.unselected).filter((id) => !ranIds.has(id)),
  );
  const ownProblems = allResults.flatMap(({ problems }) => problems);
  const coverage = mergeCoverage(allResults);
  const comparison = mergeComparisons(allResults, (id) => ranIds.has(id) || unselected.has(id));
  const changes = mergeChangeSettings(allResults);
  const configFile = mergeConfigFiles(allResults);
  const edgeCases = mergeEdgeCases(allResults.flatMap((results) => results.edgeCases ?? []));
  const blindSpots = mergeBlindSpots(files);
  const newBlindSpots = allResults.flatMap((results) => results.comparison?.newBlindSpots ?? []);
  if (comparison && blindSpots) comparison.newBlindSpots = keepUnchecked(newBlindSpots, blindSpots);

  const merged: RunData = {
    startedAt: new Date(origin).toISOString(),
    duration: Math.max(...allResults.map(({ duration }) => duration)),
    problems: updateCoverageWarning(mergeProblems([...grouped.problems, ...ownProblems]), coverage),
    tests: mergedRuns.flatMap(({ tests }) => tests),
    gates: [
      ...mergeCoverageGates(runs.flat(), coverage),
      ...mergeCheckedGates(runs.flat(), blindSpots),
      ...mergeBreakingGates(allResults),
    ],
    shapes: mergedRuns.flatMap(({ shapes }) => shapes),
    unselected: [...unselected],
    ...(coverage && { coverage }),
    ...(comparison && { comparison }),
    ...(changes && { changes }),
    ...(configFile && { configFile }),
    ...(edgeCases && { edgeCases }),
    ...(blindSpots && { blindSpots }),
  };
  const interrupted = allResults.some(({ conclusion }) => conclusion === 'interrupted');
  return finalizeResults(merged, interrupted);
}

function mergeCoverage(allResults: Results[]): Coverage | undefined {
  const coverages = allResults.flatMap(({ coverage }) => coverage ?? []);
  if (coverages.length === 0) return undefined;
  const minimums = coverages.flatMap(({ minimum }) => minimum ?? []);
  return summarizeCoverage(
    coverages.flatMap(({ operations }) => operations),
    coverages.flatMap(({ undocumented }) => undocumented),
    minimums.length > 0 ? Math.max(...minimums) : undefined,
  );
}

/** A whole run that missed its own minimum has failed, however much the others cover. */
function mergeCoverageGates(files: ResultsFile[], coverage: Coverage | undefined): Gate[] {
  const overallGate = coverage && evaluateCoverageGate(coverage);
  if (overallGate?.passed === false) return [overallGate];
  const failedGates = files.flatMap(({ name, results }) =>
    results.gates
      .filter((gate) => gate.name === 'coverage' && !gate.passed)
      .map((gate) => ({ ...gate, message: `in ${name}, ${gate.message}` })),
  );
  return overallGate && failedGates.length === 0 ? [overallGate] : failedGates;
}

function mergeBreakingGates(allResults: Results[]): Gate[] {
  const isBreakingGate = ({ name }: Gate): boolean => name === 'breaking-changes';
  const gatedResults = allResults.filter(({ gates }) => gates.some(isBreakingGate));
  const ownGates = distinct(gatedResults.flatMap(({ gates }) => gates.filter(isBreakingGate)));
  const comparison = mergeComparisons(gatedResults, () => false);
  if (!comparison || ownGates.every(isUncheckedGate)) return ownGates;
  const overallGate = evaluateBreakingGate(comparison);
  const hidesFailure = overallGate.passed && ownGates.some(({ passed }) => !passed);
  return hidesFailure ? ownGates : [overallGate];
}

function mergeComparisons(
  allResults: Results[],
  testExists: (id: string) => boolean,
): Comparison | undefined {
  const comparisons = allResults.flatMap(({ comparison }) => comparison ?? []);
  if (comparisons.length === 0) return undefined;
  const collect = <T>(pick: (comparison: Comparison) => T[], getKey?: (item: T) => unknown): T[] =>
    distinct(comparisons.flatMap(pick), getKey);
  const uncompared = collect((comparison) => comparison.uncompared ?? []);
  const caveat = comparisons.find((comparison) => comparison.caveat)?.caveat;
  return {
    baseline: collect(({ baseline }) => [baseline]).join(' and '),
    newFailures: collect(({ newFailures }) => newFailures),
    oldFailures: collect(({ oldFailures }) => oldFailures),
    fixed: collect(({ fixed }) => fixed),
    added: collect(({ added }) => added),
    removed: collect(({ removed }) => removed).filter(({ id }) => !testExists(id)),
    slowdowns: collect(({ slowdowns }) => slowdowns, toStepKey),
    ...mergeChangeLists(comparisons),
    ...(uncompared.length > 0 && { uncompared }),
    ...(comparisons.some(({ brokenBaseline }) => brokenBaseline) && { brokenBaseline: true }),
    ...(caveat && { caveat }),
  };
}
