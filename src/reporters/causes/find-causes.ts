import { distinct, groupBy, type NonEmptyArray } from '../../results/grouping.js';
import type { Results, StepResult, TestResult } from '../../results/model.js';
import { getTestFile } from '../../results/test-ids.js';
import { describeUnmetNeed } from '../../results/unmet-need.js';
import { removeValues } from '../failures.js';
import { groupSymptoms, type DiagnosedSymptom } from './group-symptoms.js';
import { toLineKey } from './keys.js';
import type { Cause, Occurrence } from './model.js';

type SymptomGroup = NonEmptyArray<DiagnosedSymptom>;

const MAX_NAMED_ENDPOINTS = 3;
const AGE_ORDER = ['new', undefined, 'old'];

const causesByTests = new WeakMap<object, { comparison: unknown; causes: Cause[] }>();

/**
 * Why the tests failed: each cause once, new ones first. Every failed check is in exactly one. The
 * terminal, the comment and the HTML report all show this list, with the same numbers.
 */
export function findCauses(results: Results): Cause[] {
  const { tests, comparison } = results;
  const cached = causesByTests.get(results);
  if (cached && cached.comparison === comparison) return cached.causes;

  const newIds = new Set(comparison?.newFailures);
  const oldIds = new Set(comparison?.oldFailures);
  const getAge = ({ id }: TestResult): Cause['age'] => {
    if (newIds.has(id)) return 'new';
    return oldIds.has(id) ? 'old' : undefined;
  };
  const failedTests = tests
    .filter(({ status }) => status === 'failed')
    .sort((a, b) => AGE_ORDER.indexOf(getAge(a)) - AGE_ORDER.indexOf(getAge(b)));
  const drafts = groupBySteps(groupSymptoms(failedTests, tests)).map(draftCause);
  const explained = new Set(drafts.flatMap((draft) => draft.tests));
  for (const test of failedTests) {
    if (!explained.has(test)) drafts.push({ summaries: [], shown: [], others: [], tests: [test] });
  }

  const findSkipped = createSkipFinder(tests);
  const causes = drafts
    .map((draft) => ({
      ...draft,
      skipped: findSkipped(draft.tests),
      age: getAge(draft.tests[0]),
      oldTests: new Set(draft.tests.filter((test) => getAge(test) === 'old')),
    }))
    .sort((a, b) => AGE_ORDER.indexOf(a.age) - AGE_ORDER.indexOf(b.age));
  causesByTests.set(results, { comparison, causes });
  return causes;
}

/** Causes that broke exactly the same steps share a block, in which each is shown in full. */
function groupBySteps(groups: SymptomGroup[]): NonEmptyArray<SymptomGroup>[] {
  const numbers = new Map<StepResult, number>();
  const toNumber = ({ step }: DiagnosedSymptom): number => {
    const number = numbers.get(step) ?? numbers.size;
    numbers.set(step, number);
    return number;
  };
  return [...groupBy(groups, (group) => [...new Set(group.map(toNumber))].join()).values()];
}

function draftCause(
  groups: NonEmptyArray<SymptomGroup>,
): Pick<Cause, 'summaries' | 'shown' | 'others' | 'tests'> {
  const [[{ test }]] = groups;
  const shown: Occurrence[] = [];
  const others: Occurrence[] = [];
  for (const group of groups) {
    const occurrences = listOccurrences(group);
    shown.push(...occurrences.slice(0, 1));
    for (const occurrence of occurrences.slice(1)) others.push(occurrence);
  }
  const [, ...otherTests] = new Set(groups[0].map((symptom) => symptom.test));
  return {
    summaries: groups.flatMap((group) => summarize(group) ?? []),
    shown,
    others: sortByNovelty(others, shown),
    tests: [test, ...otherTests],
  };
}

/** The consequences of a status are listed on their own only if it broke a single step. */
function listOccurrences(group: SymptomGroup): Occurrence[] {
  const hasSeveralSteps = group.some(({ step }) => step !== group[0].step);
  const isFolded = ({ diagnosis }: DiagnosedSymptom): boolean =>
    hasSeveralSteps && diagnosis.isConsequence === true;
  const foldedByStep = groupBy(group.filter(isFolded), ({ step }) => step);
  const listed = group.filter((symptom) => !isFolded(symptom));
  return Array.from(groupBy(listed, toOccurrenceKey).values(), (symptoms) => ({
    ...toOccurrence(symptoms),
    consequences: symptoms.flatMap(({ step }) => foldedByStep.get(step) ?? []),
  }));
}

