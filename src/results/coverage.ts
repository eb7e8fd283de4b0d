import { pluralize } from '../language/preview.js';
import { groupBy, type NonEmptyArray } from './grouping.js';
import type { Coverage, Gate, OperationCoverage, Problem } from './model.js';

const ONLY_ERRORS_WARNING = 'the minimum coverage is met only by counting';
const MAX_OPERATIONS_NAMED = 3;

/** An operation that is listed several times, as by several shards, is counted once. */
export function summarizeCoverage(
  operations: OperationCoverage[],
  undocumented: string[],
  minimum?: number,
): Coverage {
  const groups = groupBy(operations, ({ source, method, path }) => `${source}\0${method}\0${path}`);
  const merged = Array.from(groups.values(), mergeOperations);
  // Rounded down, so that 100 means all and the figure never reaches a minimum that the run missed.
  const perMille = Math.floor((countCalled(merged) * 1000) / Math.max(merged.length, 1));
  return {
    percent: perMille / 10,
    ...(minimum !== undefined && { minimum }),
    operations: merged,
    undocumented: [...new Set(undocumented)].sort(),
  };
}

/** `66.6% (2 of 3 operations)` */
export function describeCoverage({ percent, operations }: Coverage): string {
  const total = pluralize(operations.length, 'operation');
  return `${percent}% (${countCalled(operations)} of ${total})`;
}

/** `66.6% (2 of 3 operations), 1 of them with only errors` */
export function describeCoverageWithErrors(coverage: Coverage): string {
  const { length } = listOnlyErrors(coverage);
  const errors = length > 0 ? `, ${length} of them with only errors` : '';
  return describeCoverage(coverage) + errors;
}

/** The operations that were called, but never answered with a success or a redirect. */
export function listOnlyErrors({ operations }: Coverage): OperationCoverage[] {
  return operations.filter(({ onlyErrors }) => onlyErrors !== undefined);
}

export function evaluateCoverageGate(coverage: Coverage): Gate | undefined {
  const { minimum, operations } = coverage;
  if (minimum === undefined) return undefined;
  const exactPercent = (countCalled(operations) * 100) / Math.max(operations.length, 1);
  const passed = exactPercent >= minimum;
  const verdict = `${passed ? 'which meets' : 'below'} the minimum of ${minimum}%`;
  const message = `coverage is ${describeCoverage(coverage)}, ${verdict}`;
  return { name: 'coverage', passed, message };
}

/** Warns if the minimum would be missed without the operations that gave only errors. */
export function findCoverageWarning(coverage: Coverage): Problem | undefined {
  const { minimum, operations } = coverage;
  if (minimum === undefined || !evaluateCoverageGate(coverage)?.passed) return undefined;
  const failing = listOnlyErrors(coverage);
  const workingCount = countCalled(operations) - failing.length;
  const total = Math.max(operations.length, 1);
  if ((workingCount * 100) / total >= minimum) return undefined;

  const examples = failing
    .slice(0, MAX_OPERATIONS_NAMED)
    .map(({ method, path, onlyErrors = [] }) => `${method} ${path} → ${onlyErrors.join(', ')}`);
  if (failing.length > examples.length) examples.push(`${failing.length - examples.length} more`);
  const percent = Math.floor((workingCount * 1000) / total) / 10;
  const message =
    `${ONLY_ERRORS_WARNING} ${pluralize(failing.length, 'operation')} that answered nothing but ` +
    `errors (${examples.join('; ')}); add a call that succeeds for each, or set min-coverage ` +
    `to ${percent}, which the others reach`;
  return { severity: 'warning', code: 'nothing-checked', message };
}

/** Judges the warning anew. One that failed a strict run stays, as that run's failed gate would. */
export function updateCoverageWarning(problems: Problem[], coverage?: Coverage): Problem[] {
  const kept = problems.filter(
    ({ strict, message }) => strict || !message.startsWith(ONLY_ERRORS_WARNING),
  );
  const warning = coverage && findCoverageWarning(coverage);
  const isNew = warning && !kept.some(({ message }) => message === warning.message);
  return isNew ? [...kept, warning] : kept;
}

function countCalled(operations: readonly OperationCoverage[]): number {
  return operations.filter(({ calls }) => calls > 0).length;
}

function mergeOperations(duplicates: NonEmptyArray<OperationCoverage>): OperationCoverage {
  const statuses = duplicates.flatMap((operation) => operation.statuses);
  const byStatus = groupBy(statuses, ({ status }) => status);
  const { source, method, path } = duplicates[0];
  const called = duplicates.filter(({ calls }) => calls > 0);
  const hasOnlyErrors = called.length > 0 && called.every(({ onlyErrors }) => onlyErrors);
  const errorStatuses = new Set(called.flatMap(({ onlyErrors = [] }) => onlyErrors));
  const undocumented = new Set(
    called.flatMap(({ undocumentedStatuses = [] }) => undocumentedStatuses),
  );
  return {
    source,
    method,
    path,
    calls: duplicates.reduce((sum, { calls }) => sum + calls, 0),
    statuses: Array.from(byStatus, ([status, group]) => ({
      status,
      seen: group.some(({ seen }) => seen),
    })),
    ...(hasOnlyErrors && { onlyErrors: [...errorStatuses].sort((a, b) => a - b) }),
    ...(undocumented.size > 0 && { undocumentedStatuses: [...undocumented].sort((a, b) => a - b) }),
  };
}
