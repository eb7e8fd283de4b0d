import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findCauses } from '../../src/reporters/causes/find-causes.js';
import { render as renderHtml } from '../../src/reporters/html/render.js';
import { render as renderMarkdown } from '../../src/reporters/markdown/render.js';
import { render as renderTerminal } from '../../src/reporters/terminal/reporter.js';
import { parseResults } from '../../src/results/parsing/parse-results.js';
import { run } from '../support/run.js';
import { serve } from '../support/server.js';

const PEOPLE = [
  { id: 1, name: 'Ada', age: 36, address: { city: 'London' } },
  { id: 2, name: 'Grace', age: 85, address: { city: 'Arlington' } },
];
const PERSON = {
  type: 'object',
  required: ['id', 'name', 'age', 'address'],
  properties: { id: { type: 'integer' }, name: { type: 'string' }, age: { type: 'integer' } },
};
const documented = (schema) => ({
  get: { responses: { 200: { description: '', content: { 'application/json': { schema } } } } },
});
const SUITE = {
  'openapi.json': JSON.stringify({
    openapi: '3.1.0',
    info: { title: '', version: '' },
    paths: { '/people/{id}': documented(PERSON), '/people': documented({ type: 'array', items: PERSON }) },
  }),
  'pipelines/_person.json': JSON.stringify(PERSON),
  'pipelines/_ada.json': JSON.stringify(PEOPLE[0]),
  'pipelines/a.yaml': `openapi: ../openapi.json
tasks:
  - { id: schema, url: /people/1, expect: { schema: _person.json } }
  - { id: listed, url: /people }
`,
  'pipelines/b.yaml': `tasks:
  - { id: subset, url: /people/2, expect: { body: { name: Grace, age: 85 } } }
  - id: ruled
    url: /people/1
    expect: { rules: { age: { type: integer, required: true } }, rules_options: { allow_unknown: true } }
  - { id: snap, url: /people/1, expect: { snapshot: _ada.json } }
  - { id: asserted, url: /people, expect: { assert: ['all(body, p => p.age > 0)'] } }
  - { id: city, url: /people/1, expect: { assert: ["body.address.city == 'London'"] } }
  - { id: person, params: [id], url: '/people/{{ id }}', extract: { years: $.age } }
  - { id: piped, pipeline: 'person(1) >> assert(person.years == 36)' }
`,
};

let respond;
const api = await serve((request, response) => respond(request, response));

function runAgainst(change, files = SUITE, options = {}) {
  respond = ({ url }, response) => {
    const people = PEOPLE.map((person) => change({ ...person }, response));
    return url === '/people' ? people : people[url.split('/').at(-1) - 1];
  };
  return run(files, { baseUrl: api.url, ...options });
}

/** Each cause as `summary: tests`. On the way, checks that no failed check is lost or doubled. */
function causesOf(results) {
  const causes = findCauses(results);
  const occurrences = causes.flatMap(({ shown, others }) => [...shown, ...others]);
  const checks = occurrences.flatMap((one) => [
    ...new Set([one, ...one.similar, ...one.variants, ...one.consequences]),
  ]);
  expect(checks.length).toBe(results.failures.length);
  expect(new Set(checks.map(({ check }) => check))).toEqual(new Set(results.failures));
  return causes.map(({ summaries, tests }) => `${summaries.join('; ')}: ${tests.map(({ name }) => name).join(' ')}`);
}

const AGE_READERS = 'schema listed subset ruled snap asserted piped';

