import { planLearning } from '../../generate/learn/plan.js';
import { formatDiff } from '../../generate/learn/unified-diff.js';
import { writeEdits } from '../../generate/learn/write-edits.js';
import type { JobHost } from '../../job/host.js';
import { observeSuite } from '../../job/observe-suite.js';
import type { JobOptions } from '../../job/options.js';
import { escapeLogLine } from '../../reporters/plain-text.js';
import { maskText } from '../../results/masking/mask.js';
import type { Results } from '../../results/model.js';
import { summarizeLearning } from './summary.js';

export interface LearnOptions extends JobOptions {
  dryRun?: boolean;
  isLenient?: boolean;
}

export interface LearnOutcome {
  conclusion: Results['conclusion'];
  summary: string[];
  /** For a dry run. */
  diff?: Buffer;
}

/** Runs the suite, and gives schemas to the tasks that lack checks. */
export async function learn(
  { dryRun = false, isLenient = false, ...options }: LearnOptions,
  host: JobHost,
  onResults: (results: Results) => void,
): Promise<LearnOutcome> {
  const { cwd, signal } = host;
  const run = await observeSuite(options, host);
  const { blindSpots, ...results } = run.results;
  const { conclusion } = results;
  onResults(results);
  // A service that fails one test may be giving wrong answers to the others too.
  if (conclusion !== 'passed') {
    const hint = results.totals.failed > 0 ? '; fix the failed tests, or leave them out' : '';
    return { conclusion, summary: [`Nothing was written, because the run did not pass${hint}.`] };
  }

  const plan = await planLearning(run, isLenient);
  if (signal.aborted) return { conclusion: 'interrupted', summary: ['Nothing was written.'] };
  if (!dryRun) writeEdits(plan.edits, cwd);
  const lines = summarizeLearning(plan, blindSpots, { cwd, isDryRun: dryRun });
  return {
    conclusion,
    summary: lines.map((line) => escapeLogLine(maskSecrets(line))),
    diff: dryRun ? formatDiff(plan.edits, cwd) : undefined,
  };

  function maskSecrets(line: string): string {
    return run.secrets.appearIn(line) ? maskText(line, run.secrets) : line;
  }
}
