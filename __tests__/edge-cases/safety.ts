import { createEdgeCaseHooks } from '../../src/edge-cases/index.js';
import { isOnThisMachine } from '../../src/edge-cases/remote-guard.js';
import { runSuite } from '../../src/engine/run-suite.js';
import { loadMaskedSuite } from '../../src/job/load-masked-suite.js';
import { Secrets } from '../../src/results/masking/secrets.js';
import { finalizeResults } from '../../src/results/verdict.js';
import { folderWith } from '../support/folders.js';
import { serve } from '../support/server.js';
import { causesOf, EXAMPLE, reply, serveStock } from './stock.js';

const SUITE = 'pipelines/items.yaml';
const withSettings = (settings) => ({ 'pipeproof.yaml': `openapi: openapi.yaml\nedge_cases: ${settings}\n` });

test('this machine is told by the name alone', () => {
  const isLocal = (host) => isOnThisMachine(new URL(`http://${host}`));
  expect(['localhost', '127.0.0.1', '127.8.9.1', '[::1]', '0.0.0.0'].filter((host) => !isLocal(host))).toEqual([]);
  expect(['api.test', '127.0.0.1.test', 'localhost.test', 'localhost@api.test', '192.0.2.1'].filter(isLocal)).toEqual(
    [],
  );
});

test('a remote --base-url is refused before the run exists', async () => {
  const suite = { files: [], unselected: ['other'] };
  const options = { baseUrl: 'https://api.example.test' };
  await expect(createEdgeCaseHooks(suite, {}, options)).rejects.toThrow('is not on this machine');
  await expect(createEdgeCaseHooks(suite, { allow_remote: true }, options)).resolves.toBeDefined();
});

/** Only loads: nothing is run, connected to or looked up. */
async function load(files, options = {}) {
  const secrets = new Secrets();
  const cwd = folderWith({ ...EXAMPLE, ...files });
  const { suite, problems } = await loadMaskedSuite({ cwd, variables: {}, ...options }, secrets);
  expect(problems).toEqual([]);
  return { suite, secrets };
}

const REMOTE = 'https://api.example.test';
const LOCAL = 'http://127.0.0.1:3000';
const withBaseUrl = (value) => ({ [SUITE]: EXAMPLE[SUITE].replace('defaults:', `$&\n  base_url: ${value}`) });
const configure = (text) => ({ 'pipeproof.yaml': `openapi: openapi.yaml\n${text}` });

test.each([
  ['a file', withBaseUrl(REMOTE)],
  ['the configuration', configure(`defaults: { base_url: '${REMOTE}' }`)],
  ['a var', { ...withBaseUrl("'{{ vars.api }}/v1'"), ...configure(`vars: { api: '${REMOTE}' }`) }],
  ['the environment', withBaseUrl("'{{ env.API }}'")],
])('a remote base_url from %s is refused before the run exists', async (_, files) => {
  const variables = { API: REMOTE };
  const { suite } = await load(files, { variables });
  await expect(createEdgeCaseHooks(suite, {}, {})).rejects.toThrow(`${REMOTE} is not on this machine`);
  await expect(createEdgeCaseHooks(suite, { allow_remote: true }, {})).resolves.toBeDefined();
  const overridden = await load(files, { variables, baseUrl: LOCAL });
  await expect(createEdgeCaseHooks(overridden.suite, {}, { baseUrl: LOCAL })).resolves.toBeDefined();
});

test.each([
  ['one task has', `defaults: { base_url: '${LOCAL}' }\ntasks: [{ id: a, url: /a, base_url: '${REMOTE}' }]`],
  [
    'a step may replace',
    `defaults: { base_url: "{{ host | default('${REMOTE}') }}" }
tasks: [{ id: a, params: [host], url: /a }, { id: b, pipeline: "a('${LOCAL}')" }]`,
  ],
])('a remote base_url that %s is not refused before the run', async (_, text) => {
  const { suite } = await load({ [SUITE]: text });
  await expect(createEdgeCaseHooks(suite, {}, {})).resolves.toBeDefined();
});

