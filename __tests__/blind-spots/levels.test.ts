import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { WebSocketServer } from 'ws';
import { buildAnnotations } from '../../src/github/annotations.js';
import { mergeJob } from '../../src/job/merge-job.js';
import { render } from '../../src/reporters/markdown/render.js';
import { formatBlindSpots } from '../../src/reporters/terminal/blind-spots.js';
import { GREET_PROTO, serveGreeter } from '../protocols/support/grpc.js';
import { folderWith } from '../support/folders.js';
import { marked, run } from '../support/run.js';
import { serve } from '../support/server.js';
import { answer, generateSuite } from './generate.js';
import { compareWithTruth } from './truth.js';

const users = (length) => Array.from({ length }, (_, index) => ({ id: index + 1, name: `user ${index + 1}` }));
const routes = {
  '/pair': { a: 1, b: 'two' },
  '/users': users(3),
  '/many': users(300).map((user) => (user.id === 150 ? { ...user, rare: true } : user)),
  '/large': users(4000),
  '/empty': [],
  '/short': { ids: [1], errors: [], nicks: [null, 'a'], meta: {} },
  '/graphql': { data: { me: { id: 1, name: 'Ada' } } },
  '/token': { access_token: 'an-access-token', token_type: 'Bearer' },
  '/formats': { at: '2024-02-29T10:00:00Z', id: '0b9f1c1e-5d0a-4c57-9d1e-3f6a2b7c8d9f', mail: 'a@b.test' },
  '/map': { byMail: { 'ada@example.test': { age: 36 } }, 'hunter2-Secret': 1 },
};
let api;

beforeAll(async () => {
  api = await serve((request, response) => {
    if (request.url === '/text') return response.end('plain');
    if (request.url.startsWith('/user/'))
      return { id: Number(request.url.slice(6)), name: `name ${request.url.slice(6)}` };
    if (request.url === '/echo') return JSON.parse(request.text);
    if (request.url === '/spaced') return response.end('{\n  "a": 1,\n  "b": "\\u0078"\n}');
    if (request.url === '/events') {
      return response.setHeader('content-type', 'text/event-stream').end('data: {"n": 1, "m": 2}\n\n');
    }
    return routes[request.url.split('?')[0]] ?? answer(request);
  });
  new WebSocketServer({ server: api.server }).on('connection', (socket) => {
    socket.send('{"type": "hello", "room": "r1", "n": 5, "extra": 1}');
  });
});

async function measure(files, options = {}) {
  const results = await run(files, { baseUrl: api.url, blindSpots: true, ...options });
  const describeField = ({ path, level, someItems }) => [path, someItems ? `${level}, some items` : level];
  const tasks = results.blindSpots?.tasks ?? [];
  const levels = Object.fromEntries(
    tasks.map(({ task, fields }) => [task, Object.fromEntries(fields.map(describeField))]),
  );
  return { ...results, levels };
}

/** The levels of the task `t`, in a suite that passes. */
async function levelsOf(files, options) {
  const { faults, levels } = await measure(files, options);
  expect(faults).toEqual([]);
  return levels.t;
}

const task = (url, keys = '') => `tasks:\n  - { id: t, url: '${url}', ${keys} }\n`;
const pair = (a, b) => ({ '$.a': a, '$.b': b });

test.each([5])(
  'generated suite %i agrees with a server that gives each changed response',
  async (seed) => {
    const cwd = folderWith({ 'pipelines/test.yaml': generateSuite(seed) });
    const { claimed, found, extraRequests } = await compareWithTruth(api.url, { cwd }, { groupsUnchecked: true });
    expect([claimed, extraRequests]).toEqual([found, 0]);
  },
  30_000,
);