describe('one cause', () => {
  test.each([
    ['a string', (person) => ({ ...person, age: String(person.age) })],
    ['null', (person) => ({ ...person, age: null })],
    ['missing', (person) => ({ ...person, age: undefined })],
  ])('a field that is now %s, whichever check notices', async (state, change) => {
    const results = await runAgainst(change);
    expect(causesOf(results)).toEqual([`$.age is ${state}, in GET /people/*, GET /people: ${AGE_READERS}`]);
  });

  test('is shown once in each report, with every failing line', async () => {
    const results = await runAgainst((person) => ({ ...person, age: String(person.age) }));
    for (const text of [renderTerminal(results), renderMarkdown(results), renderHtml(results).split('<footer>')[0]]) {
      expect(text.match(/curl http/g)).toHaveLength(1);
      expect(text).toContain('7 tests failed');
      for (const { location } of results.failures) expect(text).toContain(`${location.file}:${location.line}`);
    }
  });

  test('a renamed field', async () => {
    const results = await runAgainst(({ age, ...rest }) => ({ ...rest, years: age }));
    expect(causesOf(results)).toEqual([
      `$.age is missing and $.years is unexpected, in GET /people/*, GET /people: ${AGE_READERS}`,
    ]);
  });

  test('a missing object, and what is read inside it', async () => {
    const results = await runAgainst((person) => ({ ...person, address: undefined }));
    expect(causesOf(results)).toEqual(['$.address is missing, in GET /people/*, GET /people: schema listed snap city']);
  });

  test('the values of a map', async () => {
    const file = `tasks:
  - id: one
    params: [id]
    url: /people/{{ id }}
    expect: { schema: { properties: { stock: { additionalProperties: { type: integer } } } } }
  - { id: both, pipeline: '[[1, 2]] * [one($1)]' }
  - { id: rome, url: /people/1, expect: { body: { stock: { rome: 2 } } } }`;
    const results = await runAgainst(({ name }) => ({ stock: { [name]: '1', rome: '2' } }), file);
    expect(causesOf(results)).toEqual(['$.stock[*] is a string, in GET /people/*: both rome']);
  });

  test('a wrong value', async () => {
    const results = await runAgainst((person) => ({ ...person, age: person.id === 1 ? 37 : person.age }));
    expect(causesOf(results)).toEqual(['$.age is 37, in GET /people/*: snap piped']);
  });

  test('an outage, and the checks of a body that never came', async () => {
    const results = await runAgainst((_, response) => ((response.statusCode = 503), { error: 'down' }), {
      'pipelines/b.yaml': SUITE['pipelines/b.yaml'],
      'pipelines/_ada.json': SUITE['pipelines/_ada.json'],
    });
    expect(causesOf(results)[0]).toBe('status 503, in GET /people/*: subset ruled snap city piped');
    expect(renderTerminal(results)).toContain('✗ ruled at pipelines/b.yaml:4, also line 5');
  });

  test('a service that refuses connections', async () => {
    const closed = await serve(() => ({}));
    await closed.close();
    const causes = causesOf(await run(SUITE, { baseUrl: closed.url }));
    expect(causes).toEqual([expect.stringMatching(/^connection refused: .*: schema listed .* piped$/)]);
  });

  test('a fixture, with the tests that it kept from running', async () => {
    const file = `tasks:
  - { id: login, single: false, url: /people/1, expect: 201 }
  - { id: first, url: '/people/{{ login.body.id }}' }
  - { id: second, url: '/people/{{ first.body.id }}' }
  - { id: other, url: /people/1, when: 'false' }`;
    const results = await runAgainst((person) => person, { 'pipelines/a.yaml': file, 'pipelines/b.yaml': file });
    expect(results.problems).toEqual([]);
    expect(findCauses(results).map(({ skipped }) => skipped.map(({ name }) => name))).toEqual([
      ['first', 'first', 'second', 'second'],
    ]);
  });
});

