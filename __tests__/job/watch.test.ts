import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SuiteInputs } from '../../src/job/watch/suite-inputs.js';
import { findWatchConflict } from '../../src/job/watch/validate-options.js';
import { Watcher } from '../../src/job/watch/watcher.js';
import { Secrets } from '../../src/results/masking/secrets.js';
import { oneTest, tasks } from '../suite/load-helpers.js';
import { folderWith } from '../support/folders.js';
import { serve } from '../support/server.js';
import { toyApi, until } from '../support/toy-api.js';

const api = await toyApi();
const running = [];
afterEach(() => Promise.all(running.splice(0).map((stop) => stop())));

/** Watches a new folder. `next` gives the next event that ends a run or a wait, with what had changed. */
function watch(files, options = {}) {
  const cwd = folderWith(files);
  const controller = new AbortController();
  const events = [];
  let changed;
  const watcher = new Watcher(
    { baseUrl: api.url, reporters: ['json'], ...options },
    {
      cwd,
      env: { PATH: process.env.PATH },
      signal: controller.signal,
      onEvent: () => undefined,
      onWatchEvent(event) {
        if (event.type === 'change') changed = event.files;
        else if (event.type !== 'waiting') events.push({ ...event, changed });
      },
    },
  );
  const finished = watcher.watch();
  const stop = () => (controller.abort(), finished);
  running.push(stop);
  async function next() {
    await until(() => events.length > 0);
    const event = events.shift();
    const { tests = [], problems = event.problems, conclusion } = event.outcome?.results ?? {};
    const ran = tests.map(({ name }) => name).join(' ');
    return { ...event, ran, conclusion, messages: problems.map(({ message }) => message).join('\n') };
  }
  /** As editors do that never leave half a file. */
  function save(path, text) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, `${path}~`), text);
    renameSync(join(cwd, `${path}~`), join(cwd, path));
  }
  const read = (path) => readFileSync(join(cwd, path), 'utf8');
  const edit = (path) => save(path, `${read(path)}\n`);
  const remove = (path) => rmSync(join(cwd, path), { recursive: true });
  return { cwd, watcher, stop, next, save, read, edit, remove };
}

test('a change reruns the files that use what was saved', async () => {
  const { next, edit } = watch({
    'pipeproof.yaml': 'vars: {}',
    '.env': 'A=1',
    'pipelines/a.yaml': `imports: [_login.yaml]\n${tasks('{ id: a, pipeline: login() }')}`,
    'pipelines/_login.yaml': tasks('{ id: login, url: /, method: post, body_file: ../body.json }'),
    'pipelines/b.yaml': tasks('{ id: b, url: /, expect: { schema: ../outer.json } }'),
    'pipelines/c.yaml': tasks('{ id: c, url: "/{{ case.n }}", cases: ../rows.csv, expect: { schema: ../outer.json } }'),
    'pipelines/d.yaml': 'includes: [e.yaml, f.yaml]',
    'pipelines/e.yaml': oneTest('e'),
    'pipelines/f.yaml': `openapi: ../openapi.yaml\n${oneTest('f')}`,
    'body.json': '{}',
    'outer.json': '{ "$ref": "inner.json" }',
    'inner.json': '{ "type": "object" }',
    'rows.csv': 'n\n1',
    'openapi.yaml': `openapi: 3.0.0\ninfo: { title: t, version: '1' }\npaths: { /f: { get: { responses: { '200': { description: d } } } } }`,
  });
  const all = 'a b c [n=1] e f';
  expect(await next()).toMatchObject({ ran: all, conclusion: 'passed', partial: undefined });
  for (const [path, ran] of [
    ['pipelines/b.yaml', 'b'],
    ['pipelines/_login.yaml', 'a'],
    ['body.json', 'a'],
    ['inner.json', 'b c [n=1]'],
    ['rows.csv', 'c [n=1]'],
    ['pipelines/f.yaml', 'e f'],
    ['openapi.yaml', 'e f'],
    ['.env', all],
    ['pipeproof.yaml', all],
  ]) {
    edit(path);
    const run = await next();
    expect([run.changed, run.ran, run.outcome.results.coverage !== undefined]).toEqual([[path], ran, ran === all]);
  }
}, 60_000);

