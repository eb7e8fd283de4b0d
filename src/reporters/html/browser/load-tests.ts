import type { StepResult } from '../../../results/model.js';
import type { DataRecord, RunRecord, TestRecord } from '../data-model.js';
import type { ReportRun, ReportTest } from './model.js';
import { sortTests } from './test-order.js';

/** Reads what ../data.ts wrote. */
export async function loadTests(): Promise<ReportTest[]> {
  const scripts = [...document.querySelectorAll<HTMLScriptElement>('script.data')];
  const blocks = await Promise.all(scripts.map(parseDataBlock));
  return sortTests(assembleTests(blocks.flat()));
}

async function parseDataBlock({ type, text }: HTMLScriptElement): Promise<DataRecord[]> {
  const json = type === 'application/json' ? text : await gunzip(decodeBase64(text));
  return JSON.parse(json) as DataRecord[];
}

function decodeBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

function gunzip(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  const stream = new Response(bytes).body?.pipeThrough(new DecompressionStream('gzip'));
  return new Response(stream).text();
}

function assembleTests(records: DataRecord[]): ReportTest[] {
  const tests: ReportTest[] = [];
  const usedKeys = new Set<string>();
  let position = 0;
  while (position < records.length) {
    const record = records[position] as TestRecord;
    position++;

    const runs: ReportRun[] = [];
    for (const runRecord of record.runs) {
      const steps = records.slice(position, position + runRecord.stepCount) as StepResult[];
      position += runRecord.stepCount;
      runs.push(createRun(runRecord, steps));
    }
    const lastRun = runs.at(-1);
    if (!lastRun) throw new Error(`the test ${record.id} has no run`);

    // A URL cannot hold a lone surrogate.
    const id = record.id.toWellFormed();
    // Merged shards each have the set-up of a file that they share.
    const key = usedKeys.has(id) ? `${id}~${tests.length}` : id;
    usedKeys.add(key);
    tests.push({ ...record, key, runs, lastRun });
  }
  return tests;
}

function createRun(record: RunRecord, steps: StepResult[]): ReportRun {
  const stepsById = new Map(steps.map((step) => [step.id, step]));
  const failures = record.failures.flatMap(({ stepId, similarStepsNote }) => {
    const step = stepsById.get(stepId);
    return step ? [{ step, similarStepsNote }] : [];
  });
  return { steps, stepsById, failures };
}
