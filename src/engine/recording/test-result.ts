import { preview } from '../../language/preview.js';
import { locate } from '../../language/source.js';
import type { ValueMap } from '../../language/value.js';
import type { TestResult } from '../../results/model.js';
import { getEntryId, getFileOf } from '../../suite/included-files.js';
import type { EntryPoint, SuiteFile, Test } from '../../suite/model.js';
import type { TestState } from '../test-state.js';
import { roundTime } from './round-time.js';

const MAX_PARAMETER_LENGTH = 500;

type TestVerdict = Pick<TestResult, 'status' | 'skipReason'>;

interface TestResultInit {
  entry: EntryPoint | Test;
  role: TestResult['role'];
  skipReason?: string;
}

/** The result of an entry that has not run yet, and so counts as skipped. */
export function createTestResult(
  { entry, role, skipReason }: TestResultInit,
  file: SuiteFile,
  start: number,
): TestResult {
  const { task } = entry;
  const test = 'id' in entry ? entry : undefined;
  return {
    id: test?.id ?? getEntryId(task, file),
    name: test?.name ?? task.name,
    description: task.description,
    suite: getFileOf(task, file).name,
    role,
    location: locate(task.span),
    tags: [...(test?.tags ?? [])],
    parameters: test?.row && formatParameters(test.row),
    status: 'skipped',
    skipReason,
    start: roundTime(start),
    duration: 0,
    steps: [],
  };
}

function formatParameters(row: ValueMap): Record<string, string> {
  const entries = Object.entries(row).map(([name, value]): [string, string] => {
    const isShortText = typeof value === 'string' && value.length < MAX_PARAMETER_LENGTH;
    return [name, isShortText ? value : preview(value, MAX_PARAMETER_LENGTH)];
  });
  return Object.fromEntries(entries);
}

export function decideVerdict(test: TestState, role: TestResult['role']): TestVerdict {
  if (test.steps.some(({ status }) => status === 'failed')) {
    return { status: 'failed', skipReason: undefined };
  }
  let { skipReason } = test;
  if (hasDoneNothing(test, role)) skipReason ??= test.guards.skipReason ?? test.lastStepSkipReason;
  return { status: skipReason === undefined ? 'passed' : 'skipped', skipReason };
}

function hasDoneNothing({ steps, guards }: TestState, role: TestResult['role']): boolean {
  if (role === 'test') {
    return steps.every((step) => step.cleanup || step.task === 'sleep' || guards.isUnchecked(step));
  }
  return role === 'fixture' && steps.length === 0;
}
