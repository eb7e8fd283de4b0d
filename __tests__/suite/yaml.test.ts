import { toValue } from '../../src/fields/node.js';
import { parseFullYaml } from '../../src/suite/yaml/full-parser.js';
import { snippetOf } from '../language/evaluating.js';
import { run } from '../support/run.js';
import { serve } from '../support/server.js';
import { load, saying } from './load-helpers.js';

const read = (text) => toValue(parseFullYaml(snippetOf(text), false));
/** The keys start on line 5. */
const withKeys = (keys) => `tasks:\n  - { id: a, url: /a }\n\n  - id: t\n${keys.replace(/^/gm, '    ')}\n`;

test('scalars are those of YAML 1.2, whatever the file declares', () => {
  const text = '[NO, yes, off, 2024-01-31, 12:30, 1_000, 0x1F, ~, True, 9007199254740993]';
  const values = ['NO', 'yes', 'off', '2024-01-31', '12:30', '1_000', 31, null, true, 9007199254740993n];
  expect(read(text)).toEqual(values);
  expect(read(`%YAML 1.1\n---\n${text}`)).toEqual(values);
});

test('a key of its own wins over a merged one, and an earlier merge over a later', () => {
  const { c } = read('a: &a { x: 1, y: 1 }\nb: &b { y: 2, z: 2 }\nc: { x: 3, <<: [*a, *b], "<<x": 4 }');
  expect(c).toEqual({ x: 3, y: 1, z: 2, '<<x': 4 });
});

test('__proto__ is a key like any other', () => {
  expect(Object.keys(read('__proto__: { polluted: 1 }'))).toEqual(['__proto__']);
});

describe('a name is marked where it was written', () => {
  test.each([
    ['plain', 'pipeline: a() >> nope()', 5],
    ['plain, on several lines', 'pipeline: a()\n  >> a()\n\n  >> nope()', 8],
    ['single quotes', "pipeline: 'assert(''é🙂'' == ''x'') >>\n   nope()'", 6],
    ['double quotes', String.raw`pipeline: "assert(\"\u00e9\U0001F642\t\" == '\\\\') >>\n nope()"`, 5],
    ['an escaped line break', 'pipeline: "a() >> \\\n    nope()"', 6],
    ['folded', 'pipeline: > # a comment\n  a()\n\n  >> a()\n     >> nope()', 9],
    ['literal', 'pipeline: |-\n\n  a() >>\n  nope()', 8],
    ['an anchor and a tag', 'pipeline: &steps !!str a() >> nope()', 5],
    ['a template in a literal', 'url: /\nbody: |\n  { "a": "{{ 1 }}",\n    "b": {{ nope }} }', 8],
    ['a template in a key', 'url: /\njson:\n  "k{{ nope }}": 1', 7],
  ])('%s', async (_, keys, line) => {
    expect((await load(withKeys(keys))).errors).toEqual(saying(` ${line} «nope» unknown`));
    expect((await load(withKeys(keys).replaceAll('\n', '\r\n'))).errors).toEqual(saying(` ${line} «nope» unknown`));
  });

  test('in text that is given to the library, with a BOM and CRLF', async () => {
    const yaml = `\ufeff${withKeys('pipeline: >\n  a() # one\n  >> nope()').replaceAll('\n', '\r\n')}`;
    expect((await load({}, { yaml })).errors).toEqual(saying('inline.yaml:7 «nope»'));
  });
});

test.each([
  ['folded', "pipeline: >\n  # it's first\n  p(1) # one   \n  >> p(2) # >> p(9)\n  # p(8)\n  >> p('#3')"],
  ['literal', "pipeline: |\n  p(1) # one\n  >> p(2) # >> p(9)\n  >> p('#3')"],
  ['quoted', `pipeline: "p(1) # one\n  >> p(2) # two\\n >> p('#3')"`],
])('a comment in a %s pipeline ends with its line', async (_, keys) => {
  const { url, requests } = await serve(() => ({}));
  const text = withKeys(keys).replace('id: a, url: /a', "id: p, params: [n], url: '/{{ n }}'");
  for (const name of ['test.yaml', 'test.yaml.j2'])
    expect((await run({ [`pipelines/${name}`]: text }, { baseUrl: url })).faults).toEqual([]);
  expect(requests.map((request) => request.url)).toEqual(['/1', '/2', '/%233', '/1', '/2', '/%233']);
});

