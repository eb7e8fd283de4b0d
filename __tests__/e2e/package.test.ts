import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { installed, repository } from '../support/bundle.js';
import { folderWith } from '../support/folders.js';
import { toyApi } from '../support/toy-api.js';

// Offline and with an empty cache, so an install that wanted any dependency would fail.
const env = { ...process.env, npm_config_offline: 'true', npm_config_cache: folderWith() };
const exec = async (cwd, command, ...args) => (await promisify(execFile)(command, args, { cwd, env })).stdout;

// With all of reports/, so that it is `files` in package.json that decides what is packed.
const sources = ['package.json', 'action.yml', 'LICENSE', 'README.md', 'CONTRIBUTING.md', 'docs', 'reports'];
for (const name of sources) cpSync(join(repository, name), join(installed, name), { recursive: true });

const tarball = join(installed, (await exec(installed, 'npm', 'pack', '--silent')).trim());

/** One project serves every test, because npm is slow to start. */
const cwd = folderWith({ 'package.json': '{ "type": "module" }', 'pipelines/a.yaml': 'tasks: [{ id: a, url: /a }]' });
await exec(cwd, 'npm', 'install', tarball);

const CONSUMER = `
import { LoadError, loadSuite, renderReport, type Plugin, type TestResult } from 'pipeproof';

export const plugin: Plugin = { functions: { twice: (text: string) => text + text } };

const yaml = 'tasks: [{ id: a, url: /a }, { id: b, url: /status/500 }, { id: c, url: /hang }]';
const suite = await loadSuite({ yaml, baseUrl: process.argv[2] });
const controller = new AbortController();
const run = suite.run({ signal: controller.signal });
const seen: TestResult[] = [];
for await (const test of run) if (seen.push(test) === 2) controller.abort();
const results = await run.results;
const junit: string = await renderReport(results, 'junit');
// @ts-expect-error The types are real ones.
void results.nothing;
const error = await loadSuite({ yaml: 'tasks: [{ id: a, uri: /a }]' }).catch((thrown: unknown) => thrown);
console.log(JSON.stringify([
  seen.slice(0, 2).map(({ status }) => status),
  results.conclusion,
  junit.includes('<testsuites'),
  error instanceof LoadError && error.problems[0]?.location?.column,
]));`;

test('a typed consumer compiles and runs against the packed tarball, which writes nothing to the console', async () => {
  writeFileSync(join(cwd, 'consumer.ts'), CONSUMER);
  const types = ['--typeRoots', join(repository, 'node_modules/@types'), '--types', 'node'];
  // Checking TypeScript's own lib files, and optimising a compiler that runs once, would take most of the time.
  const tsc = ['--no-opt', join(repository, 'node_modules/typescript/bin/tsc'), '--skipDefaultLibCheck'];
  const options = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
  await exec(cwd, process.execPath, ...tsc, ...options, ...types, 'consumer.ts');
  const output = await promisify(execFile)(process.execPath, ['consumer.js', (await toyApi()).url], { cwd });
  expect(output).toEqual({ stdout: '[["passed","failed"],"interrupted",true,18]\n', stderr: '' });
  expect(existsSync(join(cwd, 'node_modules/pipeproof/dist/schemas/pipeline.schema.json'))).toBe(true);
}, 120_000);

test('the package holds what its README and its manual link to, and stays small', () => {
  const root = join(cwd, 'node_modules/pipeproof');
  const pages = ['README.md', 'CONTRIBUTING.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)];
  const targets = pages.flatMap((page) => {
    const prose = readFileSync(join(root, page), 'utf8').replace(/```[^]*?```|`[^`\n]*`/g, 'code');
    return Array.from(prose.matchAll(/\]\((?!https?:)([^)#]+)/g), ([, link]) => join(dirname(page), link));
  });
  expect(targets).toContain('docs/README.md');
  expect(targets.filter((path) => !existsSync(join(root, path)))).toEqual([]);
  const besideBundle = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter(
    (path) => !path.startsWith('dist'),
  );
  const files = besideBundle.map((path) => statSync(join(root, path))).filter((entry) => entry.isFile());
  expect(files.reduce((total, { size }) => total + size, 0)).toBeLessThan(1_500_000);
});

test('the demo runs from the packed tarball', async () => {
  expect(await exec(cwd, join(cwd, 'node_modules/.bin/pipeproof'), 'demo')).toMatch(/PASSED \d+ passed, 0 failed/);
});

test("the docs' example of the library runs", async () => {
  cpSync(join(installed, 'examples/_library/run.mjs'), join(cwd, 'run.mjs'));
  expect(await exec(cwd, process.execPath, 'run.mjs', (await toyApi()).url)).toBe('passed a\n');
  expect(existsSync(join(cwd, 'junit.xml'))).toBe(true);
});

test("the README's first test gives the output that it shows, before and after learn", async () => {
  const probe = createServer();
  await once(probe.listen(0, '127.0.0.1'), 'listening');
  const readme = readFileSync(join(repository, 'README.md'), 'utf8').replaceAll('3000', probe.address().port);
  await once(probe.close(), 'close');
  const blocks = readme.slice(readme.indexOf('## A first test')).matchAll(/```\w+\n([^]*?)```/g);
  const [file, command, output, blindSpots] = Array.from(blocks, ([, text]) => text);
  writeFileSync(join(cwd, 'books.yaml'), file);
  // npx is slow to start.
  const run = (line) => exec(cwd, 'sh', '-c', line.replaceAll('npx ', 'node_modules/.bin/'));
  const withoutTimes = (text) => text.replace(/[\d.]+ m?s\b/g, 'TIME');

  const measure = `${command.trim()} --blind-spots`;
  const printed = await run(measure);
  expect(printed).toContain(blindSpots);
  expect(withoutTimes(printed.replace(`${blindSpots}\n`, ''))).toContain(withoutTimes(output));
  await run(command.replace(' run ', ' learn '));
  expect(await run(measure)).toContain('Blind spots: 100%');
}, 60_000);
