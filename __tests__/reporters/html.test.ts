import { createHash } from 'node:crypto';
import { Script } from 'node:vm';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { render } from '../../src/reporters/html/render.js';
import { aFailedStep, aLocation, aStep, aTest, hostileText, resultsFullOf, someResults } from '../support/results.js';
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
