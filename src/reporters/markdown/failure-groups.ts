import type { CheckResult, Location, Problem, Results } from '../../results/model.js';
import { isWarning } from '../../results/warnings.js';
import { findCauses } from '../causes/find-causes.js';
import { formatShownTitle, toShownFailure } from '../causes/format-cause.js';
import type { Cause } from '../causes/model.js';
import { formatFailureLines, formatProblemLines, formatProblemTitle } from '../plain-text.js';

/** An error outside any test, or the cause of failed tests. */
export interface FailureEntry {
  title: string;
  location: Location | undefined;
  checks: CheckResult[];
  /** Called only if the details are shown. */
  getLines(): string[];
  cause?: Cause;
  /** As in the terminal and the HTML report. */
  number?: number;
}

export interface FailureGroup {
  heading?: string;
  entries: FailureEntry[];
}

/** What made the run fail, in the order a reviewer needs it. */
export function groupFailures(results: Results): FailureGroup[] {
  const { problems } = results;
  const errors = problems.filter((problem) => !isWarning(problem));
  const strictWarnings = problems.filter((problem) => problem.strict);
  const entries = findCauses(results).map((cause, index) => toCauseEntry(cause, index + 1));
  const ofAge = (age: Cause['age']): FailureEntry[] =>
    entries.filter(({ cause }) => cause?.age === age);
  const newEntries = ofAge('new');
  const groups = [
    { entries: errors.map(toProblemEntry) },
    { heading: 'New failures', entries: newEntries },
    { heading: newEntries.length > 0 ? 'Other failures' : undefined, entries: ofAge(undefined) },
    { heading: 'Already failing in the baseline', entries: ofAge('old') },
    { heading: 'Warnings under strict', entries: strictWarnings.map(toProblemEntry) },
  ];
  return groups.filter((group) => group.entries.length > 0);
}

/** A report that is too long is rendered again at each lower level of detail. */
function once(format: () => string[]): () => string[] {
  let lines: string[] | undefined;
  return () => (lines ??= format());
}

function toProblemEntry(problem: Problem): FailureEntry {
  return {
    title: formatProblemTitle(problem),
    location: problem.location,
    checks: [],
    getLines: once(() => formatProblemLines(problem)),
  };
}

function toCauseEntry(cause: Cause, number: number): FailureEntry {
  const failure = toShownFailure(cause);
  const checks = failure?.checks ?? [];
  return {
    title: formatShownTitle(cause),
    location: checks[0]?.location ?? cause.tests[0].location,
    checks,
    getLines: once(() => (failure ? formatFailureLines(failure) : [])),
    cause,
    number,
  };
}
