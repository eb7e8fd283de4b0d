import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { importSources } from '../../src/cli/import/import-sources.js';
import { runJob } from '../../src/job/run-job.js';
import { folderWith } from '../support/folders.js';
import { serve } from '../support/server.js';
import * as bruno from './collections/bruno.js';
import { answerIdiom, IDIOMS } from './collections/idioms.js';
import { BROKEN_VARIANTS, startLibrary } from './collections/library-service.js';
import * as postman from './collections/postman.js';
import { answerRecorded, describeRequest } from './collections/recording.js';

const TIMEOUT = 240_000;

/** Gives its output. Neither tool looks for updates or reports its use, and no proxy is passed on. */
function runScript(script, args, cwd) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const env = { PATH: process.env.PATH, HOME: folderWith() };
  return new Promise((resolve) =>
    execFile(process.execPath, [path, ...args], { cwd, env }, (error, stdout, stderr) => resolve(stdout + stderr)),
  );
}

async function readReport(script, args, cwd) {
  const report = join(folderWith(), 'report.json');
  const output = await runScript(script, [...args, report], cwd);
  try {
    return JSON.parse(readFileSync(report, 'utf8'));
  } catch {
    throw new Error(output);
  }
}

/** Like `runBruno`, gives the names of the requests that failed, for each row of `data`. */
async function runNewman(cwd, data, extra = []) {
  const files = ['collection.json', '-e', 'environment.json', ...(data ? ['-d', data] : []), ...extra];
  const args = ['run', ...files, '-r', 'json', '--reporter-json-export'];
  const { run } = await readReport('node_modules/newman/bin/newman.js', args, cwd);
  return Array.from({ length: run.stats.iterations.total }, (_, row) => [
    ...new Set(run.failures.filter(({ cursor }) => cursor.iteration === row).map(({ source }) => source.name)),
  ]);
}

async function runBruno(cwd, data) {
  // The default sandbox is several times slower, and may not be ready for the first request.
  const options = ['--env', 'local', '--noproxy', '--sandbox', 'developer'];
  const args = ['run', ...options, ...(data ? ['--json-file-path', data] : []), '--reporter-json'];
  const iterations = await readReport('node_modules/@usebruno/cli/bin/bru.js', args, cwd);
  const hasFailed = ({ error, assertionResults, testResults, preRequestTestResults, postResponseTestResults }) =>
    Boolean(error) ||
    [...assertionResults, ...testResults, ...preRequestTestResults, ...postResponseTestResults].some(
      ({ status }) => status !== 'pass',
    );
  return iterations.map(({ results }) => results.filter(hasFailed).map(({ name }) => name));
}

async function importWhole(source) {
  const folder = folderWith();
  const summary = await importSources({ operands: [source], cwd: source, folder });
  expect(summary).toMatch(/^(\d+) of \1 requests carried over whole$/m);
  return folder;
}

async function runImported(cwd, baseUrl) {
  const host = { cwd, env: {}, signal: new AbortController().signal, onEvent: () => {} };
  const { results } = await runJob({ reporters: ['json'], env: 'local', baseUrl }, host);
  expect(results.problems.filter(({ severity }) => severity === 'error')).toEqual([]);
  return results.tests.filter(({ status }) => status !== 'passed').map(({ name }) => name);
}

const toYaml = async (folder) => expect(await runScript('collections/bru-to-yaml.cjs', [], folder)).toBe('');

const FORMATS = [
  { name: 'Postman', ...postman, runOwn: runNewman, wireArgs: ['-g', 'globals.json'] },
  { name: '.bru', ...bruno, runOwn: runBruno },
  { name: "Bruno's YAML", ...bruno, runOwn: runBruno, convert: toYaml },
];

const variants = { ...BROKEN_VARIANTS, healthy: undefined };
const services = await Promise.all(Object.values(variants).map((fault) => startLibrary(fault)));
afterAll(() => services.forEach((service) => service.close()));
const byVariant = (lists) => Object.fromEntries(Object.keys(variants).map((name, index) => [name, lists[index]]));

describe.each(FORMATS)('$name', ({ libraryFiles, wireFiles, runOwn, wireArgs, convert }) => {
  test(
    'the same requests fail in its own tool and in Pipeproof',
    async () => {
      const source = folderWith(libraryFiles(services.at(-1).url));
      await convert?.(source);
      const project = await importWhole(source);

      // The tools are slow to start, so each service is a row of one run. Variables outlive a row, which is why the
      // one variant that leaves a variable unset comes first.
      const data = join(folderWith(), 'services.json');
      writeFileSync(data, JSON.stringify(services.map(({ url }) => ({ baseUrl: url }))));
      services.forEach((service) => service.reset());
      const theirs = byVariant(await runOwn(source, data));
      const ours = [];
      for (const service of services) {
        service.reset();
        ours.push(await runImported(project, service.url));
      }

      expect(Object.keys(BROKEN_VARIANTS)).toHaveLength(10);
      expect(Object.keys(theirs).filter((name) => theirs[name].length === 0)).toEqual(['healthy']);
      expect(byVariant(ours)).toEqual(theirs);
    },
    TIMEOUT,
  );

  test(
    'both send the same URLs, headers, bodies and credentials',
    async () => {
      const recorder = await serve(answerRecorded);
      const source = folderWith(wireFiles(recorder.url));
      await convert?.(source);
      const project = await importWhole(source);

      expect(await runOwn(source, undefined, wireArgs)).toEqual([[]]);
      const theirs = await Promise.all(recorder.requests.splice(0).map(describeRequest));
      expect(await runImported(project)).toEqual([]);
      const ours = await Promise.all(recorder.requests.map(describeRequest));

      expect(theirs.length).toBeGreaterThan(30);
      expect(ours).toEqual(theirs);
    },
    TIMEOUT,
  );
});

const idiomService = await serve(answerIdiom);

test.each(IDIOMS)(
  '$tool fails the everyday checks that their table says',
  async ({ tool, createFiles, failing }) => {
    const runOwn = tool === 'Postman' ? runNewman : runBruno;
    expect(await runOwn(folderWith(createFiles(idiomService.url)))).toEqual([failing]);
  },
  TIMEOUT,
);
