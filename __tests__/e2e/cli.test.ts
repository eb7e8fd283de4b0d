import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, launch, repository } from '../support/bundle.js';
import { folderWith } from '../support/folders.js';
import { toyApi, until } from '../support/toy-api.js';

const api = await toyApi();
const project = (tasks, more = {}) =>
  folderWith({ 'pipelines/a.yaml': `defaults: { base_url: '${api.url}' }\n${tasks}`, ...more });
const PASSING = 'tasks: [{ id: a, url: /a }]';
const stored = (cwd, folder = 'pipeproof-report') =>
  JSON.parse(readFileSync(join(cwd, folder, 'results.json'), 'utf8'));

describe('usage', () => {
  test.each(['run', 'check', 'compile', 'init', 'learn', 'report', 'demo'])(
    '%s --help shows flags and an example',
    async (command) => {
      const { code, stdout } = await cli([command, '--help'], { cwd: folderWith() });
      expect(code).toBe(0);
      expect(stdout).toMatch(new RegExp(`^Usage: pipeproof ${command}[^]*\n  --\\w[^]*\n  pipeproof ${command}`));
    },
  );

  test('--version is that of the package', async () => {
    const { version } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'));
    expect((await cli(['--version'], { cwd: folderWith() })).stdout).toBe(`${version}\n`);
  });

  test.each([
    [[], 'Usage: pipeproof COMMAND'],
    [['rnu'], 'did you mean "run"?'],
    [['run', '--base-ulr', 'x'], 'did you mean "--base-url"?'],
    [['run', '--base-url'], '--base-url needs a value'],
    [['run', '--tags', '--bail'], '--tags needs a value'],
    [['run', '--tags', ''], '--tags: expected a value'],
    [['run', '--base-url', 'localhost:3000'], 'starts with http://'],
    [['run', '--jobs', '0'], 'at least 1'],
    [['run', '--shard', '3/2'], 'such as 2/4'],
    [['run', '--reporters', 'junti'], 'did you mean "junit"?'],
    [['run', '--min-coverage', '50'], 'needs an OpenAPI document'],
    [['run', '--fail-on-breaking'], 'needs a baseline'],
    [['run', '--baseline', 'none.json'], 'none.json does not exist'],
    [['run', 'pipelnes'], 'did you mean "pipelines"?'],
    [['report'], 'needs the folders'],
  ])('%j exits 2 and sends nothing', async (args, message) => {
    const sent = api.paths.length;
    const { code, output } = await cli(args, { cwd: project(PASSING) });
    expect(output).toContain(message);
    expect(output).not.toMatch(/^\s+at /m);
    expect([code, api.paths.length]).toEqual([2, sent]);
  });
});

