import fc from 'fast-check';
import { tryParseQuickYaml } from '../../src/suite/yaml/quick/parse.js';
import { snippetOf } from '../language/evaluating.js';
import { assertParsersAgree } from './properties.js';
import { yamlText } from './yaml-arbitraries.js';

test('whatever it accepts, the yaml package reads as the same values and spans', () => {
  const numRuns = 4000;
  let accepted = 0;
  const property = fc.property(yamlText, (text) => {
    if (assertParsersAgree(text)) accepted++;
  });
  fc.assert(property, { seed: 1, numRuns });
  // Falling back on everything would pass too.
  expect(accepted).toBeGreaterThan(numRuns / 6);
});

test('accepts what OpenAPI documents are made of', () => {
  const text = `---\n# a comment\npaths:\n  /a/{id}:\n    200: { $ref: '#/x', n: [1, -2.5, null, NO] }\n    text: >-\n      a\n      b\n    list:\n      - k: "one\n          two"\n`;
  expect(assertParsersAgree(text)).toBe(true);
});

test.each([
  'a: 9007199254740993',
  'a: [1_000, 123e4567-e89b, 007, 1.10, -0]',
  '1.10: a',
  'a:\n  - b\n  -\n    c: d # e\nf:\n',
  'a: "\\U0001F642 \\\n  b"',
  'a: |\n  b\n\n   \tc\n\n# d\n',
])('accepts %j', (text) => expect(assertParsersAgree(text)).toBe(true));

test.each([
  'a: 0x1F',
  'a: 1e999',
  '{ ~ }',
  'a: &x 1\nb: *x',
  '<<: { a: 1 }',
  'a: {{ b }}',
  'a:\n  b: [1,\n2]',
  '- -\n- a',
  'a: 1\na: 2',
  'a: 1\n---\nb: 2',
  'a: "\n\u00a0b"',
  'a: |\n  \n # b',
  'a: "b\\\n\n  c"',
  'a: [?\t\n  , b]',
])('leaves %j to the full parser', (text) => expect(tryParseQuickYaml(snippetOf(text))).toBeUndefined());
