import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { toyRun } from '../support/toy-run.js';
import { load, oneTest, saying, tasks } from './load-helpers.js';

const inPipelines = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`pipelines/${name}`, text]));
const idsOf = ({ tests }) => tests.map(({ id }) => id.replace('pipelines/', ''));

const SHOP = inPipelines({
  'all.yaml': `includes: [shop/z.yaml, shop/a.yaml]\ntags: [all]\nvars: { x: outer, y: outer }\n${tasks('{ id: last, url: "/last/{{ vars.x }}" }')}`,
  '_login.yaml': tasks('{ id: login, url: /login }'),
  'shop/z.yaml': `name: Auth\ntags: [auth]\nvars: { x: z }\nimports: [../_login.yaml]\n${tasks(
    '{ id: first, url: "/cookie/sid/{{ vars.x }}/{{ vars.y }}", needs: [login] }',
    '{ id: other, url: /other }',
  )}`,
  'shop/a.yaml': `imports: [../_login.yaml]\n${tasks(
    `{ id: second, url: "/second/{{ first.body.last }}", needs: [login], expect: { body: { cookie: sid=set } } }`,
  )}`,
});

test('included files run once and in order, and share cookies, fixtures and names', async () => {
  const result = await toyRun(SHOP);
  expect([result.faults, result.problems]).toEqual([[], []]);
  expect(result.paths).toEqual(['/login', '/cookie/sid/z/outer', '/other', '/second/outer', '/last/outer']);
  expect(result.tests.map(({ id, suite, tags }) => [id, suite, tags])).toEqual([
    ['pipelines/shop/z.yaml::login', 'Auth', []],
    ['pipelines/shop/z.yaml::first', 'Auth', ['all', 'auth']],
    ['pipelines/shop/z.yaml::other', 'Auth', ['all', 'auth']],
    ['pipelines/shop/a.yaml::second', 'pipelines/shop/a.yaml', ['all']],
    ['pipelines/all.yaml::last', 'pipelines/all.yaml', ['all']],
  ]);
  expect(result.events[0]).toEqual({ type: 'plan', files: 3, tests: 4 });
});

test.each([
  [{ paths: ['pipelines/shop/a.yaml'] }, 'first second'],
  [{ paths: ['pipelines/shop'] }, 'first other second'],
  [{ paths: ['pipelines/shop/*.yaml'], grep: 'other' }, 'other'],
  [{ paths: ['pipelines/shop/a.yaml', 'pipelines/all.yaml'] }, 'first other second last'],
  [{ paths: ['pipelines/all.yaml'] }, 'first other second last'],
  [{ tags: ['auth'] }, 'first other'],
  [{ grep: '^second$' }, 'first second'],
  [{ shard: { index: 1, count: 2 } }, 'first second'],
  [{ shard: { index: 2, count: 2 } }, 'other last'],
])('%j selects %s', async (request, expected) => {
  const { names, errors, warnings, suite } = await load(SHOP, request);
  expect([names.join(' '), errors, warnings]).toEqual([expected, [], []]);
  expect(names.length + suite.unselected.length).toBe(4);
});

test('the including file is found above a file that is outside the suite', async () => {
  const files = {
    'api/all.yaml': 'includes: [parts/a.yaml, parts/b.yaml]',
    'api/broken.yaml': 'includes: [',
    'api/parts/a.yaml': oneTest('a'),
    'api/parts/b.yaml': tasks('{ id: b, url: /, after: [a] }'),
  };
  expect(await load(files, { paths: ['api/parts/b.yaml'] })).toMatchObject({ names: ['a', 'b'], errors: [] });
});

test('set-up, clean-up, retries, failures and snapshots work across the files', async () => {
  const files = inPipelines({
    'all.yaml': `includes: [in/a.yaml, in/b.yaml]\nsetup: up()\nteardown: down()\n${tasks('{ id: up, url: /up }', '{ id: down, url: /down }')}`,
    'in/a.yaml': tasks('{ id: flaky, url: /after/2/k }', '{ id: bad, url: /status/500 }'),
    'in/b.yaml': tasks(
      '{ id: skipped, url: /no, needs: [bad] }',
      '{ id: still, url: "/{{ up.status }}", after: [bad], expect: { snapshot: still.json } }',
    ),
  });
  const result = await toyRun(files, { retries: 1, updateSnapshots: true });
  expect(result.statuses).toMatchObject({ flaky: 'passed', bad: 'failed', skipped: 'skipped', still: 'passed' });
  expect([idsOf(result)[0], idsOf(result).at(-1)]).toEqual(['all.yaml::(setup)', 'all.yaml::(teardown)']);
  expect(existsSync(join(result.cwd, 'pipelines/in/still.json'))).toBe(true);
  expect(result.shapes.map(({ test }) => test)).toContain('pipelines/in/b.yaml::still');
});

test("a request is validated against its own file's description, or else the including file's", async () => {
  const describing = (status) =>
    `openapi: 3.0.0\ninfo: { title: t, version: '1' }\npaths: { /x: { get: { responses: { '${status}': { description: d } } } } }`;
  const request = (id) => tasks(`{ id: ${id}, url: /x }`);
  const files = inPipelines({
    'all.yaml': 'includes: [a.yaml, b.yaml, c.yaml]\nopenapi: _404.yaml',
    '_200.yaml': describing(200),
    '_404.yaml': describing(404),
    'a.yaml': `openapi: _200.yaml\n${request('own')}`,
    'b.yaml': `${request('inherited')}  - { id: caller, pipeline: own() }`,
    'c.yaml': `openapi: false\n${request('none')}`,
  });
  const { statuses } = await toyRun(files);
  expect(statuses).toEqual({ own: 'passed', inherited: 'failed', caller: 'passed', none: 'passed' });
});