describe('commands', () => {
  test('demo passes, and writes the four reports', async () => {
    const cwd = folderWith();
    const { code, output } = await cli(['demo'], { cwd });
    expect(output).toMatch(/PASSED \d\d passed, 0 failed/);
    expect(code).toBe(0);
    expect(readdirSync(join(cwd, 'pipeproof-report'))).toEqual([
      'index.html',
      'junit.xml',
      'results.json',
      'summary.md',
    ]);
    const { tests, problems } = stored(cwd);
    const examples = readdirSync(join(repository, 'examples')).filter((name) => !/^_|^pipeproof/.test(name));
    const included = ['_visit/sign-in.yaml', '_visit/profile.yaml'];
    const withTests = examples.flatMap((name) => (name === 'includes.yaml' ? included : name));
    expect(new Set(tests.filter(({ role }) => role === 'test').map(({ location }) => location.file))).toEqual(
      new Set(withTests.map((name) => `examples/${name}`)),
    );
    expect(problems).toEqual([]);
  });

  test('check sends nothing and writes nothing', async () => {
    const [cwd, sent] = [project(PASSING), api.paths.length];
    expect(await cli(['check'], { cwd })).toMatchObject({ code: 0, stdout: 'OK 1 test in 1 file\n' });
    expect([api.paths.length, readdirSync(cwd)]).toEqual([sent, ['pipelines']]);
    expect((await cli(['check'], { cwd: project('tasks: [{ id: a, uri: /a }]') })).code).toBe(2);
  });

  test('compile prints the rendered files and the order, with secrets masked', async () => {
    const tasks = `tasks:\n  - { id: b, url: '/{{ a.status }}/{{ secrets.KEY }}/[[ env.KEY ]]' }\n  - { id: a, url: '/[[ 1 + 1 ]]' }`;
    const cwd = folderWith({ 'pipelines/a.yaml.j2': tasks });
    const { code, stdout } = await cli(['compile', '--base-url', api.url], { cwd, env: { KEY: 'very-secret' } });
    expect(stdout).toContain("{{ secrets.KEY }}/***' }\n  - { id: a, url: '/2' }");
    expect(stdout).toContain('#   1. a\n#   2. b (after a)');
    expect(code).toBe(0);
  });

  test('init writes a project that passes at once, and never overwrites', async () => {
    const cwd = folderWith();
    expect(await cli(['init', 'my tests'], { cwd })).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Next, in my tests:\n {2}1\. Run "pipeproof run"[^]*replace OWNER[^]*required/),
    });
    expect(readFileSync(join(cwd, 'my tests/.gitignore'), 'utf8')).toBe('pipeproof-report/\n.env\n');
    const { code, output } = await cli(['run'], { cwd: join(cwd, 'my tests') });
    expect(output).toContain('PASSED 3 passed');
    expect(code).toBe(0);
    const schema = /\$schema=(.*)/.exec(readFileSync(join(cwd, 'my tests/pipelines/people.yaml'), 'utf8'))[1];
    expect(existsSync(join(cwd, 'my tests/pipelines', schema))).toBe(true);

    const taken = folderWith({ 'pipeproof.yaml': 'mine' });
    expect((await cli(['init'], { cwd: taken })).stdout).toContain('kept    pipeproof.yaml');
    expect(readFileSync(join(taken, 'pipeproof.yaml'), 'utf8')).toBe('mine');
  });

  test('--verbose logs each request and response with its time', async () => {
    const { stdout } = await cli(['run', '--verbose'], { cwd: project(PASSING) });
    expect(stdout).toMatch(
      /^\d{4}-\d\d-\d\dT.* › a: passed in \d+ ms\n {2}> GET http.*\/a\n {2}< 200 in [^]*< \{"path":"\/a"/,
    );
  });

  test('report merges shards into one verdict, and a missing one fails', async () => {
    const cwd = project('tasks: [{ id: a, url: /a }, { id: b, url: /b, needs: a }, { id: c, url: /c }]');
    for (const index of [1, 2, 3]) {
      expect((await cli(['run', '--shard', `${index}/3`, '--report-dir', `shards/${index}`], { cwd })).code).toBe(0);
    }
    expect([1, 2, 3].map((index) => stored(cwd, `shards/${index}`).totals.total)).toEqual([2, 1, 0]);
    expect((await cli(['report', 'shards'], { cwd })).code).toBe(0);
    expect(stored(cwd).totals).toMatchObject({ total: 3, passed: 3 });
    await cli(['report', 'shards', '--report-dir', 'shards'], { cwd });
    expect((await cli(['report', 'shards'], { cwd })).stdout).toContain('may be their merge');
    expect(await cli(['report', 'shards/1', 'shards/2'], { cwd })).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('missing-shard'),
    });
  });

  test('report in place keeps its input, also when that is damaged', async () => {
    const cwd = project(PASSING);
    await cli(['run'], { cwd });
    await cli(['report', 'pipeproof-report', '--reporters', 'allure'], { cwd });
    expect(readdirSync(join(cwd, 'pipeproof-report'))).toEqual(['allure-results', 'results.json']);
    const newer = folderWith({ 'pipeproof-report/results.json': '{"version":2,"conclusion":"passed"}' });
    expect(await cli(['report', 'pipeproof-report'], { cwd: newer })).toMatchObject({
      code: 2,
      stdout: expect.stringContaining('newer'),
    });
    expect(stored(newer).version).toBe(2);
  });
});