test('it outlives load errors, follows new and deleted files, and loses no change', async () => {
  const { next, save, edit, remove } = watch({ 'pipeproof.yaml': 'pahts: []', 'api/a.yaml': oneTest() });
  expect((await next()).messages).toContain('did you mean "paths"');
  save('pipeproof.yaml', 'paths: [api]');
  expect((await next()).ran).toBe('a');
  save('api/new/b.yaml', tasks('{ id: b, url: /, expect: { schema: ../../later/b.json } }'));
  expect((await next()).messages).toBe('later/b.json does not exist');
  edit('api/a.yaml');
  expect((await next()).conclusion).toBe('invalid');
  save('later/b.json', '{ "type": "array" }');
  expect(await next()).toMatchObject({ ran: 'a b', conclusion: 'failed' });
  remove('api/new');
  expect(await next()).toMatchObject({ type: 'unaffected', changed: ['api/new/b.yaml'], stillFailing: [] });
  save('api/c.yaml', 'tasks: [');
  expect((await next()).conclusion).toBe('invalid');
  remove('api/c.yaml');
  expect(await next()).toMatchObject({ ran: 'a', conclusion: 'passed' });
}, 60_000);

test('the report of a partial run says what it leaves out, and Enter runs everything', async () => {
  const files = { 'pipelines/a.yaml': oneTest(), 'pipelines/b.yaml': tasks('{ id: b, url: /status/500 }') };
  const { next, edit, read, watcher } = watch(files, { strict: true });
  await next();
  edit('pipelines/a.yaml');
  const partial = { fileCount: 1, totalFileCount: 2, stillFailing: ['pipelines/b.yaml'] };
  expect(await next()).toMatchObject({ conclusion: 'passed', partial });
  expect(JSON.parse(read('pipeproof-report/results.json'))).toMatchObject({
    unselected: ['pipelines/b.yaml::b'],
    problems: [
      { message: expect.stringContaining('1 of 2 files for this report, and these still fail: pipelines/b.yaml') },
    ],
  });
  watcher.rerunAll();
  expect(await next()).toMatchObject({ ran: 'a b', conclusion: 'failed', partial: undefined });
  expect(JSON.parse(read('pipeproof-report/results.json')).problems).toEqual([]);
});

test('a file that --bail kept from running runs with the next change', async () => {
  const files = { 'pipelines/a.yaml': tasks('{ id: a, url: /status/500 }'), 'pipelines/b.yaml': oneTest('b') };
  const { next, save } = watch(files, { bail: true, jobs: 1 });
  await next();
  save('pipelines/a.yaml', oneTest());
  expect(await next()).toMatchObject({ ran: 'a b', conclusion: 'passed' });
});

test('its own snapshots start no run, and an edit of one does, even with a computed name', async () => {
  const { next, edit, save, read } = watch(
    {
      'pipelines/a.yaml': tasks(`{ id: a, url: /count, expect: { snapshot: '_{{ "a" }}.json' } }`),
      'pipelines/b.yaml': oneTest('b'),
    },
    { updateSnapshots: true },
  );
  await next();
  save('pipelines/b.yaml', oneTest('other'));
  expect(await next()).toMatchObject({ changed: ['pipelines/b.yaml'], ran: 'other' });
  edit('pipelines/_a.json');
  expect((await next()).ran).toBe('a');
  expect(read('pipelines/_a.json')).toContain('"calls": 2');
  save('pipelines/a.yaml', read('pipelines/a.yaml'));
  edit('pipelines/b.yaml');
  expect((await next()).changed).toEqual(['pipelines/b.yaml']);
});

test('a save during a run starts another, and stopping runs the clean-up', async () => {
  const file = (path) => `teardown: down()\n${tasks(`{ id: a, url: ${path} }`, '{ id: down, url: /down }')}`;
  const server = await serve(({ url }) => {
    if (url === '/first') session.save('pipelines/a.yaml', file('/second'));
    if (url !== '/second') return {};
    void session.stop();
  });
  const session = watch({ 'pipelines/a.yaml': file('/first') }, { baseUrl: server.url });
  expect((await session.next()).conclusion).toBe('passed');
  expect((await session.next()).conclusion).toBe('interrupted');
  expect(server.requests.map(({ url }) => url)).toEqual(['/first', '/down', '/second', '/down']);
});

