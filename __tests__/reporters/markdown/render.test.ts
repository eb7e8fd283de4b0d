import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { render } from '../../../src/reporters/markdown/render.js';
import { compareResults } from '../../../src/results/comparison/compare.js';
import { evaluateCoverageGate, summarizeCoverage } from '../../../src/results/coverage.js';
import { failedStep, operation, place, result, run, shapesOf, times } from '../../results/builders.js';

const stored = readFileSync(new URL('../../results/version-1.json', import.meta.url), 'utf8');
const links = {
  linkTo: ({ line }) => `https://git.test/blob#L${line}`,
  footer: [{ text: 'run 7', url: 'https://git.test/runs/7' }],
};
const linesOf = (text) => text.split('\n').filter(Boolean);

test('a run with everything', () => {
  expect(render(JSON.parse(stored), links)).toBe(readFileSync(new URL('everything.txt', import.meta.url), 'utf8'));
});

test('a passing run is three lines', () => {
  const tests = [result('a'), result('b'), result('c', 'skipped')];
  const coverage = summarizeCoverage([operation('/a', 1), operation('/b', 0)], []);
  const results = run(tests, { coverage, comparison: compareResults(run(tests), run(tests), 'main') });
  expect(linesOf(render(results, links))).toEqual([
    '### ✅ 2 API tests passed',
    '2 passed, 1 skipped in 1.2 s · coverage 50% (1 of 2 operations) · no change of shape against main',
    '<sub>Pipeproof · [run 7](https://git.test/runs/7)</sub>',
  ]);
});

const error = (code) => ({ problems: [{ severity: 'error', code, message: 'the cause', detail: 'last words' }] });
const uncovered = summarizeCoverage([operation('/b', 0)], [], 50);
const shaped = (body) => run([result('a')], { shapes: shapesOf(['a', 200, body]) });

test.each([
  ['❌ The API tests did not run: 1 error', run([], error('service-failed')), 'the cause\n│ last words'],
  ['❌ The API tests are incomplete: 1 error', run([result('a')], error('missing-shard')), 'error[missing-shard]'],
  ['⏹️ The API tests were interrupted', run([result('a')], {}, true), '1 passed'],
  ['❌ 1 of 1 API test failed', run([result('a', 'failed', { steps: [] })]), '`a` at `api.yaml:3`'],
  [
    '❌ 1 API test passed, but coverage is too low',
    run([result('a')], { coverage: uncovered, gates: [evaluateCoverageGate(uncovered)] }),
    '**Gate failed:** coverage is 0% (0 of 1 operation), below the minimum of 50%',
  ],
  [
    '⚠️ 1 API test passed, with 1 breaking change',
    { ...shaped({}), comparison: compareResults(shaped({}), shaped({ id: 1 }), 'main') },
    '`get`: `$.id` was removed',
  ],
])('%s', (verdict, results, detail) => {
  expect(linesOf(render(results))[0]).toBe(`### ${verdict} <!-- Pipeproof -->`);
  expect(render(results)).toContain(detail);
});

test('new failures stand before old ones', () => {
  const steps = [failedStep({ message: 'another cause', location: place(9) })];
  const tests = [result('stale', 'failed', { steps }), result('fresh', 'failed')];
  const text = render(run(tests, { comparison: compareResults(run(tests), run([tests[0], result('fresh')]), 'main') }));
  expect(text).toMatch(/#### New failures\s+❌ 1. `fresh[^]*#### Already failing in the baseline\s+❌ 2. `stale/);
});

test('the like failures of a fan-out stand once', () => {
  const steps = times(500, (i) => failedStep({ message: `id is ${i}` }, { label: `get(${i})` }));
  const text = render(run([result('all', 'failed', { steps })]));
  expect(text.match(/curl /g)).toHaveLength(1);
  expect(text).toContain('and 499 more steps like this');
});

describe('a limit', () => {
  const odd = result('odd', 'failed', { steps: [failedStep({ location: place(77), message: 'the odd one out' })] });
  const rows = times(3000, (i) => result(`row[${i}]`, 'failed'));
  const results = run([...rows, odd, ...times(3000, (i) => result(`s${i}`, 'skipped'))]);

  test.each([1_000_000, 65_000, 20_000, 4000])('of %d keeps failures, and counts what is left out', (limit) => {
    const text = render(results, { ...links, limit });
    expect(Buffer.byteLength(text)).toBeLessThanOrEqual(limit);
    expect(text).toContain('the odd one out');
    expect(text).toContain('[run 7]');
    expect(text.match(/ at \[`api.yaml/g).length + Number(/… (\d+) not shown/.exec(text)[1])).toBe(3001);
    expect(text).toContain('3,000 tests failed');
  });

  test('holds however long the texts are', () => {
    for (const filler of ['界 ', '`', '\0', '@\n']) {
      const text = filler.repeat(100_000);
      expect(Buffer.byteLength(render(everywhere(text), { ...links, label: text, limit: 60_000 }))).toBeLessThan(
        60_000,
      );
    }
  });
});

/** The stored run, with this text in every place that takes free text. */
function everywhere(text) {
  const fixed = ['conclusion', 'status', 'role', 'severity', 'kind', 'startedAt'];
  const results = JSON.parse(stored, (key, value) =>
    typeof value === 'string' && !fixed.includes(key) ? text : value,
  );
  return { ...results, gates: [{ name: 'coverage', passed: false, message: text }] };
}

describe('text stays text', () => {
  const markdown = new MarkdownIt({ html: true, linkify: true });
  const OWN_TAGS = /<\/?(details( open)?|summary|b|sub)>/g;

  function expectOnlyText(text) {
    const options = { ...links, label: text, notes: [text] };
    const tokens = markdown.parse(render(everywhere(text), options), {}).flatMap((token) => token.children ?? token);
    const ofType = (...types) => tokens.filter(({ type }) => types.includes(type));
    const outsideCode = ofType('text', 'html_block', 'html_inline').map(({ content }) => content.replace(OWN_TAGS, ''));
    expect(outsideCode.join(' ')).not.toMatch(/[@#<>$*_~|`\\[\]&/]|:\w+:|\w-\d/);
    expect(ofType('link_open').filter((token) => !token.attrGet('href').startsWith('https://git.test/'))).toEqual([]);
    expect(ofType('image', 'em_open', 's_open', 'blockquote_open', 'table_open', 'ordered_list_open', 'hr')).toEqual(
      [],
    );
    expect([ofType('heading_open').length, ofType('strong_open').length]).toEqual([2, 1]);
    expect(tokens.at(-2).content).toBe('</sub>');
  }

  const PIECES = [
    ...['@octocat', '@org/team', '&#64;a', '#12', 'GH-12', ':tada:', 'www.evil.test', 'https://evil.test', '$x$', '1)'],
    ...['</details>', '<img src=x>', '<!--', '![a](b)', '[a]: b', '](', '**', '_', '~~', '|', '# ', '> ', '---', '\\'],
    ...['`', '``', '```', '````', '~~~', '\n', '\r', '\n\n', '\u2028', '\t', ' ', '    ', 'word', ',', ''],
  ];

  test.each(PIECES)('%j', expectOnlyText);

  test('in any mixture', () => {
    const mixture = fc.array(fc.constantFrom(...PIECES), { maxLength: 8 }).map((pieces) => pieces.join(''));
    fc.assert(fc.property(mixture, expectOnlyText), { seed: 4, numRuns: 400 });
  });

  test('and can still be read', () => {
    const html = markdown.render(render(run([result('`a` <b> @c', 'failed')])));
    expect(html).toContain('<code>`a` &lt;b&gt; @c › get</code>');
  });
});