function toOccurrenceKey(symptom: DiagnosedSymptom): string {
  return `${symptom.test.id} ${toLineKey(symptom)}`;
}

function toOccurrence([first, ...rest]: SymptomGroup): Omit<Occurrence, 'consequences'> {
  const { test, step, check, diagnosis } = first;
  // A check can fail several times in one step, and those are not other steps.
  const similar = [...groupBy(rest, (other) => other.step).values()]
    .map(([other]) => other)
    .filter((other) => other.step !== step);
  const differing = rest.filter((other) => other.step === step || !diagnosis.ignoresValues);
  const variants = distinct([first, ...differing], (other) => other.check.message).slice(1);
  return { test, step, check, similar, variants };
}

/** So that a list which is cut short loses only what repeats a message, and then a line. */
function sortByNovelty(others: Occurrence[], shown: readonly Occurrence[]): Occurrence[] {
  const listFirsts = (getKey: (occurrence: Occurrence) => string): Occurrence[] => {
    const shownKeys = new Set(shown.map(getKey));
    const groups = [...groupBy(others, getKey)].filter(([key]) => !shownKeys.has(key));
    return groups.map(([, [first]]) => first);
  };
  const ordered = [
    ...listFirsts(({ check }) => removeValues(check.message)),
    ...listFirsts(({ check }) => `${check.location?.file}:${check.location?.line}`),
    ...listFirsts(({ check }) => check.message),
    ...others,
  ];
  return [...new Set(ordered)];
}

/** `$.id is a string in GET /people/* and GET /people` */
function summarize(group: SymptomGroup): string | undefined {
  const diagnoses = group.map(({ diagnosis }) => diagnosis);
  const [{ diagnosis: first }] = group;
  if (first.summary === undefined) return undefined;
  let { summary } = first;
  if (!first.ignoresValues && diagnoses.some((other) => other.summary !== summary)) {
    summary = summary.replace(/ is .*/, ' has wrong values');
  }
  const counterpart = diagnoses.find((other) => isRenaming(first.summary, other.summary));
  if (counterpart) summary += ` and ${counterpart.summary}`;

  const endpoints = [...new Set(diagnoses.flatMap(({ endpoint }) => endpoint ?? []))];
  if (endpoints.length === 0) return summary;
  const omitted = endpoints.length - MAX_NAMED_ENDPOINTS;
  const names = endpoints.slice(0, MAX_NAMED_ENDPOINTS).join(', ');
  return `${summary}, in ${names}${omitted > 0 ? ` and ${omitted} more` : ''}`;
}

function isRenaming(one = '', other = ''): boolean {
  const states = [one, other].map((summary) => summary.split(' ').at(-1));
  return states.includes('missing') && states.includes('unexpected');
}

/** Finds the tests that were skipped for want of some that failed, directly or by way of others. */
function createSkipFinder(
  tests: readonly TestResult[],
): (failed: readonly TestResult[]) => TestResult[] {
  const skipped = tests.filter(({ status }) => status === 'skipped');
  const skippedByReason = groupBy(skipped, ({ skipReason }) => skipReason);
  const notPassed = tests.filter(({ status }) => status !== 'passed');
  const namesakesByReason = groupBy(notPassed, describeUnmetNeed);

  function listDependants(test: TestResult): TestResult[] {
    const reason = describeUnmetNeed(test);
    const dependants = skippedByReason.get(reason) ?? [];
    // With a name of its own, it may be needed from a file that includes its file.
    if (namesakesByReason.get(reason)?.length === 1) return dependants;
    return dependants.filter(({ id }) => getTestFile(id) === getTestFile(test.id));
  }

  return (failed) => {
    const reached = new Set(failed);
    for (const test of reached) for (const other of listDependants(test)) reached.add(other);
    return [...reached].filter(({ status, role }) => status === 'skipped' && role === 'test');
  };
}