test('a base_url that a step gives is checked at its first request, and the tests are kept', async () => {
  const stock = await serveStock();
  const proxy = await serve(() => ({}));
  const suite = `defaults: { base_url: '{{ host }}' }
tasks: [{ id: a, params: [host], url: /items }, { id: b, pipeline: "a('${stock.url}')" }]`;
  const results = await stock.run({ [SUITE]: suite }, { baseUrl: undefined, env: { HTTP_PROXY: proxy.url } });
  expect(results).toMatchObject({ conclusion: 'invalid', faults: [expect.stringContaining('allow_remote: true')] });
  expect(results.tests).toHaveLength(1);
  expect([...stock.requests, ...proxy.requests]).toEqual([]);
});

test('an internal error keeps the verdicts and the findings, and the clean-up runs', async () => {
  const stock = await serveStock('minimum', 'limit');
  const { suite, secrets } = await load({}, { baseUrl: stock.url });
  const operation = suite.files[0].openapi.operations.find(({ method }) => method === 'PUT');
  const { responses } = operation;
  // No input is known to cause one, so this makes one in the middle of a replay, and one in the report.
  let isBroken = false;
  Object.defineProperty(operation, 'responses', {
    get() {
      if (!isBroken) return responses;
      isBroken = false;
      throw new TypeError('in a case');
    },
  });
  stock.intercept = ({ method, text }) => void (isBroken ||= method === 'PUT' && text.includes('"name":""'));
  const settings = {
    get span() {
      throw new TypeError('in the report');
    },
  };
  const hooks = await createEdgeCaseHooks(suite, settings, {});
  const results = finalizeResults(await runSuite(suite, { hooks, secrets, onEvent: () => undefined }));
  expect(results).toMatchObject({ conclusion: 'failed', totals: { passed: 2, failed: 0 } });
  expect(causesOf(results)).toEqual(
    expect.arrayContaining([
      'GET /items accepted query.limit',
      'POST /items accepted body.quantity',
      expect.stringMatching(/fault of Pipeproof: in a case$/),
      expect.stringMatching(/fault of Pipeproof: in the report$/),
    ]),
  );
  expect(stock.items.size).toBe(2);
});

test('the lowest rate limit of the tests holds for every request', async () => {
  const stock = await serveStock();
  const suite = `${EXAMPLE[SUITE]}    http_rps_limit: 7
  - { id: quicker, pipeline: list(), http_rps_limit: 50 }`;
  // The clock stands still, but for a wait of one second, which takes no time.
  const { setTimeout: realSetTimeout } = globalThis;
  let now = Math.ceil(performance.now());
  const start = now;
  performance.now = () => now;
  globalThis.setTimeout = (callback, delay, ...args) =>
    delay === 1000 ? realSetTimeout(() => callback((now += delay))) : realSetTimeout(callback, delay, ...args);
  const countsBySecond = [];
  stock.intercept = () => {
    const second = (now - start) / 1000;
    countsBySecond[second] = (countsBySecond[second] ?? 0) + 1;
  };
  try {
    await stock.run({ [SUITE]: suite, ...withSettings('{ max_requests: 40 }') });
  } finally {
    delete performance.now;
    globalThis.setTimeout = realSetTimeout;
  }
  expect(countsBySecond.slice(1, 5)).toEqual([7, 7, 7, 7]);
});

test('a way through a proxy is refused before any connection, unless it is allowed', async () => {
  const stock = await serveStock();
  const proxy = await serve((_, response) => reply(response, 200, { token: 'from-the-proxy' }));
  let connections = 0;
  for (const { server } of [stock, proxy]) server.on('connection', () => connections++);
  const options = { env: { HTTP_PROXY: proxy.url }, grep: ['list'] };
  const refused = await stock.run({}, options);
  expect(refused).toMatchObject({ conclusion: 'invalid', faults: [expect.stringContaining('allow_remote: true')] });
  expect(connections).toBe(0);
  const allowed = await stock.run(withSettings('{ allow_remote: true }'), options);
  expect(allowed.edgeCases.requests).toBeGreaterThan(0);
});

test.each([
  [withSettings('{ exclude: [POST /item] }'), {}, 'did you mean "POST /items"'],
  [{ 'pipeproof.yaml': '' }, {}, 'needs an OpenAPI document'],
  [{}, { updateSnapshots: true }, 'cannot be combined'],
])('wrong settings send nothing: %#', async (files, options, message) => {
  const stock = await serveStock();
  expect((await stock.run(files, options)).faults).toEqual([expect.stringContaining(message)]);
  expect(stock.requests).toEqual([]);
});

