import { createHash } from 'node:crypto';
import { Script } from 'node:vm';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { chooseFirstStep } from '../../src/reporters/html/browser/first-step.js';
import { formatDuration } from '../../src/reporters/html/browser/format.js';
import { splitTestTime } from '../../src/reporters/html/browser/test-time.js';
import { render } from '../../src/reporters/html/render.js';
import { summarizeCoverage } from '../../src/results/coverage.js';
import { aFailedStep, aLocation, aStep, aTest, hostileText, resultsFullOf, someResults } from '../support/results.js';
import { run } from '../support/run.js';
import { serve } from '../support/server.js';
import { variedResults } from '../support/varied-results.js';

// What the page does in a browser is tested in __tests__/interop/.

const contentOf = (html, tag) => new RegExp(`<${tag}>([^]*?)</${tag}>`).exec(html)[1];
const markupOf = (html) => contentOf(html, 'body').replace(/<script[^]*?<\/script>/g, '');
const textOf = (markup) => markup.replace(/<[^>]*>/g, '');

function recordsOf(html) {
  return [...html.matchAll(/<script type="application\/(\w+)" class="data">([^<]*)<\/script>/g)].flatMap(
    ([, type, text]) => {
      return JSON.parse(type === 'json' ? text : gunzipSync(Buffer.from(text, 'base64')).toString());
    },
  );
}

const error = { severity: 'error', code: 'unknown-key', message: 'unknown key' };

test.each([
  ['Passed 1 test passed', someResults()],
  ['Passed 1 of 2 tests passed, 1 skipped', someResults({ tests: [aTest(), aTest({ status: 'skipped' })] })],
  ['Failed 2 of 7 tests failed, the coverage gate failed, 1 flaky, 1 skipped', variedResults()],
  ['Failed the coverage gate failed, 1 test passed', someResults({ gates: variedResults().gates })],
  ['Passed 1 test passed, 1 of them flaky', someResults({ tests: [aTest({ earlierRuns: [{ steps: [] }] })] })],
  [
    'Failed the coverage and blind-spots gates failed, 1 test passed',
    someResults({
      gates: ['coverage', 'coverage', 'blind-spots'].map((name) => ({ name, passed: false, message: '' })),
    }),
  ],
  ['Could not run 1 error', someResults({ tests: [], problems: [error] })],
  ['Invalid 1 error, 1 test passed', someResults({ problems: [error] })],
  ['Interrupted 1 test passed', someResults({ interrupted: true })],
])('the verdict: %s', (verdict, results) => {
  const html = render(results);
  expect(textOf(contentOf(html, 'h1'))).toBe(verdict);
  expect(html.includes('class="verdict passed"')).toBe(verdict.startsWith('Passed'));
});

test('errors come before warnings, with their line marked', () => {
  const location = aLocation({ text: '  expcet: <a>', marked: 'expcet' });
  const problems = [
    { severity: 'warning', code: 'unused-task', message: 'unused' },
    { ...error, location, detail: 'output' },
  ];
  const markup = markupOf(render(someResults({ tests: [], problems })));
  expect(markup).toContain('<code>  <mark>expcet</mark>: &lt;a&gt;</code>');
  expect(textOf(markup)).toMatch(/unknown key\s+pipelines\/people.yaml:12:3[^]+output[^]+unused/);
});

test('a long list says how much of it was left out', () => {
  const tests = Array.from({ length: 205 }, (_, index) => aTest({ name: `t${index}`, steps: [aFailedStep()] }));
  const text = textOf(markupOf(render(someResults({ tests }))));
  expect(text.match(/curl http/g)).toHaveLength(1);
  expect(text).toContain('205 tests failed');
  expect(text).toContain('And 4 more');
});

