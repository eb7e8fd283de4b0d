import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { render } from '../../src/reporters/html/render.js';
import { fixServer } from '../protocols/support/fix.js';
import { GREET_PROTO, serveGreeter } from '../protocols/support/grpc.js';
import { folderWith } from '../support/folders.js';
import {
  aBody,
  aFailedCheck,
  aFailedStep,
  aLocation,
  aStep,
  aTest,
  resultsFullOf,
  someResults,
} from '../support/results.js';
import { run } from '../support/run.js';
import { serve } from '../support/server.js';
import { variedResults } from '../support/varied-results.js';

const { chromium } = createRequire(import.meta.url)('playwright-core');

let browser, page, complaints;

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim() });
});
afterAll(() => browser?.close());
afterEach(async () => {
  await page.context().close();
  expect(complaints).toEqual([]);
});

/** Opens a report from the disk. Any error, breach of its policy or request for something else fails the test. */
async function open(results = variedResults(), { hash = '', ...options } = {}) {
  const url = pathToFileURL(join(folderWith({ 'index.html': render(results) }), 'index.html')).href;
  page = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'], ...options });
  page.setDefaultTimeout(15_000);
  complaints = [];
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => complaints.push(message.text()));
  page.on('request', (request) => request.url().startsWith(url) || complaints.push(request.url()));
  await page.goto(url + hash);
  if (options.javaScriptEnabled !== false) await page.locator('#loading').waitFor({ state: 'detached' });
}

const texts = (selector) => page.locator(selector).filter({ visible: true }).allTextContents();
const text = async (selector) => (await texts(selector)).join('\n');
const press = (name) => page.getByRole('button', { name }).first().click();
const choose = (name) => page.getByRole('listbox').getByRole('option', { name }).click();
const listed = () => texts('.test-list .name');
const clipboard = () => page.evaluate(() => navigator.clipboard.readText());

/** Follows a link within the page, and waits until the page has heard of it. */
async function follow(name) {
  await page.evaluate(() => {
    window.followed = new Promise((resolve) => addEventListener('hashchange', () => resolve(), { once: true }));
  });
  await page.getByRole('link', { name }).first().click();
  await page.evaluate(() => window.followed);
}

test('it opens on the first failure, with its line, diff and field marked', async () => {
  await open();
  expect((await listed()).slice(0, 3)).toEqual(['everyone_is_readable', 'search', 'export']);
  expect(await texts('.failure h3')).toEqual(['person(3)']);
  expect(await text('.failure')).toContain('and 1 more step like this: person(6)');
  expect(await texts('.failure .source mark')).toEqual(['body.id == id']);
  expect(await texts('.failure .diff code')).toEqual(['3', '"3"']);
  expect(await texts('.step .failing mark')).toEqual(['"id": "3",']);
  expect(await text('.step .formatted')).toContain('"account": 9007199254740993');
  expect(await page.locator('#plain').isVisible()).toBe(false);
});

test('search and filters narrow the list together', async () => {
  await open();
  await page.fill('#search', 'GET /PEOPLE/5');
  expect(await listed()).toEqual(['everyone_is_readable']);
  await page.fill('#search', 'required field');
  expect(await text('#test h2')).toBe('order');
  await press('Skipped');
  expect(await text('#no-match')).toBe('No test matches.');
  await page.fill('#search', '');
  expect(await text('#test')).toContain('Skipped: it needs everyone_is_readable');
  await press('Failed 2');
  await page.getByLabel('File').selectOption('pipelines/people.yaml');
  expect(await listed()).toEqual(['everyone_is_readable']);
  await press('All 6');
  await page.getByLabel('Tag').selectOption('smoke');
  expect(await listed()).toEqual(['everyone_is_readable']);
});