describe('levels', () => {
  test.each([
    ['expect: { body: { a: 1 } }', pair('value', 'unchecked')],
    ['expect: { schema: { required: [b], properties: { a: { type: number } } } }', pair('type', 'presence')],
    ['expect: { assert: [body.a == body.a] }', pair('presence', 'unchecked')],
    ['expect: { assert: [body.a <= 1, body.b != "twn"] }', pair('type', 'presence')],
    ['expect: { assert: [body.a != 2, "ends_with(body.b, \'wo\')"] }', pair('presence', 'type')],
    [
      'expect: { schema: { properties: { a: { minimum: -5, maximum: 1 }, b: { const: two } } } }',
      pair('unchecked', 'value'),
    ],
    ['extract: { unused: $.a }', pair('unchecked', 'unchecked')],
    ['expect: { assert: [len(text) > 0, body is defined] }', pair('unchecked', 'unchecked')],
  ])('%s', async (keys, levels) => {
    expect(await levelsOf(task('/pair', keys))).toEqual(levels);
  });

  test('a check of text sees the spelling that the server sent', async () => {
    const keys = `expect: { assert: ['''"a": 1'' in text'] }`;
    expect(await levelsOf(task('/spaced', keys))).toEqual(pair('value', 'unchecked'));
  });

  test('a format is not a check of the value', async () => {
    const formats = '{ at: { format: date-time }, id: { format: uuid }, mail: { format: email } }';
    const levels = await levelsOf(task('/formats', `expect: { schema: { properties: ${formats} } }`));
    expect(Object.values(levels)).not.toContain('value');
  });

  test.each([
    ['body[0].name == "user 1"', 'value, some items'],
    [`'"user 151" in jsonpath(body, "$[*].name")'`, 'value, some items'],
    [`'all(body, user => user.name == "user " ~ user.id)'`, 'value'],
  ])('in a long list, %s', async (assertion, level) => {
    const quoted = assertion.startsWith("'") ? assertion : `'${assertion}'`;
    expect((await levelsOf(task('/many', `expect: { assert: [${quoted}] }`)))['$[*].name']).toBe(level);
  });

  test('ids that only have to differ are not checked for their value', async () => {
    const keys = `expect: { assert: ['len(unique(map(body, user => user.id))) == 3'] }`;
    expect((await levelsOf(task('/users', keys)))['$[*].id']).not.toBe('value');
  });

  test('a comparison of the first item with the last checks only some', async () => {
    const keys = `expect: { assert: ['body[0].id + 2 == body[2].id', 'body[1].id is defined'] }`;
    expect((await levelsOf(task('/users', keys)))['$[*].id']).toBe('value, some items');
  });

  test('a type that allows null is checked in every item', async () => {
    const keys = `expect: { schema: { properties: { nicks: { items: { type: [string, 'null'] } } } } }`;
    expect((await levelsOf(task('/short', keys)))['$.nicks[*]']).toBe('type');
  });

  test.each([0, 200])('a schema with minItems %i reaches a field that one item has', async (minItems) => {
    const schema = `{ minItems: ${minItems}, items: { required: [id], properties: { rare: { type: boolean } } } }`;
    expect(await levelsOf(task('/many', `expect: { schema: ${schema} }`))).toEqual({
      $: minItems > 0 ? 'value' : 'unchecked',
      '$[*].id': 'presence',
      '$[*].name': 'unchecked',
      '$[*].rare': 'type',
    });
  });

  test('an answer to a changed request proves nothing, but a later assertion does', async () => {
    const pipeline = `${task('/pair', 'single: false')}
  - { id: echo, params: [x], method: post, url: /echo, json: '{{ x }}' }
  - id: both
    pipeline: 't() >> echo({a: t.body.a, b: t.body.b})'
    assert: [echo.body.a == t.body.a, t.body.b == 'two']`;
    expect(await levelsOf(pipeline)).toEqual(pair('used', 'value'));
  });

  test('any call counts, with its own expect=', async () => {
    const calls = `${task('/pair')}  - { id: all, pipeline: 't() >> t(expect={body: {b: "two"}}) >> t()' }`;
    expect(await levelsOf(calls)).toEqual(pair('unchecked', 'value'));
  });

  test.each([
    [`assert('name 25' in t.name)`, 'value', 'unchecked'],
    ['assert(t.body[24].id > 0)', 'unchecked', 'type'],
  ])('one call of many counts: %s', async (step, name, id) => {
    const ids = JSON.stringify(users(30).map((user) => user.id));
    const suite = `${task('/user/{{ n }}', 'params: [n], extract: { name: $.name }')}  - { id: u, pipeline: "[${ids}] * [t($1)] >> ${step}" }`;
    expect(await levelsOf(suite)).toEqual({ '$.id': id, '$.name': name });
  });

  test.each([
    ['body[0].name == "user 1" and all(body, user => user.id > 0)', 'type', 'value, some items'],
    ['len(body) < 9 or body[2000].name == "user 2001"', 'unchecked', 'value, some items'],
    ['all(body, user => user.id != 2001 or user.name == "user 2001")', 'presence', 'value, some items'],
    ['default(body[2000].name, "user 2001") == "user 2001"', 'unchecked', 'value, some items'],
  ])('in a list that is replayed as a sample if it can be, %s', async (assertion, id, name) => {
    const levels = await levelsOf(task('/large', `expect: { assert: ['${assertion}'] }`));
    expect([levels['$[*].id'], levels['$[*].name']]).toEqual([id, name]);
  });

  test('a condition that only the sample of a list meets checks nothing', async () => {
    const keys = `expect: { status: 200, assert: [{ when: len(body) < 9, that: 'all(body, user => user.id > 0)' }] }`;
    expect((await levelsOf(task('/large', keys)))['$[*].id']).toBe('unchecked');
  });

  test('a later test reads the rows of cases', async () => {
    const rows = `${task('/pair', 'cases: [{ n: 1 }, { n: 2 }], query: { n: "{{ case.n }}" }')}  - { id: u, pipeline: 'assert(t.body[1].a == 1)' }`;
    expect(await levelsOf(rows)).toEqual(pair('value', 'unchecked'));
  });

  test('a step that passed counts although its test failed, and the failure does not', async () => {
    const suite = `${task('/pair')}  - { id: u, pipeline: t(), assert: [t.body.a == 1, t.body.b == 'x'] }`;
    expect((await measure(suite)).levels.t).toEqual(pair('value', 'unchecked'));
  });

  test('uuid() and now() give what they gave, so that only the change makes a request differ', async () => {
    const suite = `${task('/pair')}
  - { id: u, method: post, url: '/ping/{{ uuid() }}/{{ pipeline_uuid() }}/{{ random_int() }}/{{ default(t.body.a, 0) is defined }}', multipart: { at: '{{ now() }}' } }`;
    expect(await levelsOf(suite)).toEqual(pair('unchecked', 'unchecked'));
  });

  test('a cookie that is written counts as a use, and no token is fetched again', async () => {
    const suite = `${task('/pair')}
  - id: u
    url: /ping
    headers: { Cookie: 'a={{ t.body.a }}' }
    auth: { oauth2: { token_url: /token, client_id: '{{ t.body.b }}', client_secret: a-client-secret } }`;
    const before = api.requests.length;
    expect((await levelsOf(suite))['$.a']).toBe('used');
    expect(api.requests.length - before).toBe(3);
  });

  test('a plugin is never called again, and what would need it is unknown', async () => {
    const { levels, blindSpots, cwd } = await measure({
      'pipeproof.yaml': 'plugins: [plugin.mjs]',
      'plugin.mjs': `import { appendFileSync } from 'node:fs';
        const note = () => void appendFileSync(new URL('calls', import.meta.url), '.');
        export default { functions: { good: () => (note(), true) }, rules: { fine: note } };`,
      'pipelines/test.yaml': `${task('/pair', `expect: { assert: ['good(body)', 'body.b == "two"'] }`)}
  - { id: u, url: /pair, expect: { rules: { a: { fine: true }, b: { type: string, fine: true } } } }`,
    });
    expect(levels.t).toEqual(pair('unknown', 'value'));
    expect(levels.u['$.b']).toBe('type');
    expect([blindSpots.assertions, readFileSync(join(cwd, 'calls'), 'utf8')]).toEqual([[], '...']);
  });

  test('a snapshot counts, also in the run that writes it, and is not written again', async () => {
    const suite = task('/pair', 'expect: { snapshot: { file: _pair.json, ignore: [$.b] } }');
    const { levels, cwd } = await measure(suite, { updateSnapshots: true });
    expect(levels.t['$.a']).toBe('value');
    expect(['value', 'type']).not.toContain(levels.t['$.b']);
    expect(JSON.parse(readFileSync(join(cwd, 'pipelines/_pair.json'), 'utf8')).a).toBe(1);
  });

  test('the OpenAPI document counts, and its coverage stays as it was', async () => {
    const content = { 'application/json': { schema: { properties: { a: { type: 'integer' } } } } };
    const paths = { '/{name}': { get: { responses: { 200: { content }, 201: { content } } } } };
    const files = { 'api.json': JSON.stringify({ openapi: '3.1.0', paths }), 'pipelines/test.yaml': task('/pair') };
    const { levels, blindSpots, coverage } = await measure(files, { openapi: 'api.json' });
    expect(levels.t).toEqual(pair('type', 'unchecked'));
    expect(blindSpots.tasks[0]).toMatchObject({ endpoint: 'GET /{name}', status: 'class' });
    expect(coverage.operations[0]).toMatchObject({ calls: 1, statuses: [{ seen: true }, { seen: false }] });
  });

  test('under strict, a new warning is a failure', async () => {
    const suite = task('/users', `expect: { assert: ['"x" not in jsonpath(body, "$[*].name")'] }`);
    const [lenient, strict] = [await levelsOf(suite), await levelsOf(suite, { strict: true })];
    expect([lenient['$[*].name'], strict['$[*].name']]).toEqual(['unchecked', 'type, some items']);
  });

  test('streams, and the patterns and answers of a WebSocket script', async () => {
    const { levels, faults } = await measure(`tasks:
  - { id: events, type: sse, url: /events, expect: { assert: ['body[0].data.n == 1'] } }
  - id: socket
    type: websocket
    url: /live
    messages:
      - { receive: { type: hello }, where: message.n is defined }
      - send: { join: '{{ body[0].room }}' }`);
    expect(faults).toEqual([]);
    expect(levels.events).toMatchObject({ '$[*].data.n': 'value', '$[*].data.m': 'unchecked' });
    expect(levels.socket).toEqual({
      '$[*].type': 'value',
      '$[*].room': 'used',
      '$[*].n': 'presence',
      '$[*].extra': 'unchecked',
    });
  });

  test('gRPC, whose status is a name', async () => {
    const greeter = await serveGreeter();
    const call = 'type: grpc, method: greet.Greeter/SayHello, proto: _greet.proto';
    const suite = `tasks:
  - { id: t, ${call}, message: { name: Ada }, expect: { body: { text: Hello Ada } } }
  - { id: u, ${call}, message: { name: '{{ t.body.memberId }}' }, expect: { status: any, assert: ['status != "ABORTED"'] } }`;
    const files = { 'pipelines/test.yaml': suite, 'pipelines/_greet.proto': GREET_PROTO };
    const { levels, blindSpots } = await measure(files, { baseUrl: greeter.url });
    expect(levels.t).toMatchObject({ '$.text': 'value', '$.memberId': 'used' });
    expect(blindSpots.tasks.map(({ status }) => status)).toEqual(['exact', 'unchecked']);
    expect([blindSpots.assertions, greeter.requests.length]).toEqual([[], 2]);
  });

  test('a suite of status checks scores 0, GraphQL included', async () => {
    const suite = `${task('/order', 'expect: 200')}  - { id: u, url: /graphql, graphql: { query: '{ me { id name } }' } }`;
    const { blindSpots, faults } = await measure(suite);
    expect([faults, blindSpots.score, blindSpots.tasks[0].status]).toEqual([[], 0, 'exact']);
  });

  test('no key of a map and no secret is in a path', async () => {
    const suite = task('/map', `headers: { X-Key: '{{ secrets.KEY }}' }`);
    const levels = await levelsOf(suite, { env: { KEY: 'hunter2-Secret' } });
    expect(Object.keys(levels)).toEqual(['$.byMail.*.age', "$['***']"]);
  });
});

