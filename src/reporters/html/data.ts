import type { Results, StepResult, TestResult } from '../../results/model.js';
import { isCounted, isFlaky } from '../../results/verdict.js';
import { alikeLine, failuresOf } from '../failures.js';

/** The text of one `<script>` element that holds a JSON list of records. */
interface DataBlock {
  type: 'application/json' | 'application/gzip';
  text: string;
}

const RECORDS_A_BLOCK = 250;

/** Beyond this many characters, blocks are compressed, so that a large run's steps never stand in memory as text. */
const PLAIN_LIMIT = 2_000_000;

/** The tests for the page's script, which reads them back in reports/templates/html/data.js. */
export function dataBlocks({ tests }: Results): DataBlock[] {
  const blocks: DataBlock[] = [];
  let records: object[] = [];
  let size = 0;
  const flush = (): void => {
    const json = JSON.stringify(records);
    size += json.length;
    blocks.push(size > PLAIN_LIMIT ? compressed(json) : plain(json));
    records = [];
  };
  const add = (record: object): void => {
    if (records.push(record) === RECORDS_A_BLOCK) flush();
  };
  for (const test of tests) {
    const runs = [...(test.earlierRuns ?? []).map(({ steps }) => steps), test.steps];
    add(headOf(test, runs));
    for (const steps of runs) steps.forEach(add);
  }
  flush();
  return blocks;
}

/** A test without its steps, which follow it as records of their own. */
function headOf(test: TestResult, runs: StepResult[][]): object {
  return {
    ...test,
    steps: undefined,
    earlierRuns: undefined,
    state: isFlaky(test) ? 'flaky' : test.status,
    counted: isCounted(test),
    runs: runs.map((steps) => ({
      length: steps.length,
      failures: failuresOf(test, steps).map((failure) => ({ id: failure.step.id, alike: alikeLine(failure) })),
    })),
  };
}

// With no `<`, nothing can end the element or open a comment in it.
const plain = (json: string): DataBlock => ({ type: 'application/json', text: json.replaceAll('<', '\\u003c') });

function compressed(json: string): DataBlock {
  const { gzipSync } = process.getBuiltinModule('node:zlib');
  return { type: 'application/gzip', text: gzipSync(json, { level: 1 }).toString('base64') };
}
