import type { CheckResult, StepResult, TestResult } from '../../results/model.js';

/** One failed check. */
export interface Symptom {
  test: TestResult;
  step: StepResult;
  check: CheckResult;
}

/** What a symptom says is wrong. Symptoms that share any key have the same cause. */
export interface Diagnosis {
  keys: string[];
  /** Such as `$.id is a string`. */
  summary?: string;
  /** Such as `GET /people/*`. */
  endpoint?: string;
  /** True if other values in the same message add nothing, as when a field changed its type. */
  ignoresValues?: boolean;
  /** True for a check that failed only because its step had the wrong status. */
  isConsequence?: boolean;
}

/** A check that failed in one test, in one or more of its steps. */
export interface Occurrence extends Symptom {
  /** The other steps. */
  similar: Symptom[];
  /** Those of them whose messages have other values, where that may matter. */
  variants: Symptom[];
  /** For a wrong status, the checks of those steps that could then not hold. */
  consequences: Symptom[];
}

/** What the reports show as one failure. */
export interface Cause {
  /** One line for each thing that is wrong. Several only if they broke exactly the same steps. */
  summaries: string[];
  /** Shown in full. They are checks of one step. Empty for a test that failed with no check. */
  shown: Occurrence[];
  /** Each other check that noticed it. Those with a message of their own come first. */
  others: Occurrence[];
  /** The tests that it failed. The first is that of `shown`. */
  tests: [TestResult, ...TestResult[]];
  /** The tests that did not run because they need one of those. */
  skipped: TestResult[];
  /** `new` if any of its tests is a new failure, and `old` if all failed in the baseline too. */
  age?: 'new' | 'old';
  /** Those of its tests that failed in the baseline too. */
  oldTests: ReadonlySet<TestResult>;
}