test('the service stays up, and is started again after it dies, on request, and with a new command', async () => {
  const start = 'echo $$ > next; mv next pid; echo key hunter2-hunter2; exec sleep 600';
  const { next, edit, save, read, remove, stop, watcher, cwd } = watch({
    '.env': 'KEY=hunter2-hunter2',
    'pipeproof.yaml': `start: ${start}`,
    'pipelines/a.yaml': tasks('{ id: a, url: "/{{ secrets.KEY }}" }'),
    'pipelines/b.yaml': oneTest('b'),
  });
  const isAlive = (pid) => {
    try {
      return process.kill(pid, 0);
    } catch {
      return false;
    }
  };
  async function takePid() {
    await until(() => existsSync(join(cwd, 'pid')));
    const pid = Number(read('pid'));
    remove('pid');
    return pid;
  }
  await next();
  const first = await takePid();
  edit('pipelines/a.yaml');
  expect([(await next()).ran, isAlive(first)]).toEqual(['a', true]);

  process.kill(first);
  expect(await next()).toMatchObject({
    type: 'service-exit',
    problems: [{ message: expect.stringContaining('was ended by SIGTERM after the tests'), detail: 'key ***' }],
  });
  const causes = [
    () => edit('pipelines/a.yaml'),
    () => watcher.restartService(),
    () => save('pipeproof.yaml', `start: ${start}0`),
  ];
  let pid = first;
  for (const cause of causes) {
    cause();
    expect((await next()).ran).toBe('a b');
    await until(() => !isAlive(pid));
    pid = await takePid();
  }
  await stop();
  await until(() => !isAlive(pid));
}, 60_000);

test('a service that does not come up fails the run, and is tried again', async () => {
  const down = await serve((_, response) => void response.writeHead(503).end());
  const files = { 'pipeproof.yaml': `start: exit 3\nwait_on: ${down.url}`, 'pipelines/a.yaml': oneTest() };
  const { next, save } = watch(files);
  expect(await next()).toMatchObject({ conclusion: 'failed', messages: expect.stringContaining('exited with code 3') });
  save('pipeproof.yaml', `wait_on: ${api.url}`);
  expect(await next()).toMatchObject({ ran: 'a', conclusion: 'passed' });
});

test('what a .proto imports affects every file that names it', async () => {
  const call = (id) => tasks(`{ id: ${id}, type: grpc, url: '${api.url}', proto: ../s.proto, method: S/Get }`);
  const cwd = folderWith({
    's.proto': 'syntax = "proto3"; import "m.proto"; service S { rpc Get(M) returns (M); }',
    'm.proto': 'syntax = "proto3"; message M {}',
    'pipelines/a.yaml': call('a'),
    'pipelines/b.yaml': call('b'),
    'pipelines/c.yaml': oneTest('c'),
  });
  const inputs = new SuiteInputs({ baseUrl: api.url }, { cwd, env: {} });
  const { suite, problems } = await inputs.load(new Secrets());
  expect(problems).toEqual([]);
  const isAffected = inputs.createAffectedTest([join(cwd, 'm.proto')]);
  expect(suite.files.map(({ source }) => isAffected(source.path))).toEqual([true, true, false]);
});

test.each([
  [{ shard: { index: 1, count: 2 } }, '--shard'],
  [{ minCoverage: 0 }, '--min-coverage'],
  [{ baseline: 'results.json' }, '--baseline'],
  [{ failOnBreaking: true }, '--fail-on-breaking'],
  [{ edgeCases: true }, '--edge-cases'],
  [{ blindSpots: true }, '--blind-spots'],
  [{ minChecked: 50 }, '--min-checked'],
])('%j is refused', (options, flag) => {
  expect(findWatchConflict(options).message).toContain(`${flag} cannot be used with --watch`);
});