test('lists the assertions that no change can fail, and no sound one', async () => {
  const idle = ['1 == 1', 'status < 600', 'len(names) >= 0', 'body[0].id is defined or true'];
  const sound = [
    `'admin' not in names`,
    `'admin' not in nobody.names`,
    'status != 418',
    'body[0].password is not defined',
    `'password' not in text`,
    'len(names) <= 10',
    `jsonpath(body, '$[?(@.id > 50)]') == []`,
    'other.body.b not in names',
    'headers.date != ""',
    'plain.text != ""',
    'other.type != ""',
    'len(text) < 500',
    'len(text) < 50000',
    'len(text) < 10 * 100',
    'len(other.text) > 2',
    'len(names) <= 5000',
    'len(keys(other.body)) < 20',
    'len(keys(other.body)) >= 1',
    'other.body.a is defined or other.body.b is defined',
    `not ('a' in names and 'b' in names)`,
    `not (text matches '[0-9]{16}')`,
    `jsonpath(body, '$[?@.id > 50 && @.name == "x"]') == []`,
    `jsonpath(short.body, '$.errors[?@.level == "fatal"]') == []`,
    'len(unique(short.ids)) == len(short.ids)',
  ];
  const { blindSpots, faults } = await measure(`tasks:
  - { id: nobody, url: /empty, extract: { names: '$[*].name' } }
  - { id: other, url: /pair, extract: { type: "{{ headers['content-type'] }}" } }
  - { id: plain, url: /text }
  - { id: short, url: /short, extract: { ids: '$.ids[*]' } }
  - id: t
    url: /users
    extract: { names: '$[*].name' }
    expect:
      assert:
${[...idle, ...sound].map((assertion) => `        - >-\n          ${assertion}`).join('\n')}`);
  expect(faults).toEqual([]);
  expect(blindSpots.assertions.map((location) => marked({ location }))).toEqual(idle);
});