describe('a file that two of them import', () => {
  const files = (outer, second) =>
    inPipelines({
      'all.yaml': `includes: [a.yaml, b.yaml]\nvars: { user: ada }\n${outer}`,
      '_login.yaml': tasks('{ id: login, url: "/{{ vars.user }}" }'),
      'a.yaml': `imports: [_login.yaml]\n${tasks('{ id: a, pipeline: login() }')}`,
      'b.yaml': `imports: [_login.yaml]\n${second}\n${tasks('{ id: b, pipeline: login() }')}`,
    });

  test.each([
    ['vars: { user: grace }', saying('get vars.user from pipelines/a.yaml')],
    ['defaults: { headers: { A: b } }', saying('get their "defaults" from pipelines/a.yaml')],
    ['vars: { unread: 1 }', []],
  ])('with %s in the second', async (second, warnings) => {
    expect(await load(files('', second))).toMatchObject({ errors: [], warnings });
    expect(await load(files('imports: [_login.yaml]', second))).toMatchObject({ errors: [], warnings: [] });
  });
});

test.each([
  [{ 'a.yaml': `setup: a()\n${oneTest()}` }, 'a.yaml:1 «setup» an included file cannot have "setup"'],
  [{ 'a.yaml': `teardown: sleep(0)\n${oneTest()}` }, 'cannot have "teardown"; move it to pipelines/all.yaml'],
  [{ 'a.yaml': `parallel: true\n${oneTest()}` }, 'cannot have "parallel"'],
  [{ 'a.yaml': 'includes: [c.yaml]', 'c.yaml': oneTest('c') }, 'cannot be nested'],
  [{ 'a.yaml': 'name: empty' }, 'a.yaml:1 «name: empty» this file has no tasks'],
  [{ 'a.yaml': oneTest('b') }, 'b.yaml:2 «b» the id "b" is already used at pipelines/a.yaml:2'],
  [{ 'all.yaml': 'includes: [a.yaml, b.yaml, ./a.yaml]' }, '«./a.yaml» ./a.yaml is already included at'],
  [{ 'more.yaml': 'includes: [a.yaml]' }, 'more.yaml:1 «a.yaml» a.yaml is already included at pipelines/all.yaml:1'],
  [{ 'b.yaml': `imports: [a.yaml]\n${oneTest('b')}` }, 'so it cannot be imported too'],
  [{ '0.yaml': `imports: [a.yaml]\n${oneTest('c')}` }, 'so it cannot be imported too'],
  [{ 'c.yaml': `imports: [all.yaml]\n${oneTest('c')}` }, 'has "includes", so it cannot be imported'],
  [{ 'all.yaml': 'includes: [a.yaml, b.yaml, all.yaml]' }, 'a file cannot include itself'],
  [{ 'all.yaml': 'includes: [a.yaml, b.yaml, c.yaml]' }, 'pipelines/c.yaml does not exist'],
  [{ 'all.yaml': 'includes: [a.yaml, b.yaml, "*.yaml"]' }, 'takes no folder or glob'],
  [{ 'all.yaml': 'includes: [a.yaml, b.yaml, .]' }, 'takes no folder or glob'],
  [{ 'all.yaml': 'includes: [a.yaml, b.yaml]\nnmae: x' }, 'did you mean "name"'],
  [{ 'all.yaml': 'includes: [a.yaml, b.yaml' }, 'all.yaml:1'],
  [{ 'c.yaml': 'includes: []' }, 'this file has no tasks'],
])('%j is refused with one error', async (changes, message) => {
  const files = { 'all.yaml': 'includes: [a.yaml, b.yaml]', 'a.yaml': oneTest(), ...changes };
  const { errors } = await load(inPipelines({ 'b.yaml': tasks('{ id: b, url: /, after: [a] }'), ...files }));
  expect(errors.filter((error) => !changes['a.yaml'] || !error.includes('unknown task'))).toEqual(saying(message));
});

test('files that include each other do not drop out of the run', async () => {
  const files = { 'a.yaml': 'includes: [b.yaml]', 'b.yaml': 'includes: [a.yaml]', 'c.yaml': oneTest() };
  expect((await load(inPipelines(files))).errors).toEqual(saying('include each other', 'include each other'));
});

test('a body with a key "includes" stays data', async () => {
  const files = { 'a.yaml': tasks('{ id: a, url: /, method: post, body_file: b.yaml }'), 'b.yaml': 'includes: [tax]' };
  expect(await load(inPipelines(files))).toMatchObject({ names: ['a'], errors: [], warnings: [] });
});

test('200 files run a chain of 2,000 tests', async () => {
  const names = Array.from({ length: 200 }, (_, file) => `${file}.yaml`);
  const link = (n) => `{ id: t${n}, pipeline: assert(vars.ok), after: [${n > 0 ? `t${n - 1}` : ''}] }`;
  const parts = names.map((name, file) => [name, tasks(...Array.from({ length: 10 }, (_, n) => link(file * 10 + n)))]);
  const files = inPipelines({ ...Object.fromEntries(parts), 'all.yaml': `vars: { ok: true }\nincludes: [${names}]` });
  const { tests, faults } = await toyRun(files, { paths: ['pipelines/199.yaml'] });
  expect([faults, tests.length, tests.at(-1).id]).toEqual([[], 2000, 'pipelines/199.yaml::t1999']);
});