describe('reports', () => {
  test('none of an earlier run is left, and other files are', async () => {
    const cwd = project(PASSING, { 'pipeproof-report/notes.txt': 'mine' });
    await cli(['run', '--reporters', 'html,junit,markdown,json,allure'], { cwd });
    await cli(['run', '--reporters', 'json', '--grep', 'nothing'], { cwd });
    expect(readdirSync(join(cwd, 'pipeproof-report'))).toEqual(['notes.txt', 'results.json']);
    expect(stored(cwd).conclusion).toBe('invalid');
  });

  test('nor after a mistyped flag', async () => {
    const cwd = project(PASSING);
    await cli(['run'], { cwd });
    await cli(['run', '--bial'], { cwd });
    expect(stored(cwd).conclusion).toBe('invalid');
  });

  test('one that cannot be written fails the run, and costs no other', async () => {
    const cwd = project(PASSING);
    mkdirSync(join(cwd, 'pipeproof-report/junit.xml/taken'), { recursive: true });
    const { code, output } = await cli(['run'], { cwd });
    expect(output).toContain('error[unwritable-report]');
    expect([code, stored(cwd).totals.passed, stored(cwd).conclusion]).toEqual([2, 1, 'invalid']);
  });

  test('the last run can be the baseline of the next', async () => {
    const cwd = project('tasks: [{ id: a, url: /a }, { id: b, url: /b }]', {
      'other.yaml': `defaults: { base_url: '${api.url}' }\n${PASSING}`,
    });
    await cli(['run'], { cwd });
    const { stdout } = await cli(['run', 'other.yaml', '--baseline', 'pipeproof-report/results.json'], { cwd });
    expect(stdout).toContain('test removed: b');
  });
});

test("an error from a plugin's timer stops the run, and costs neither clean-up nor results", async () => {
  const plugin =
    "export default { functions: { bomb: () => Number(setTimeout(() => { throw new Error('late'); })) } };";
  const tasks =
    "teardown: down()\ntasks: [{ id: a, url: /a }, { id: b, url: '/hang/{{ bomb() }}' }, { id: down, url: /down }]";
  const cwd = project(tasks, { 'pipeproof.yaml': 'plugins: [p.mjs]', 'p.mjs': plugin });
  const { code, output } = await cli(['run'], { cwd });
  expect(output).toMatch(/error\[internal\].*: late \(at p\.mjs:1\)/);
  expect([code, api.paths.at(-1), stored(cwd).totals.passed]).toEqual([1, '/down', 1]);
});

describe('signals', () => {
  async function hanging(teardown) {
    const own = await toyApi();
    const cwd = folderWith({
      'pipelines/a.yaml': `teardown: down()\ntasks: [{ id: a, url: /hang }, { id: down, url: ${teardown} }]`,
    });
    const started = launch('cli.js', ['run', '--base-url', own.url], { cwd });
    await until(() => own.paths.length > 0);
    return { ...started, cwd, paths: own.paths };
  }

  test.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('%s runs the clean-up, writes the reports and exits %i', async (signal, expected) => {
    const { child, finished, cwd, paths } = await hanging('/down');
    child.kill(signal);
    expect([(await finished).code, paths, stored(cwd).conclusion]).toEqual([
      expected,
      ['/hang', '/down'],
      'interrupted',
    ]);
  });

  test('a second one gives up a clean-up that hangs', async () => {
    const { child, finished, cwd, paths } = await hanging('/hang/too');
    child.kill('SIGINT');
    await until(() => paths.length > 1);
    await new Promise((resolve) => setTimeout(resolve, 700));
    child.kill('SIGINT');
    expect((await finished).code).toBe(130);
    expect(stored(cwd).tests.at(-1).steps[0].checks[0].message).toBe('the run was interrupted');
  });
});