test("the policy allows the page's own script and style, and nothing else", () => {
  const html = render(variedResults());
  const policy = /Content-Security-Policy" content="([^"]*)"/
    .exec(html)[1]
    .replaceAll('&#x27;', "'")
    .replaceAll('&#x3D;', '=');
  const hash = (tag) => createHash('sha256').update(contentOf(html, tag)).digest('base64');
  expect(policy).toContain(
    `default-src 'none'; script-src 'sha256-${hash('script')}'; style-src 'sha256-${hash('style')}';`,
  );
});

test('the modules are bundled into one strict script that does not name the checkout', () => {
  const script = contentOf(render(someResults()), 'script');
  expect(script).toMatch(/^"use strict";[^]*DOMContentLoaded/);
  expect(script).not.toMatch(/^\s*\/\/ (\.\.)?\//m);
  expect(() => new Script(script)).not.toThrow();
});

test('a large run is compressed and keeps every step', () => {
  const steps = Array.from({ length: 20_000 }, (_, id) => aStep({ id, label: `person(${id}) é` }));
  const html = render(someResults({ tests: [aTest({ steps })] }));
  expect(html.length).toBeLessThan(JSON.stringify(steps).length / 3);
  expect(JSON.stringify(recordsOf(html).slice(1)) === JSON.stringify(steps)).toBe(true);
});

test('any text leaves the markup as it is and reaches the script intact', () => {
  const tagsOf = (html) => html.match(/<[/!]?[\w-]*/g).join('');
  const harmless = tagsOf(render(resultsFullOf('text')));
  // An empty text leaves some elements out.
  const property = fc.property(
    hostileText.map((text) => `a${text}`),
    (text) => {
      const html = Buffer.from(render(resultsFullOf(text))).toString();
      expect(tagsOf(html)).toBe(harmless);
      expect(recordsOf(html).slice(0, 2)).toMatchObject([{ name: text }, { response: { body: { text } } }]);
    },
  );
  fc.assert(property, { seed: 4 });
});

test.each([
  ['in its view', variedResults(), /id="coverage"[^]*minimum is 80%/],
  ['at the top, if it has no view', { ...variedResults(), coverage: undefined }, /minimum is 80%[^]*<nav/],
])('a gate is explained once: %s', (_, results, place) => {
  const markup = markupOf(render(results));
  expect(markup.match(/class="gates"/g)).toHaveLength(1);
  expect(markup).toMatch(place);
});

test("the parts of a test's time add up as they are shown", () => {
  const time = fc.integer({ min: 0, max: 200_000 }).map((hundredths) => hundredths / 100);
  const shown = (ms) => parseFloat(formatDuration(ms)) * (formatDuration(ms).endsWith('ms') ? 1 : 1000);
  const property = fc.property(time, time, time, fc.constantFrom(1, 0.01), (first, last, wait, scale) => {
    const runs = [first, last].map((duration) => ({ steps: [{ start: 5, duration: duration * scale }] }));
    const duration = (first + last + wait) * scale;
    const { total, steps, earlierRuns, waiting } = splitTestTime({ duration, runs, lastRun: runs[1] });
    expect(shown(steps) + shown(earlierRuns) + shown(waiting)).toBeCloseTo(shown(total));
    expect(Math.abs(steps - last * scale)).toBeLessThanOrEqual(5.001);
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  ['login poll', 0],
  ['login poll! poll! poll read', 3],
  ['poll(1)! poll(2)! poll(1) poll(2)', 3],
  ['create poll(1)! create poll(2)', 3],
])('the passed steps %s, of which ! were retried, open at %i', (text, index) => {
  const steps = text.split(' ').map((word) => {
    return {
      task: /\w+/.exec(word)[0],
      label: word.replace('!', ''),
      status: word.endsWith('!') ? 'retried' : 'passed',
    };
  });
  expect(steps.indexOf(chooseFirstStep({ steps, failures: [] }))).toBe(index);
});

test('shards join the statuses that are not documented', () => {
  const shard = (undocumentedStatuses) => ({
    source: 'a',
    method: 'GET',
    path: '/',
    calls: 1,
    statuses: [],
    undocumentedStatuses,
  });
  const { operations } = summarizeCoverage([shard([503]), shard(), shard([418, 503])], []);
  expect(operations[0].undocumentedStatuses).toEqual([418, 503]);
});

describe('the lines around a failure', () => {
  let server;
  beforeAll(async () => (server = await serve(() => ({ id: 'x' }))));
  const FAILING = '- { id: fails, url: /, expect: { schema: { properties: { id: { type: integer } } } } }';

  test('are kept with what the schema asked, and not for an attempt that was retried', async () => {
    const task = FAILING.replace('url:', 'retry: { attempts: 2, delay: 1ms }, url:');
    const { steps } = await run(`name: A\r\n# One\r\ntasks:\r\n${task}\r\n`, { baseUrl: server.url });
    const [retried, failed] = steps.map(({ checks }) => checks.at(-1));
    expect(retried.location.context).toBeUndefined();
    expect(failed).toMatchObject({ requirement: 'must be integer', found: '"x"' });
    expect(failed.location.context).toEqual({ before: ['# One', 'tasks:'], after: [] });
  });

  test.each([
    ['  json:\n    password: hunter2', '    password: ***'],
    ['  json:\n    password: |\n      one\n      two\n      a: hunter2', '      ***'],
    ['  json:\n    password:\n      hunter2', '      ***'],
    ['  json:\n    tokens:\n    - hunter2', '    - ***'],
    ['  json:\n    cookies: { sid: hunter2 }', '    cookies: ***'],
    ['  json:\n    credentials:\n      token: a\n      pin: hunter2', '      pin: ***'],
    ['  query: { a: "1&password=hunter2" }', '  query: { a: "1&password=***" }'],
    ['  # from-the-environment', '  # ***'],
    [`  # ${'x'.repeat(225)} from-the-environment`, `  # ${'x'.repeat(225)} ***`],
    ["  auth: { bearer: '{{ secrets.KEY }}' }", "  auth: { bearer: '{{ secrets.KEY }}' }"],
  ])('hide the secrets of a task that did not run: %j', async (lines, shown) => {
    const unrun = `- id: unrun\n  when: env.NEVER is defined\n  url: /{{ secrets.KEY }}\n  method: post\n${lines}`;
    const results = await run(`tasks:\n${unrun}\n${FAILING}`, {
      baseUrl: server.url,
      env: { KEY: 'from-the-environment' },
    });
    expect(results.failures[0].location.context.before.at(-1)).toBe(shown);
    expect(render(results)).not.toMatch(/hunter2|from-the/);
  });

  test('are shown for a load error, except in a file of data', async () => {
    const results = await run({
      'pipelines/a.yaml': 'tasks:\n- id: a\n  expcet: 200\n  url: /a',
      'pipelines/b.yaml': 'tasks: [{ id: b, params: [id], url: /b, cases: rows.csv }]',
      'pipelines/rows.csv': 'id\nneighbour\n1,2\n',
    });
    const contextOf = (name) => results.problems.find(({ location }) => location.file.endsWith(name)).location.context;
    expect(['a.yaml', 'rows.csv'].map(contextOf)).toEqual([
      { before: ['tasks:', '- id: a'], after: ['  url: /a'] },
      undefined,
    ]);
    expect(textOf(markupOf(render(results)))).toMatch(/2- id: a\s+3 {2}expcet: 200\s+4 {2}url: \/a/);
  });
});
