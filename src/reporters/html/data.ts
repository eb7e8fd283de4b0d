import type { Comparison, Results, StepResult, TestResult } from '../../results/model.js';
import { isCounted, isFlaky } from '../../results/verdict.js';
import { findFailures, formatSimilarSteps } from '../failures.js';
import type { DataRecord, RunRecord, TestChange, TestRecord } from './data-model.js';

/** One `<script>` element that holds a JSON list of records. */
interface DataBlock {
  type: 'application/json' | 'application/gzip';
  text: string;
}

const RECORDS_PER_BLOCK = 250;

/** Later blocks are compressed, so that a large run's steps are never all in memory as text. */
const MAX_UNCOMPRESSED_LENGTH = 2_000_000;

/** The tests for the page's script, which reads them back in browser/load-tests.ts. */
export function buildDataBlocks({ tests, comparison }: Results): DataBlock[] {
  const blocks: DataBlock[] = [];
  let records: DataRecord[] = [];
  let totalLength = 0;

  function flush(): void {
    const json = JSON.stringify(records);
    totalLength += json.length;
    blocks.push(totalLength > MAX_UNCOMPRESSED_LENGTH ? toGzipBlock(json) : toJsonBlock(json));
    records = [];
  }

  for (const record of generateRecords(tests, indexChanges(comparison))) {
    records.push(record);
    if (records.length === RECORDS_PER_BLOCK) flush();
  }
  flush();
  return blocks;
}

/** By test id. An added test that fails is a new failure, so the later lists win. */
function indexChanges(comparison: Comparison | undefined): Map<string, TestChange> {
  const changes = new Map<string, TestChange>();
  for (const id of comparison?.added ?? []) changes.set(id, 'added');
  for (const id of comparison?.fixed ?? []) changes.set(id, 'fixed');
  for (const id of comparison?.oldFailures ?? []) changes.set(id, 'old-failure');
  for (const id of comparison?.newFailures ?? []) changes.set(id, 'new-failure');
  return changes;
}

function* generateRecords(
  tests: TestResult[],
  changes: Map<string, TestChange>,
): Generator<DataRecord> {
  for (const test of tests) {
    const { steps: lastSteps, earlierRuns = [], ...fields } = test;
    const stepsByRun = [...earlierRuns.map((run) => run.steps), lastSteps];
    const record: TestRecord = {
      state: isFlaky(test) ? 'flaky' : test.status,
      counted: isCounted(test),
      change: getChange(test, changes),
      runs: stepsByRun.map((steps) => toRunRecord(test, steps)),
      ...fields,
    };
    yield record;
    for (const steps of stepsByRun) yield* steps;
  }
}

/** Merged shards can each have a set-up with this id, of which only one failed. */
function getChange(test: TestResult, changes: Map<string, TestChange>): TestChange | undefined {
  const change = changes.get(test.id);
  const isFailure = change === 'new-failure' || change === 'old-failure';
  return isFailure === (test.status === 'failed') ? change : undefined;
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
