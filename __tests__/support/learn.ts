import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { learn } from '../../src/cli/learn/learn.js';
import { runJob } from '../../src/job/run-job.js';
import { folderWith } from './folders.js';

/** A folder in which to learn and run, more than once. `files` is as for `run`. */
export function createProject(files, baseUrl) {
  const cwd = folderWith(typeof files === 'string' ? { 'pipelines/test.yaml': files } : files);
  const host = { cwd, env: {}, signal: new AbortController().signal, onEvent() {} };
  const read = (path = 'pipelines/test.yaml') => readFileSync(join(cwd, path), 'utf8');
  return {
    cwd,
    read,
    readSchema: (task) => JSON.parse(read(`pipelines/_schemas/test.${task}.json`)),
    /** Path → bytes, as hex. */
    list() {
      const entries = readdirSync(cwd, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
      const paths = entries.map((entry) => join(entry.parentPath, entry.name));
      return Object.fromEntries(paths.map((path) => [relative(cwd, path), readFileSync(path, 'hex')]));
    },
    async learn({ env = {}, ...options } = {}) {
      const outcome = await learn({ baseUrl, ...options }, { ...host, env }, () => undefined);
      return { ...outcome, text: outcome.summary.join('\n') };
    },
    /** Strict, with blind spots. */
    async run({ environment, ...options } = {}) {
      const defaults = { baseUrl, strict: true, blindSpots: true, reporters: [], reportDir: folderWith() };
      const { results } = await runJob({ ...defaults, env: environment, ...options }, host);
      const checks = results.tests.flatMap(({ steps }) => steps).filter(({ status }) => status === 'failed');
      const failures = checks.flatMap((step) => step.checks.filter(({ passed }) => !passed));
      const tasks = results.blindSpots?.tasks ?? [];
      return {
        faults: [...results.problems, ...failures].map(({ message }) => message),
        score: results.blindSpots?.score,
        unchecked: tasks.flatMap(({ task, fields }) =>
          fields.filter(({ level }) => level === 'unchecked').map(({ path }) => `${task} ${path}`),
        ),
      };
    },
  };
}