describe('two causes', () => {
  test('two fields', async () => {
    const results = await runAgainst((person) => ({ ...person, age: null, name: undefined }));
    expect(causesOf(results).sort()).toEqual([
      `$.age is null, in GET /people/*, GET /people: ${AGE_READERS}`,
      '$.name is missing, in GET /people/*, GET /people: schema listed subset snap',
    ]);
  });

  test('a field that went and another that leaks', async () => {
    const results = await runAgainst((person) => ({ ...person, age: undefined, salary: 5000 }));
    expect(causesOf(results)).toContain('$.salary is unexpected, in GET /people/*: snap');
  });

  test('a value that is wrong in its new type too', async () => {
    const results = await runAgainst((person) => ({ ...person, age: person.id === 2 ? '99' : '36' }));
    expect(causesOf(results)).toContain('$.age is "99", in GET /people/*: subset');
  });

  test.each([
    ['two expectations of one value', '{ body: { age: 1 } }', '{ body: { age: 2 } }'],
    ['two requests that should be refused', '401', '404'],
    ['a type, and a condition beside it', '{ body: { age: x } }', `{ assert: ["body.age > 0 and body.name == 'x'"] }`],
    ['two assertions about one object', '{ assert: [len(body) == 1] }', `{ assert: ["'x' in body"] }`],
  ])('%s', async (_, one, other) => {
    const file = `tasks: [{ id: a, url: /people/1, expect: ${one} }, { id: b, url: /people/1, expect: ${other} }]`;
    expect(causesOf(await runAgainst((person) => person, file))).toHaveLength(2);
  });

  test('two errors of one endpoint, unless only an id differs', async () => {
    const errors = ['no table', 'no row 17', 'no row 18'];
    respond = ({ url }, response) => ((response.statusCode = 500), { error: errors[url.at(-1)] });
    const file = 'tasks: [{ id: a, url: /x/0 }, { id: b, url: /x/1 }, { id: c, url: /x/2 }]';
    expect(causesOf(await run(file, { baseUrl: api.url }))).toEqual([
      'status 500, in GET /x/*: a',
      'status 500, in GET /x/*: b c',
    ]);
  });

  test('branches of one line that lack different fields, or have different values', async () => {
    const file = (check) => `tasks:
  - { id: one, params: [id], url: '/people/{{ id }}', expect: ${check} }
  - { id: all, pipeline: '[[1, 2]] * [one($1)]' }`;
    const lacking = ({ id }) => (id === 1 ? { a: 1 } : { b: 1 });
    expect(causesOf(await runAgainst(lacking, file('{ schema: { required: [a, b] } }')))).toHaveLength(2);
    const text = renderTerminal(await runAgainst((person) => person, file('{ body: { name: Alan } }')));
    expect(text).toContain('found "Ada"');
    expect(text).toContain('found "Grace"');
  });
});

test('a cause is new if any of its tests is, and marks those that are not', async () => {
  const baseline = await runAgainst((person) => ({ ...person, name: person.id === 2 ? 'G' : 'Ada', address: {} }));
  const results = await runAgainst((person) => ({ ...person, age: null, address: {} }), SUITE, {
    baseline: join(baseline.reportDir, 'results.json'),
  });
  expect(findCauses(results).map(({ age, oldTests }) => [age, [...oldTests].map(({ name }) => name)])).toEqual([
    ['new', ['subset', 'snap']],
    ['old', ['snap', 'city']],
  ]);
  expect(renderMarkdown(results)).toMatch(
    /New failures[^]*7 tests failed, 2 of them already[^]*`subset` at \S+, already failing[^]*Already failing in/,
  );
});

