import { runJob } from '../../src/job/run-job.js';
import { folderWith } from './folders.js';

/**
 * Runs a job from the source, in a new folder. `files` is the text of pipelines/test.yaml, or path → content.
 * `options` are those of the job; `env` and `signal` go to its host.
 */
export async function run(files, { env = {}, signal = new AbortController().signal, environment, ...options } = {}) {
  const cwd = folderWith(typeof files === 'string' ? { 'pipelines/test.yaml': files } : files);
  const events = [];
  const host = { cwd, env, signal, onEvent: (event) => events.push(event) };
  const { results, reportDir } = await runJob({ reporters: ['json'], env: environment, ...options }, host);
  const steps = results.tests.flatMap((test) => test.steps);
  const failed = steps.filter(({ status }) => status === 'failed');
  const failures = failed.flatMap(({ checks }) => checks.filter(({ passed }) => !passed));
  return {
    ...results,
    cwd,
    reportDir,
    events,
    steps,
    failures,
    /** Test name → status. */
    statuses: Object.fromEntries(results.tests.map(({ name, status }) => [name, status])),
    /** Every error and failed check, as `line: message`. Empty for a run that passed. */
    faults: [...results.problems.filter(({ severity }) => severity === 'error'), ...failures].map(
      ({ location, message }) => `${location?.line ?? '-'}: ${message}`,
    ),
  };
}

/** The text that a location underlines. */
export const marked = ({ location }) => location.text.slice(...location.mark);