test('lists an "or" that one value always meets', async () => {
  const { blindSpots } = await measure(task('/pair', `expect: { assert: ['status != 404 or status != 500'] }`));
  expect(blindSpots.assertions).toHaveLength(1);
});

describe('the gate', () => {
  const half = task('/pair', 'expect: { body: { a: 1 } }');
  const shared = {
    'pipelines/_pair.yaml': task('/pair'),
    'pipelines/a.yaml': 'imports: [_pair.yaml]\ntasks: [{ id: a, pipeline: t(), assert: [t.body.a == 1] }]',
    'pipelines/b.yaml': `imports: [_pair.yaml]\ntasks: [{ id: b, pipeline: t(), assert: ['t.body.b == "two"'] }]`,
  };

  async function merge(parts, options = {}) {
    const host = { cwd: folderWith(), env: {}, signal: new AbortController().signal, onEvent() {} };
    const folders = parts.map(({ reportDir }) => reportDir);
    return (await mergeJob(folders, { reporters: ['json'], ...options }, host)).results;
  }

  test.each([
    [half, 50, 'passed', '50% of response fields are checked (1 of 2), which meets the minimum of 50%'],
    [half, 51, 'failed', '50% of response fields are checked (1 of 2), below the minimum of 51%'],
    [task('/text'), 0, 'failed', 'cannot apply min-checked: no step passed with a JSON field to check'],
  ])('%#: needs no other flag', async (suite, minChecked, conclusion, message) => {
    const results = await measure(suite, { blindSpots: undefined, minChecked });
    expect([results.conclusion, results.gates[0].message]).toEqual([conclusion, message]);
  });

  test('is applied to merged shards, and fails if one was not measured', async () => {
    const runShard = (index, options) => measure(shared, { shard: { index, count: 2 }, ...options });
    const [first, second] = [await runShard(1, { minChecked: 100 }), await runShard(2, { minChecked: 100 })];
    const unmeasured = await runShard(2, { blindSpots: false });
    expect([first.conclusion, first.blindSpots.score]).toEqual(['passed', 50]);
    expect(await merge([first, second])).toMatchObject({ conclusion: 'passed', blindSpots: { score: 100 } });

    const incomplete = await merge([first, unmeasured], { minChecked: 1 });
    expect([incomplete.conclusion, incomplete.gates[0].message]).toEqual([
      'failed',
      expect.stringContaining('ran without blind-spots'),
    ]);
    const never = await merge([await measure(half, { blindSpots: false })], { minChecked: 1 });
    expect(render(never)).toContain('blind spots could not be measured');
  });
});