describe('the requests behind an assertion', () => {
  const TASKS = `tasks:
  - { id: person, params: [id], url: '/people/{{ id }}', auth: { bearer: s3cret-t0ken-value }, extract: { years: $.age } }
`;
  const FIXTURE = `  - { id: ada, single: false, url: /people/1 }\n`;
  const sourcesOf = ({ failures }) =>
    failures.flatMap(({ sources = [] }) => sources.map(({ url, paths }) => `${url.slice(api.url.length)} ${paths}`));

  test.each([
    ['`assert`', `{ id: t, pipeline: person(1) >> person(2), assert: [person.years == 0] }`, ['/people/2 $.age']],
    [
      'aliases',
      `{ id: t, pipeline: 'person(1) as a >> person(2) as b >> assert(a.body.id == b.body.id)' }`,
      ['/people/1 $.id', '/people/2 $.id'],
    ],
    ['a fixture', `{ id: t, pipeline: assert(ada.body.id == 0) }\n${FIXTURE}`, ['/people/1 $.id']],
    ['a fixture that never ran', `{ id: t, pipeline: assert(1 + 1 == 0 and ada.status == 0) }\n${FIXTURE}`, []],
    [
      'an earlier test',
      `{ id: e, url: /people/2 }\n  - { id: t, url: /people/1, expect: { assert: [body.id == e.body.id] } }`,
      ['/people/2 $.id'],
    ],
    [
      'a fixture that is a pipeline',
      `{ id: f, single: false, pipeline: person(1) >> person(2), extract: { n: '{{ person.years }}' } }
  - { id: t, pipeline: assert(f.n == 0) }`,
      ['/people/2 $.age'],
    ],
    ['a branch', `{ id: t, pipeline: '[[1, 2]] * [person($1) >> assert(person.years < 50)]' }`, ['/people/2 $.age']],
    [
      'the branch that decides',
      `{ id: t, pipeline: '[[1, 2]] * [person($1)] >> assert(all(person.body, p => p.age < 50))' }`,
      ['/people/2 $.age'],
    ],
    [
      'an item',
      `{ id: l, single: false, url: /people }\n  - { id: t, pipeline: '[l.body] * [assert($1.age < 50)]' }`,
      ['/people $[*].age'],
    ],
    [
      'an item of branches',
      `{ id: t, pipeline: '[[1, 2]] * [person($1)] >> [person.body as p] * [assert(p.age < 50)]' }`,
      ['/people/2 $.age'],
    ],
    [
      'a parameter',
      `{ id: c, params: [p], pipeline: assert(p.age == 0) }\n  - { id: t, pipeline: person(2) >> c(person.body) }`,
      ['/people/2 $.age'],
    ],
    ['`let`', `{ id: t, let: { n: '{{ ada.body.age }}' }, pipeline: assert(n == 0) }\n${FIXTURE}`, ['/people/1 $.age']],
    [
      'rounds',
      `{ id: r, params: [n], url: '/people/{{ n }}', repeat: { while: n < 2, with: { n: '{{ n + 1 }}' } } }
  - { id: t, pipeline: 'r(1) >> assert(r.body[1].id == 0)' }`,
      ['/people/2 $.id'],
    ],
    [
      'a JSONPath',
      `{ id: l, single: false, url: /people }\n  - { id: t, pipeline: "assert(0 in jsonpath(l.body, '$[*].age'))" }`,
      ['/people $[*].age'],
    ],
    ['a sum in a template', `{ id: t, url: '/people/{{ ada.body.name + 1 }}' }\n${FIXTURE}`, ['/people/1 $.name']],
    ['a template', `{ id: t, url: '/people/{{ ada.body.uid }}' }\n${FIXTURE}`, ['/people/1 $.uid']],
  ])('%s', async (_, tasks, sources) => {
    const results = await runAgainst((person) => person, `${TASKS}  - ${tasks}`);
    expect(results.faults).toHaveLength(1);
    expect(results.failures).toHaveLength(1);
    expect(sourcesOf(results)).toEqual(sources);
    if (sources.length === 0) expect(results.tests).toHaveLength(1);
  });

  test('are masked, limited, stored and shown', async () => {
    const file = `${TASKS}  - { id: t, pipeline: '[[1, 2, 1, 2]] * [person($1)] >> assert(sum(person.years) == 0)' }`;
    const results = await runAgainst((person) => person, file);
    const stored = readFileSync(join(results.reportDir, 'results.json'), 'utf8');
    expect(stored).not.toContain('s3cret');
    const text = renderTerminal(parseResults(stored, 'results.json'));
    expect(text).toContain(`person.years comes from person(2):
    GET ${api.url}/people/2 → 200
    curl ${api.url}/people/2 -H 'Authorization: Bearer ***'`);
    expect(text.match(/curl /g)).toHaveLength(3);
    expect(text).toContain('and from more requests');
  });
});

describe('a curl command', () => {
  test('repeats a failed request for a token', async () => {
    respond = (_, response) => ((response.statusCode = 500), {});
    const oauth2 = `{ token_url: /token, client_id: app, client_secret: abc, user: ada, password: xyz }`;
    const results = await run(`tasks: [{ id: t, url: /a, auth: { oauth2: ${oauth2} } }]`, { baseUrl: api.url });
    expect(renderTerminal(results)).toContain(
      `curl ${api.url}/token -H 'Accept: application/json' --user 'app:***' --data-raw 'grant_type=password&username=ada&password=***'`,
    );
  });

  test('is kept when a large run leaves out the details', async () => {
    respond = () => ({ text: 'x '.repeat(33_000) });
    const file = `tasks:
  - { id: one, params: [n], url: '/{{ n }}', expect: 201 }
  - { id: all, pipeline: '[range(130)] * [one($1)]' }`;
    const { steps } = await run(file, { baseUrl: api.url });
    expect(steps.some(({ abridged }) => abridged)).toBe(true);
    expect(steps.filter(({ request }) => !request.curl)).toEqual([]);
  });
});
