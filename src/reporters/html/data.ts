import type { Results, StepResult, TestResult } from '../../results/model.js';
import { isCounted, isFlaky } from '../../results/verdict.js';
import { findFailures, formatSimilarSteps } from '../failures.js';
import type { DataRecord, RunRecord, TestRecord } from './data-model.js';

/** One `<script>` element that holds a JSON list of records. */
interface DataBlock {
  type: 'application/json' | 'application/gzip';
  text: string;
}

const RECORDS_PER_BLOCK = 250;

/** Later blocks are compressed, so that a large run's steps are never all in memory as text. */
const MAX_UNCOMPRESSED_LENGTH = 2_000_000;

/** The tests for the page's script, which reads them back in browser/load-tests.ts. */
export function buildDataBlocks({ tests }: Results): DataBlock[] {
  const blocks: DataBlock[] = [];
  let records: DataRecord[] = [];
  let totalLength = 0;

  function flush(): void {
    const json = JSON.stringify(records);
    totalLength += json.length;
    blocks.push(totalLength > MAX_UNCOMPRESSED_LENGTH ? toGzipBlock(json) : toJsonBlock(json));
    records = [];
  }

  for (const record of generateRecords(tests)) {
    records.push(record);
    if (records.length === RECORDS_PER_BLOCK) flush();
  }
  flush();
  return blocks;
}

function* generateRecords(tests: TestResult[]): Generator<DataRecord> {
  for (const test of tests) {
    const { steps: lastSteps, earlierRuns = [], ...fields } = test;
    const stepsByRun = [...earlierRuns.map((run) => run.steps), lastSteps];
    const record: TestRecord = {
      state: isFlaky(test) ? 'flaky' : test.status,
      counted: isCounted(test),
      runs: stepsByRun.map((steps) => toRunRecord(test, steps)),
      ...fields,
    };
    yield record;
    for (const steps of stepsByRun) yield* steps;
  }
}

function toRunRecord(test: TestResult, steps: StepResult[]): RunRecord {
  const failures = findFailures(test, steps).map((failure) => ({
    stepId: failure.step.id,
    similarStepsNote: formatSimilarSteps(failure),
  }));
  return { stepCount: steps.length, failures };
}

/** With no `<`, nothing can end the element or open a comment in it. */
export function toScriptJson(json: string): string {
  return json.replaceAll('<', '\\u003c');
}

function toJsonBlock(json: string): DataBlock {
  return { type: 'application/json', text: toScriptJson(json) };
}

function toGzipBlock(json: string): DataBlock {
  const { gzipSync } = process.getBuiltinModule('node:zlib');
  return { type: 'application/gzip', text: gzipSync(json, { level: 1 }).toString('base64') };
}