test('the address names the test and the step, and Back returns', async () => {
  await open();
  await choose('import_finishes');
  await choose('attempt 1');
  await page.reload();
  await page.locator('#test h2').waitFor();
  expect(await text('.step .title')).toContain('jobattempt 1');
  await press('Copy link');
  expect(await clipboard()).toMatch(/index\.html#test=pipelines%2Fpeople\.yaml%3A%3Aimport_finishes$/);
  await choose('live_updates');
  await page.goBack();
  await page.getByRole('heading', { name: 'import_finishes' }).waitFor();
});

test('a link to a test that is not there says so', async () => {
  await open(variedResults(), { hash: '#test=gone' });
  expect(await text('#test')).toBe('This run has no test gone.');
});

test('the waterfall shows what ran at once and what a step waited for', async () => {
  await open();
  const boxes = (selector) =>
    page.locator(selector).evaluateAll((nodes) => nodes.map((node) => node.getBoundingClientRect().toJSON()));
  const [login, list, first, second] = await boxes('.bar');
  expect(list.left).toBeGreaterThan(login.right);
  expect(second.left).toBe(first.left);
  expect(login.width / list.width).toBeCloseTo(31 / 17, 1);
  const [line] = await boxes('[aria-selected=true] line:not(.wait)');
  expect(line.left).toBeCloseTo(list.right, -0.5);
  expect(line.top).toBeCloseTo(list.top + list.height / 2, -0.5);
  await choose('logout()');
  expect(await texts('.awaited')).toHaveLength(6);
  await follow('person(2)');
  expect(await text('.step h3')).toBe('person(2)');
});

test('a step shows its headers, and copies as curl', async () => {
  await open();
  await page.getByRole('region', { name: 'Response' }).getByText('1 header').click();
  expect(await texts('.step .pairs *')).toEqual(['content-type', 'application/json']);
  await press('Copy as curl');
  expect(await clipboard()).toBe("curl http://localhost:3000/people/3 -H 'Accept: application/json'");
});

test('a missing field, a second place, XML, a cut and a conversation', async () => {
  await open();
  await choose('order');
  expect(await texts('.remark')).toEqual(['← fails a check', '← missing: unit price']);
  expect(await texts('.diff mark')).toEqual(['paid', 'pending']);
  expect(await texts('.source figcaption')).toContain('see order.json:4:16');
  await choose('export');
  expect(await texts('.formatted > div')).toContain('<name>Ada</name>');
  expect(await text('.body figcaption')).toContain('XML, 2.4 MB cut');
  await press('Raw');
  expect(await text('.body .scroller')).toContain('<people><person id="7">');
  await choose('live_updates');
  expect(await texts('.conversation small')).toEqual([
    '↑ sent at 2 ms ',
    '↓ received at 4 ms skipped',
    '↓ received at 9 ms ',
  ]);
});

test('a flaky test shows its earlier run', async () => {
  await open();
  await press('Flaky');
  expect(await texts('.check')).toEqual([]);
  await follow('Run 1');
  expect(await text('.check')).toContain('body.id is "7" (string)');
});

test('timings, coverage and changes', async () => {
  await open();
  await follow('Timings');
  expect(await texts('#timings tbody tr:first-child .figure')).toEqual(['10', '20 ms', '28 ms', '28 ms', '193 ms']);
  await press('Longest');
  expect((await texts('#timings a'))[0]).toBe('job');
  await follow('Coverage');
  expect(await texts('td code')).toEqual(['DELETE /people/{id}', 'GET /people/{id}']);
  await follow('Changes');
  expect(await texts('#changes td .badge')).toEqual(['changed type', 'added']);
  expect(await text('.groups')).toMatch(/New failures 1\s+everyone_is_readable\s+Removed tests 1\s+delete/);
  await follow('import_finishes');
  expect(await text('#test h2')).toBe('import_finishes');
});

test('the keyboard reaches tests, steps, search and curl', async () => {
  await open();
  await page.keyboard.type('jjkknnpc');
  expect(await text('.step h3')).toBe('person(4)');
  expect(await clipboard()).toContain('/people/4');
  await page.keyboard.type('/import');
  expect(await page.inputValue('#search')).toBe('import');
  await page.fill('#search', 'people');
  for (const key of ['Enter', 'Home', 'ArrowDown']) await page.keyboard.press(key);
  expect(await text('#test h2')).toBe('search');
  const active = await page.locator(':focus').getAttribute('aria-activedescendant');
  expect(await text(`#${active} .name`)).toBe('search');
});

test.each(['light', 'dark'])('it follows a %s system until told otherwise', async (colorScheme) => {
  const isDark = () => page.evaluate(() => parseInt(getComputedStyle(document.body).backgroundColor.slice(4)) < 128);
  await open(variedResults(), { colorScheme });
  expect(await isDark()).toBe(colorScheme === 'dark');
  await press('Switch between light and dark');
  await page.reload();
  expect(await isDark()).toBe(colorScheme === 'light');
});

test('a phone shows the list or one test, and never scrolls sideways', async () => {
  const long = 'x'.repeat(300);
  const fits = () => page.evaluate(() => document.documentElement.scrollWidth <= 360);
  await open(resultsFullOf(long), { viewport: { width: 360, height: 740 }, hasTouch: true });
  expect([(await listed()).length, await text('#test h2'), await fits()]).toEqual([3, '', true]);
  await page.locator('.test-list .row').first().tap();
  expect([await listed(), await text('#test h2'), await fits()]).toEqual([[], long, true]);
  for (const link of ['Causes', 'Timings', 'Coverage', 'Blind spots', 'Changes', 'Tests']) {
    await follow(link);
    expect([link, await fits()]).toEqual([link, true]);
  }
  expect(await listed()).toHaveLength(3);
});

test('the verdict and the failures can be read without scripts', async () => {
  await open(variedResults(), { javaScriptEnabled: false });
  expect(await text('h1')).toContain('2 of 7 tests failed');
  expect(await text('#failures pre')).toContain('^ body.id is "3" (string)');
  expect(await texts('button')).toEqual([]);
});

test('hostile text stays text in every view', async () => {
  const markup = '</script><!--<script>"\'><iframe></iframe><video src=x>';
  await open(resultsFullOf(`${markup}\u202e\ud800`));
  expect(await text('#test h2')).toContain(`${markup}\\u202e`);
  for (const view of ['Run 1', 'Causes', 'Timings', 'Coverage', 'Blind spots', 'Changes']) {
    await follow(view);
    expect(await text('.view')).toContain(markup);
    expect(await page.locator('iframe, video').count()).toBe(0);
  }
  await follow('Tests');
  await choose(/^flaky/);
  expect(await text('#test h2')).toContain(`flaky ${markup}`);
});

test('the policy stops a script or a request that got into the page', async () => {
  const server = await serve(() => ({}));
  await open();
  await expect(page.evaluate((url) => fetch(url, { mode: 'no-cors' }), server.url)).rejects.toThrow();
  await expect(page.evaluate(() => (document.body.innerHTML = '<b>'))).rejects.toThrow('TrustedHTML');
  expect(server.requests).toEqual([]);
  complaints = [];
});

test('a long body opens at its failing field', async () => {
  const body = aBody(JSON.stringify(Array.from({ length: 5000 }, (_, id) => ({ id }))));
  await open(
    someResults({ tests: [aTest({ steps: [aFailedStep({ body, checks: [aFailedCheck({ path: '$[4000].id' })] })] })] }),
  );
  expect(await texts('.failing mark')).toEqual(['"id": 4000']);
  await page.locator('.formatted').evaluate(() => new Promise(requestAnimationFrame));
  const [box, line] = [await page.locator('.formatted').boundingBox(), await page.locator('.failing').boundingBox()];
  expect(line.y > box.y && line.y < box.y + box.height).toBe(true);
  await press('lines below');
  expect(await page.locator('.formatted > div').count()).toBe(800);
});

test('of 100,000 steps only those in view are drawn, and any can be reached', async () => {
  const steps = Array.from({ length: 100_000 }, (_, id) => {
    const fields = { id, label: `person(${id})`, start: id, after: id > 0 ? [id - 1] : [] };
    return id === 77_777 ? aFailedStep(fields) : aStep({ ...fields, abridged: true, checks: [], response: undefined });
  });
  await open(someResults({ tests: [aTest({ steps })] }));
  expect(await page.locator('*').count()).toBeLessThan(3000);
  expect(await text('.step-list [aria-selected=true] .label')).toBe('person(77777)');
  const barWidth = async () => (await page.locator('[aria-selected=true] .bar').boundingBox()).width;
  expect(await barWidth()).toBeGreaterThan(50);
  await press('Zoom');
  expect(await barWidth()).toBeLessThan(5);
  await page.locator('.step-list').evaluate((list) => (list.scrollTop = list.scrollHeight));
  await choose('person(99999)');
  expect(await text('.step')).toContain('were not kept');
  await page.getByLabel('Find a step').fill('(12345)');
  expect(await texts('.step-list .label')).toEqual(['person(12345)']);
  await page.getByLabel('Find a step').fill('');
  await press('Failed only');
  expect(await texts('.step-list .label')).toEqual(['person(77777)']);
});

test('blind spots: the weakest task is first, and a response names the level of each field', async () => {
  const server = await serve(() => ({ id: 1, tags: ['a'], name: 'Ada' }));
  const files = {
    'pipelines/_strict.yaml': 'tasks: [{ id: read, url: /a, expect: { body: { id: 1, name: Ada } } }]',
    'pipelines/_loose.yaml': 'tasks: [{ id: read, url: /b }]',
    'pipelines/a.yaml': 'imports: [_strict.yaml]\ntasks: [{ id: strict, pipeline: read() }]',
    'pipelines/b.yaml': 'imports: [_loose.yaml]\ntasks: [{ id: loose, pipeline: read() }]',
  };
  await open(await run(files, { baseUrl: server.url, blindSpots: true }));
  await follow('Blind spots 6');
  expect(await texts('.measured summary')).toEqual([
    'read GET /bpipelines/_loose.yaml:10 of 4 checked',
    'read GET /apipelines/_strict.yaml:12 of 4 checked',
  ]);
  await page.locator('.measured summary').last().press('Enter');
  await page.locator('.fields li').first().waitFor();
  expect(await texts('.fields li')).toEqual(['unchecked$.tags', 'unchecked$.tags[*]', 'value$.id', 'value$.name']);
  await follow('Show a response');
  expect(await text('#test h2')).toBe('strict');
  expect(await texts('.graded .level')).toEqual(['value', 'unchecked', 'unchecked', 'value']);
  expect(await texts('.legend li')).toEqual(['unchecked no change is noticed', 'value must keep its value']);
  await choose('loose');
  expect(await texts('.graded .level')).toEqual(Array(4).fill('unchecked'));
});

test('the list is grouped by file, with new failures first and a badge for each change', async () => {
  await open();
  expect(await texts('.test-list .heading')).toEqual([
    'pipelines/people.yaml1 of 6 failed',
    'pipelines/orders.yaml1 of 1 failed',
  ]);
  expect(await texts('.test-list .badge')).toEqual(['new failure', 'added', 'already failing']);
  await page.locator('.test-list').press('End');
  expect(await text('.test-heading .badge')).toBe('already failing');
});

test('on a phone the first test is in the upper half, whatever the warnings, and a gate is explained once', async () => {
  const warning = { severity: 'warning', code: 'unused-task', message: 'unused', location: aLocation() };
  const results = { ...variedResults(), problems: Array(5).fill(warning) };
  await open(results, { viewport: { width: 390, height: 844 }, hasTouch: true });
  expect((await page.locator('.test-list .row').first().boundingBox()).y).toBeLessThan(360);
  expect((await page.locator('body').innerText()).match(/coverage gate/g)).toHaveLength(1);
  await follow('gate failed Coverage');
  expect(await text('.gates')).toContain('the minimum is 80%');
  await follow('Warnings 5');
  expect(await texts('.problem')).toHaveLength(5);
});

describe('a run with retries, fixtures, set-up, a skip, polling and a fan-out', () => {
  const SUITE = `
openapi: _api.yaml
imports: [_login.yaml]
setup: prepare()
teardown: prepare()
tasks:
  - { id: prepare, url: /other }
  - { id: item, params: [id], url: '/items/{{ id }}?user={{ login.body.id }}' }
  - { id: poll, single: false, url: /items/poll, retry: { attempts: 5, delay: 20ms }, expect: { body: { id: 3 } } }
  - { id: polling, pipeline: 'item(1) >> poll() >> item(2)' }
  - { id: fan_out, pipeline: '[[1, 2, 3]] * [item($1)]', assert: [item | length == 3] }
  - { id: flaky, url: /items/flaky }
  - { id: wrong, url: /items/wrong }
  - { id: moved, url: /items/moved }
  - { id: unvalidated, url: /items/4, openapi: false }
  - { id: skipped, url: /items/5, when: env.NEVER is defined }
`;
  const API = `
openapi: 3.1.0
info: { title: Items, version: '1' }
paths:
  /items/{id}:
    get:
      responses:
        '200':
          description: An item
          content:
            application/json:
              schema: { type: object, properties: { id: { type: integer } } }
`;
  let results, server;
  beforeAll(async () => {
    const counts = {};
    server = await serve(({ url }, response) => {
      const count = (counts[url] = (counts[url] ?? 0) + 1);
      if (url === '/items/moved') return response.writeHead(302, { location: '/other' }).end();
      if (url === '/items/flaky' && count === 1) response.statusCode = 503;
      return { id: url === '/items/wrong' ? 'x' : count };
    });
    const files = {
      'pipelines/a.yaml': SUITE,
      'pipelines/_api.yaml': API,
      'pipelines/_login.yaml': 'tasks: [{ id: login, url: /items/0 }]',
    };
    results = await run(files, { baseUrl: server.url, retries: 1 });
  });
  const numbersOf = async (selector) => (await text(selector)).match(/[\d.]+/g).map(Number);
  const sum = (numbers) => numbers.reduce((a, b) => a + b);

  test('the chips add up to All, and each counts its rows, also in a search', async () => {
    await open(results);
    expect(await texts('#states button')).toEqual(['All 7', 'Failed 1', 'Flaky 1', 'Passed 4', 'Skipped 1']);
    expect(await text('.finder > button')).toBe('Fixtures, set-up and clean-up 3');
    for (const query of ['', 'user=']) {
      await page.fill('#search', query);
      const [all, ...states] = await numbersOf('#states .amount');
      expect(sum(states)).toBe(all);
      for (const chip of await page.locator('.finder button').all()) {
        await chip.click();
        expect(await listed()).toHaveLength(Number(await chip.locator('.amount').textContent()));
      }
    }
  });

  test('the header, Timings and Coverage account for each request that the server got', async () => {
    await open(results);
    const calls = server.requests.length - 1;
    const described = server.requests.filter(({ url }) => /^\/items\/(?!4)/.test(url)).length;
    expect(await text('.verdict .facts')).toContain(`${calls} calls`);
    await follow('Timings');
    expect(sum(await numbersOf('#timings tbody td:nth-child(2)'))).toBe(calls);
    expect(await numbersOf('#timings tfoot td:nth-child(2)')).toEqual([calls]);
    await follow('Coverage');
    expect(await numbersOf('#coverage tfoot')).toEqual([described]);
    expect(await text('#coverage')).toContain(
      `The run made ${calls} calls and followed 1 redirect. ${calls + 1 - described} are not counted here`,
    );
    expect(await texts('#coverage td .badge')).toEqual(['✓ 200', '503 not documented']);
  });

  test("a test's time is that of its waterfall, its earlier runs and its waiting", async () => {
    await open(results);
    const toMs = (time) => parseFloat(time) * (time.endsWith('ms') ? 1 : 1000);
    const timesOf = async (selector) => (await text(selector)).match(/[\d.]+ m?s/g).map(toMs);
    for (const name of ['polling', 'fan_out', 'flaky', 'wrong']) {
      await choose(new RegExp(`^\\w+ ${name}`));
      const [total, ...parts] = await timesOf('.duration');
      expect(await timesOf('.test-list [aria-selected=true] .time')).toEqual([total]);
      expect(sum(parts.length > 0 ? parts : [total])).toBeCloseTo(total);
      if (name === 'polling' || name === 'fan_out') {
        const [axis] = await timesOf('.axis span:last-child');
        expect(Math.abs(axis - (parts[0] ?? total))).toBeLessThanOrEqual(total < 1000 ? 0.5 : 10);
      }
    }
  });

  test('a polling test that passed opens on its last attempt', async () => {
    await open(results);
    await choose('polling');
    expect(await text('.step .title')).toContain('pollattempt 3');
    expect(await texts('.check')).toEqual([]);
  });

  test('a schema failure shows what was expected and found, and the lines around both places', async () => {
    await open(results);
    expect(await texts('.diff code')).toEqual(['must be integer', '"x"']);
    expect(await texts('.source .number')).toEqual(['11', '12', '13', '14', '15', '10', '11', '12']);
    expect(await texts('.source .marked .number')).toEqual(['13', '12']);
  });
});

test('gRPC shows its status by name, trailers and grpcurl; FIX, the name and fields of each message', async () => {
  const { url } = await serveGreeter();
  const fix = await fixServer({ D: (peer) => peer.send('8', '39=0|') });
  const tasks = [
    { id: 'hello', type: 'grpc', base_url: url, proto: 'greet.proto', method: 'greet.Greeter/SayHello' },
    { id: 'order', ...fix.task, messages: [{ send: { 35: 'D', 55: 'A|B' } }, { receive: { 35: 8 } }] },
  ];
  await open(await run({ 'pipelines/a.yaml': JSON.stringify({ tasks }), 'pipelines/greet.proto': GREET_PROTO }));
  expect(await text('.exchange .badge')).toBe('INVALID_ARGUMENT');
  expect(await text('.step summary')).toMatch(/grpcurl[^]*trailers/);
  await press('Copy as grpcurl');
  expect(await clipboard()).toMatch(/^grpcurl /);
  await choose('order');
  expect(await texts('.conversation small b')).toEqual(expect.arrayContaining(['NewOrderSingle', 'ExecutionReport']));
  expect(await texts('.fix-field:not(.session)')).toContain('55=A|B|');
  expect(await texts('.conversation .sent pre')).toEqual(fix.wire);
});

test('results of the first release open in every view', async () => {
  const stored = new URL('../compatibility/0.1.0/', import.meta.url);
  const names = readdirSync(stored, { recursive: true }).filter((name) => /results.*\.json$/.test(name));
  const runs = names.map((name) => JSON.parse(readFileSync(new URL(name, stored), 'utf8')));
  await open(runs.find(({ totals }) => totals?.failed > 0));
  expect(await texts('.source .marked')).not.toEqual([]);
  expect(await texts('.source .context')).toEqual([]);
  for (const view of await texts('.views a:not([aria-current])')) {
    await follow(view);
    expect(await text('.view')).not.toBe('');
  }
});

test('of 10,000 tests in 1,000 files only those in view are drawn, and the last can be reached', async () => {
  const tests = Array.from({ length: 10_000 }, (_, id) =>
    aTest({ name: `t${id}`, file: `${Math.floor(id / 10)}.yaml` }),
  );
  await open(someResults({ tests }));
  await page.locator('.test-list').press('End');
  expect([(await texts('.heading b')).at(-1), await text('#test h2')]).toEqual(['999.yaml', 't9999']);
  expect(await page.locator('*').count()).toBeLessThan(3000);
});

test('a cause shows its checks in full, and an operand links to its request in the run on show', async () => {
  let count = 0;
  const server = await serve(() => ({ id: ++count }));
  const suite = `tasks:
  - { id: read, single: false, url: /a }
  - id: same
    pipeline: read() as first >> read() as second
    assert: [first.body.id == second.body.id]`;
  await open(await run(suite, { baseUrl: server.url, retries: 1 }));
  await follow('Run 1');
  await page.locator('.operand a').first().click();
  await page.locator('.step .formatted').waitFor();
  expect(await text('.step .formatted .literal')).toBe('1');
  await follow('Causes 1');
  expect(await texts('.cause .source .number')).toEqual(['3', '4', '5']);
  expect(await texts('.cause .operand button')).toEqual(['Copy as curl', 'Copy as curl']);
  expect(await texts('.cause pre.text')).toEqual([]);
});

test('a cause keeps its similar steps, and opens its response at the failing field', async () => {
  await open(variedResults(), { hash: '#view=failures' });
  expect(await text('.cause')).toContain('and 1 more step like this: person(6)');
  await page.getByText('Response body').first().click();
  expect(await page.locator('.cause .failing mark').textContent()).toBe('"id": "3",');
});
