// What data.ts embeds in the page and browser/load-tests.ts reads back. It holds only types, so both can import it.
import type { StepResult, TestResult } from '../../results/model.js';

/** The page holds one flat list: each test, followed by the steps of its runs. */
export type DataRecord = TestRecord | StepResult;

export type DisplayStatus = TestResult['status'] | 'flaky';

/** How a test differs from the baseline's. */
export type TestChange = 'new-failure' | 'old-failure' | 'fixed' | 'added';

/** A test without its steps. */
export interface TestRecord extends Omit<TestResult, 'steps' | 'earlierRuns'> {
  state: DisplayStatus;
  /** False for set-up, clean-up and fixtures that did not fail. */
  counted: boolean;
  change?: TestChange;
  /** Oldest first, and never empty. */
  runs: RunRecord[];
}

export interface RunRecord {
  stepCount: number;
  failures: FailureRecord[];
}

export interface FailureRecord {
  stepId: number;
  /** Names the other steps that failed in the same way. */
  similarStepsNote?: string;
}
