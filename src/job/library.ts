import { resolve } from 'node:path';
import { runSuite } from '../engine/run-suite.js';
import type { Problem, Results, RunEvent, TestResult } from '../results/model.js';
import { conclude } from '../results/verdict.js';
import type { LoadOptions, Run, RunOptions, Suite } from './api.js';
import { secretsOf } from './finish.js';
import { load } from './load.js';

export async function loadForLibrary(options: LoadOptions): Promise<{ suite?: Suite; problems: Problem[] }> {
  const { cwd = '.', variables = process.env } = options;
  const secrets = secretsOf({ env: variables });
  const { suite, problems } = await load({ ...options, cwd: resolve(cwd), variables }, secrets);
  if (!suite) return { problems };
  const run = ({ signal, jobs, bail, retries, maxResponseSize }: RunOptions = {}): Run =>
    streaming(signal, async (stop, onEvent) => {
      const findings = await runSuite(suite, { jobs, bail, retries, maxResponseSize, secrets, signal: stop, onEvent });
      return conclude({ ...findings, problems: [...problems, ...findings.problems] }, stop.aborted);
    });
  return { suite: { warnings: problems, run }, problems };
}

function streaming(
  signal: AbortSignal | undefined,
  work: (stop: AbortSignal, onEvent: (event: RunEvent) => void) => Promise<Results>,
): Run {
  const controller = new AbortController();
  const finished: TestResult[] = [];
  let isOver = false;
  let sleepers: (() => void)[] = [];
  const wake = (): void => {
    for (const sleeper of sleepers) sleeper();
    sleepers = [];
  };
  const results = work(signal ? AbortSignal.any([signal, controller.signal]) : controller.signal, (event) => {
    if (event.type === 'test' && finished.push(event.test)) wake();
  }).finally(() => {
    isOver = true;
    wake();
  });
  return {
    results,
    async *[Symbol.asyncIterator]() {
      try {
        for (let index = 0; index < finished.length || !isOver;) {
          if (index < finished.length) yield finished[index++]!;
          else await new Promise<void>((resume) => sleepers.push(resume));
        }
      } finally {
        // Leaving the loop early cancels the run, and waits for its clean-up.
        controller.abort();
        await results;
      }
    },
  };
}