test.each([
  ['url: {{ vars.base }}/x', 5, "a value that starts with a template needs quotes; write '{{ vars.base }}/x'"],
  ['url: {{ vars.base }}', 5, "write '{{ vars.base }}'"],
  ['url: !{{1}}/x', 5, "write '!{{1}}/x'"],
  ['url: /\njson:\n  id: {{ a.id }}', 7, "write '{{ a.id }}'"],
  [
    'url: /\njson: { id: {{ a.id }} }',
    6,
    'inside [ ] or { }, a value that has commas, brackets or "{{ }}" of its own needs quotes',
  ],
  ['url: ${{ secrets.X }}', 5, 'belongs in a workflow'],
  ['url: /\nauth: { bearer: ${{ secrets.X }} }', 6, 'belongs in a workflow'],
  ['url: /\nexpect:\n\tstatus: 200', 7, 'replace the tabs on this line'],
  ['url: "/a\nmethod: get', 5, '«"» this " is never closed'],
  ['json: { a: [1]\nurl: /', 5, '«{» this { is never closed'],
  ['url:/a\nmethod: get', 5, 'with a space after the colon'],
  ['url: /\n method: get', 5, 'check the indentation here and on the next line'],
  ['url: /\nexpect:\n    status: 200\n  body: 1', 8, 'not indented like'],
  ['url: /\nurl: /', 6, 'the key "url" is already on line 5'],
  [
    'url: /\nheaders: {Accept:text/plain}',
    6,
    '«Accept:text/plain» YAML reads this as a key with no value; put a space',
  ],
  ['url: /\njson: { text: hello, world }', 6, '«world» YAML reads this as a key with no value'],
  ['url: /\nheaders:\n  Accept: */*', 7, 'text that starts with "*" needs quotes'],
  ['url: /\njson: &body 1\nquery: *bdoy', 7, 'did you mean "body"?'],
  ['url: /\n<<: 1', 6, '"<<" merges a map'],
  ['pipeline: [[1]] * [a()]', 5, "this pipeline needs quotes; write '[[1]] * [a()]'"],
  ['pipeline: a(expect={status: 404})', 5, 'this pipeline needs quotes'],
  ['pipeline: a() # one\n  >> a()', 6, 'needs ">" after its key'],
  ['pipeline: a()\nassert:\n  - ! a.body.gone', 7, 'for a negation write "not"'],
  ['pipeline: a()\nassert:\n  - !a.body.gone', 7, 'for a negation write "not"'],
  ["pipeline: a()\nassert:\n  - 'x' in a.body", 7, `needs quotes around all of it; write "'x' in a.body"`],
  ['pipeline: a()\nassert: [a.status in [200, 201]]', 6, 'inside [ ] or { }'],
  ["pipeline: a()\nassert: [starts_with(a.text, 'x')]", 6, 'inside [ ] or { }'],
  ['pipeline: a()\nassert:\n  - a.body == {id: 1}', 7, 'YAML reads this as a map because of its ": "'],
])('%j is an error that says what to write', async (keys, line, advice) => {
  const { errors } = await load(withKeys(keys).replace('    \t', '\t'));
  expect(errors).toEqual(saying(advice));
  expect(errors[0]).toContain(` ${line} «`);
});

test.each([
  ['tasks:\n  {% for x in y %}\n', 'a file whose name ends in .j2'],
  ['name:\u00a0a\ntasks: []\n', 'is a no-break space'],
  ['```yaml\ntasks: []\n```\n', 'the fence of a Markdown block'],
  ['tasks: []\n---\ntasks: []\n', '2 «---» a file holds one YAML document'],
  ['tasks:\n<<<<<<< HEAD\n- id: a\n', 'the mark of a merge conflict'],
  ['tasks:\n\u00a0 - id: a\n\u00a0   url: /\n', 'no-break spaces'],
])('%j is an error that names the cause', async (text, advice) =>
  expect((await load(text)).errors).toEqual(saying(advice)),
);

test('an expression that a comma cut in two is explained first', async () => {
  const { errors } = await load(withKeys('pipeline: a()\nassert: [round(a.duration, 1) > 0]'));
  expect(errors[0]).toContain('«round(a.duration» inside [ ], YAML ends this expression at the comma');
});