test.each([true, false])('names what a change adds (the baseline was measured: %s)', async (blindSpots) => {
  routes['/orders/7'] = { id: 7, total: 5, old: 1 };
  const before = await measure(task('/orders/7', 'expect: { body: { id: 7, total: 5 } }'), { blindSpots });
  routes['/orders/7'] = { id: 7, total: 5, old: 1, discount: 2, tax: 1 };
  const suite = `${task('/orders/7', 'expect: { body: { id: 7, tax: 1 } }')}  - { id: u, url: /pair }`;
  const after = await measure(suite, { baseline: join(before.reportDir, 'results.json') });
  const lines = [
    ...(blindSpots ? ['$.total of GET /orders/* is no longer checked'] : []),
    '$.discount is new in GET /orders/*, and nothing checks it',
    'the task u is new, and nothing checks $.a, $.b',
  ];
  const annotations = buildAnnotations(after);
  expect(annotations.map(({ message }) => message).sort()).toEqual(lines.toSorted());
  expect(annotations[0].properties).toMatchObject({ file: 'pipelines/test.yaml', startLine: 2 });
  expect(render(after)).toContain('`$.discount` is new in `GET /orders/*`, and nothing checks it');
  expect(
    formatBlindSpots(after)
      .slice(1, 1 + lines.length)
      .map((line) => line.trim()),
  ).toEqual(lines);
});

test('says once what is new in an endpoint, and names the task if another checks it', async () => {
  const suite = (keys) => `${task('/orders/8')}  - { id: u, url: /orders/8 }\n  - { id: v, url: /orders/8, ${keys} }`;
  routes['/orders/8'] = { id: 8 };
  const baseline = join((await measure(suite(''))).reportDir, 'results.json');
  routes['/orders/8'] = { id: 8, tax: 1 };
  const listNew = async (keys) => render(await measure(suite(keys), { baseline })).match(/(?<=is new in .*, and ).*/g);
  expect(await listNew('')).toEqual(['nothing checks it']);
  expect(await listNew('expect: { body: { tax: 1 } }')).toEqual([
    'nothing in the task `t` checks it',
    'nothing in the task `u` checks it',
  ]);
});
