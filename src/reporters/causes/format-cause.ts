import { pluralize, truncate } from '../../language/preview.js';
import type { TestResult } from '../../results/model.js';
import { formatFailureTitle, type Failure } from '../failures.js';
import type { Cause, Occurrence, Symptom } from './model.js';

const MAX_VARIANTS = 5;
const MAX_SKIPPED_NAMES = 5;
const MAX_MESSAGE_LENGTH = 300;

/** A line of "also noticed by". Not yet escaped. */
export interface OccurrenceText {
  occurrence: Occurrence;
  title: string;
  /** Such as `and 2 more steps` and `already failing`. */
  notes: string[];
  /** Empty if they would only repeat the message that is shown in full. */
  messages: string[];
}

/** The step that is shown in full. */
export function toShownFailure({ shown }: Cause): Failure | undefined {
  const [first] = shown;
  if (!first) return undefined;
  return {
    test: first.test,
    step: first.step,
    checks: shown.map(({ check }) => check),
    similarLabels: first.similar.map(({ step }) => step.label),
    variants: shown.flatMap(formatVariants),
    notes: shown
      .flatMap(formatConsequences)
      .map((note) => `the status is wrong, ${note} failed too`),
  };
}

/** The title of the step that is shown in full. */
export function formatShownTitle(cause: Cause): string {
  const [first] = cause.shown;
  return first ? formatTitle(first) : cause.tests[0].name;
}

/** What is wrong, if it broke several tests. The title of one test says enough. */
export function formatCauseHeadline(cause: Cause): string | undefined {
  const { summaries, shown, tests } = cause;
  if (tests.length === 1) return undefined;
  const [summary] = summaries;
  if (summary === undefined)
    return shown.length > 1 ? 'the same checks fail' : 'the same check fails';
  return shown.length > 1
    ? `${summary}, and ${pluralize(shown.length - 1, 'other fault')}`
    : summary;
}

/** `4 tests failed, 1 of them already in the baseline` */
export function formatCauseReach({ tests, oldTests, age }: Cause): string {
  const count = `${pluralize(tests.length, 'test')} failed`;
  if (age === 'old' || oldTests.size === 0) return count;
  return `${count}, ${oldTests.size} of them already in the baseline`;
}

/** At most `limit` of the other checks that noticed a cause. */
export function describeOthers(cause: Cause, limit: number): OccurrenceText[] {
  const shownMessages = new Set(cause.shown.map(({ check }) => check.message));
  const testOrder = new Map(cause.tests.map((test, index) => [test, index]));
  const getRank = ({ test }: Occurrence): number => testOrder.get(test) ?? 0;
  const listed = cause.others.slice(0, limit).sort((a, b) => getRank(a) - getRank(b));
  return listed.map((occurrence) => {
    const { test, check, similar } = occurrence;
    const notes: string[] = [];
    if (similar.length > 0) notes.push(`and ${pluralize(similar.length, 'more step')}`);
    notes.push(...formatConsequences(occurrence));
    if (cause.age !== 'old' && cause.oldTests.has(test)) notes.push('already failing');
    const messages = shownMessages.has(check.message) ? [] : [getHeadline(occurrence)];
    const title = formatTitle(occurrence);
    return { occurrence, title, notes, messages: [...messages, ...formatVariants(occurrence)] };
  });
}

/** `2 tests were skipped because of it: pay, refund` */
export function formatSkipped(skipped: readonly TestResult[]): string | undefined {
  if (skipped.length === 0) return undefined;
  const names = skipped.slice(0, MAX_SKIPPED_NAMES).map(({ name }) => name);
  if (skipped.length > MAX_SKIPPED_NAMES) names.push('…');
  const count = pluralize(skipped.length, 'test was', 'tests were');
  return `${count} skipped because of it: ${names.join(', ')}`;
}

function formatTitle(symptom: Symptom): string {
  const title = formatFailureTitle(symptom);
  return symptom.test.role === 'fixture' ? `${title} (fixture)` : title;
}

/** `also lines 18, 19` */
function formatConsequences({ check, consequences }: Occurrence): string[] {
  const places = new Set<string>();
  for (const { location } of consequences.map((other) => other.check)) {
    if (!location) continue;
    const { file, line } = location;
    if (file !== check.location?.file) places.add(`${file}:${line}`);
    else if (line !== check.location.line) places.add(String(line));
  }
  if (places.size === 0) return [];
  return [`also ${places.size === 1 ? 'line' : 'lines'} ${[...places].join(', ')}`];
}

function formatVariants({ step, variants }: Occurrence): string[] {
  const lines = variants
    .slice(0, MAX_VARIANTS)
    .map(
      (variant) => (variant.step === step ? '' : `${variant.step.label}: `) + getHeadline(variant),
    );
  const omitted = variants.length - lines.length;
  return omitted > 0 ? [...lines, `and ${omitted} more with other values`] : lines;
}

function getHeadline({ check }: Symptom): string {
  const [headline = ''] = check.message.split('\n', 1);
  return truncate(headline, MAX_MESSAGE_LENGTH);
}