test('sending nothing warns, unless it is meant', async () => {
  const stock = await serveStock();
  const suite = {
    [SUITE]:
      'tasks: [{ id: login, method: post, url: /login, openapi: false }, { id: no, url: /items, openapi: false, expect: 401 }]',
  };
  expect(causesOf(await stock.run(suite))).toContainEqual(expect.stringContaining("exclude: ['*']"));
  expect((await stock.run(withSettings("{ exclude: ['*'] }"))).problems).toEqual([]);
});

test('nothing goes to another origin: not a redirect, and not a step of the test', async () => {
  const stock = await serveStock();
  const other = await serve(() => ({ limit: 5 }));
  stock.intercept = (request, response) => {
    if (request.url === '/login' || request.headers.authorization) return false;
    reply(response, 307, {}, { location: `${other.url}${request.url}` });
    return true;
  };
  const suite = `${EXAMPLE[SUITE].replace('limit=5', 'limit={{ other.body.limit }}')}
  - { id: other, single: false, url: '${other.url}/limit', auth: null }`;
  const results = await stock.run({ [SUITE]: suite }, { grep: ['list'] });
  expect(results.problems).toEqual([]);
  expect(results.edgeCases.operations[1].sent).toBeGreaterThan(5);
  expect(other.requests).toHaveLength(1);
});

test('an interruption still cleans up', async () => {
  const stock = await serveStock();
  const controller = new AbortController();
  stock.intercept = ({ method, text }) => void (method === 'POST' && text.includes('"name":""') && controller.abort());
  const results = await stock.run({}, { signal: controller.signal });
  expect(results).toMatchObject({ conclusion: 'interrupted', problems: [], totals: { passed: 2 } });
  expect(stock.items.size).toBe(2);
});

test('a 429 is waited for, and ends an operation that keeps giving it', async () => {
  const stock = await serveStock('limit');
  let refusals = 0;
  stock.intercept = ({ url }, response) => {
    const isRefused = url.endsWith('limit=51') ? refusals++ < 2 : url.endsWith('limit=50');
    if (isRefused) reply(response, 429, {}, { 'retry-after': '0' });
    return isRefused;
  };
  const results = await stock.run({}, { grep: ['list'] });
  expect(causesOf(results)).toEqual(['GET /items accepted query.limit']);
  expect(results.edgeCases.operations[1].reason).toBe('the service kept answering 429');
});

test('a fixed name is made unique, and what no test deletes is deleted or listed', async () => {
  const suite = EXAMPLE[SUITE].split('  - id: read')[0]
    .replace('bolt-{{ pipeline_uuid() }}', 'bolt')
    .replace('create\n    single: false', 'create');
  const stock = await serveStock('minimum');
  expect(causesOf(await stock.run({ [SUITE]: suite }))).toEqual(['POST /items accepted body.quantity']);
  expect([...stock.items.values()].map(({ name }) => name)).toEqual(['theirs-0', 'theirs-1', 'bolt']);

  const other = await serveStock();
  const { edgeCases } = await other.run({ [SUITE]: suite, ...withSettings("{ exclude: ['DELETE *'] }") });
  expect(edgeCases.leftBehind).toHaveLength(other.items.size - 3);
});

test('data that the test did not create is set back, and a call that cannot be repeated is listed', async () => {
  const stock = await serveStock();
  const suite = `${EXAMPLE[SUITE].split('  - id: list')[0]}
  - { id: update, method: put, url: /items/1, json: { name: mine, quantity: 2 } }
  - { id: remove, method: delete, url: /items/0 }`;
  const results = await stock.run({ [SUITE]: suite });
  expect([...stock.items.values()]).toEqual([{ id: 1, name: 'mine', quantity: 2 }]);
  expect(results.edgeCases.operations.at(-1)).toMatchObject({ sent: 0, reason: expect.stringContaining('gave 404') });
});

test('the case that stops the service is the one finding', async () => {
  const stock = await serveStock();
  stock.intercept = ({ url }) => url.endsWith('limit=50') && stock.close();
  const results = await stock.run({}, { grep: ['list'] });
  expect(causesOf(results)).toEqual(['GET /items no-answer query.limit']);
});
