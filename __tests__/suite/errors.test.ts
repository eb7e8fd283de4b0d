import { run } from '../support/run.js';
import { serve } from '../support/server.js';
import { load, oneTest, saying, tasks } from './load-helpers.js';

const HELPERS = [
  '{ id: login, url: /login, extract: { token: $.token } }',
  "{ id: person, params: [id], url: '/people/{{ id }}' }",
  '{ id: flow, pipeline: person(1) }',
];
/** The task is on line 5. */
const withTask = (keys) => `${tasks(...HELPERS, `{ id: t, ${keys} }`)}vars: { email: a }\n`;
const withSteps = (steps) => withTask(`pipeline: ${JSON.stringify(steps)}`);

describe('one slip gives one error', () => {
  test.each([
    ['ulr: /', 'unknown-key 5 «ulr» unknown key "ulr"; did you mean "url"?'],
    ['path: /', 'unknown-key 5 «path» unknown key "path"; did you mean "url"?'],
    ['pipline: login()', '«pipline» unknown key "pipline"; did you mean "pipeline"?'],
    ['url: /, status: 200', 'unknown key "status"; it belongs under "expect"'],
    ['url: /, finally: login()', 'it belongs to a task of type pipeline, and this one is http'],
    ['pipeline: login(), expect: 200', 'it belongs to a task of type http, and this one is pipeline'],
    ['url: /, expect: { stauts: 200 }', '«stauts» unknown key "stauts"; did you mean "status"?'],
    ['url: /, auth: { basic: { username: a, password: b } }', 'did you mean "user"?'],
    ['url: /, retry: { atempts: 2 }', 'did you mean "attempts"?'],
    ['url: /, extarct: { a: $.a }, secret: [a]', '«extarct»'],
    ['url: /, constructor: 1', 'unknown key "constructor"'],
    ['method: get', 'missing-key 5 «t» this task needs "url"'],
    ['type: pipeline', 'this task needs "pipeline"'],
    ['url: /, retry: { delay: 1 }', 'missing-key 5 «{ delay: 1 }» this needs "attempts"'],
    ['url: /, single: true, is_singleton: true', 'conflicting-keys 5 «is_singleton»'],
    ['url: /, single: false, cases: [{ a: 1 }]', 'conflicting-keys 5 «t» a task with "cases" is a test'],
    [
      'url: /, params: [status], expect: { assert: status == 1 }',
      'conflicting-keys 5 «status» "status" is both a parameter and a field',
    ],
    ['type: htpp, url: /', 'invalid-value 5 «htpp» expected one of http, websocket, sse, '],
    ['url: /, single: no', 'invalid-value 5 «no» expected true or false'],
    ['url: /, retry: 0', 'expected a whole number of at least 1'],
    ['url: /, retry: { attempts: 2, delay: soon }', '«soon» expected a duration'],
    ["url: /, tags: 'a, b'", 'a tag cannot hold a comma; for several, write [a, b]'],
    ['url: /, expect: null', '«expect» "expect" is empty'],
    ["url: /, expect: { status: '{{ status }}' }", 'so the check could never fail; did you mean "case.status"?'],
    ["url: /, expect: { body: '{{body}}' }", "this is the response's own body"],
    ['url: /, expect: { assert: status != 5xx }', 'syntax 5 «5xx» 5xx is text, not a number'],
    ["url: /, expect: { assert: 'status not in [200, 4xx]' }", '«4xx»'],
    [
      'url: /, expect: { assert: text matches 500ms }',
      `«500ms» "matches" takes no duration; for text, write '500ms' in quotes`,
    ],
    ['url: /, expect: { assert: status == 200 & true }', 'to join conditions, write "and"'],
    ['url: /, expect: { assert: true if status }', 'this "if" needs an "else"'],
    [`url: /, expect: { assert: "text matches '('" }`, `«'('» invalid regular expression`],
    ['url: /, expect: { assert: body.ok == True }', '«True» unknown name "True"; write true'],
    ['url: /, expect: { assert: response.status == 200 }', 'its fields are bare names'],
    ['url: /, expect: { assert: t.status == 200 }', '"t" cannot read its own result'],
    [
      'url: /, expect: { schema: nowhere.json }',
      'unreadable-file 5 «nowhere.json» pipelines/nowhere.json does not exist',
    ],
    ['url: /, expect: { schema: { type: strnig } }', 'invalid-schema 5'],
    ['url: /, params: [a, a]', '"a" is a parameter twice'],
    ['url: /, params: [vars]', 'expected a name that is not reserved'],
    ['url: /, params: [a], single: true', 'arguments 5 «t» "t" takes arguments, so it cannot run on its own'],
    [
      'url: /, params: { limit: 20 }',
      'arguments 5 «limit» the parameter "limit" is never read; a query string goes under "query"',
    ],
    ['url: /, needs: [logn]', 'unknown-task 5 «logn» unknown task "logn"; did you mean "login"?'],
    ['url: /, needs: [t]', 'cycle 5 «t» these tasks wait for each other: t → t'],
    ['url: /, secret: [token]', '"token" is not in "extract"'],
    ['url: /, extract: [a]', 'expected a map, found a list'],
    ["url: /, extract: { a: '$.[' }", "invalid-jsonpath 5 «'$.['»"],
    ["url: /, extract: { a: '$.items[{{ 1 }}]' }", 'a JSONPath cannot hold a template'],
    ["url: /, extract: { a: '{{ b }}', b: $.b }", 'unknown name "b"'],
    [`url: /, extract: { a: "{{ xpath(body, '//[') }}" }`, 'invalid-xpath 5'],
    ['pipeline: login(), extract: { a: $.a }', 'a pipeline has no body for a JSONPath'],
    ['pipeline: [login()]', 'expected steps joined by ">>"'],
    ["pipeline: 'person(1 as one', assert: one.status == 200", 'expected "," or ")"'],
    ["url: '/{{ logn.token }}'", 'unknown-name 5 «logn» unknown name "logn"; did you mean "login"?'],
    [
      "url: '/{{ login.tokne | default(1) }}'",
      'unknown-name 5 «tokne» "login" has no value "tokne"; did you mean "token"?',
    ],
    ["url: '/{{ flow.status }}'", '"flow" has no value "status"'],
    ["url: '/{{ token }}'", 'did you mean "login.token"?'],
    ["url: '/{{ email }}'", 'did you mean "vars.email"?'],
    ["url: '/{{ vars.emial }}'", '«emial» "vars" has no "emial"; did you mean "email"?'],
    ["url: '/{{ vars.constructor }}'", '"vars" has no "constructor"'],
    ["url: '/{{ uuid }}'", 'to call the function, write uuid()'],
    ["url: '/{{ status }}'", 'is a bare name only in'],
    ["url: '/{{ case.id }}'", 'there is no "case" when "t" runs on its own'],
    ["url: '/{{ pipeline_context.a }}'", 'there is no "pipeline_context"'],
    ["url: '/{{ person.status }}'", '"person" takes arguments, so it must be called before it is read'],
    ["url: '/{% for x in [1] %}{% endfor %}{{ x }}'", 'unknown name "x"'],
    [`url: "/{{ output_body('self') }}"`, "'self' can be read only in"],
    ["url: '/{{ output_body(login) }}'", "expected a task's id in quotes"],
    ["url: '/{{ uiud() }}'", 'unknown-function 5 «uiud» unknown function "uiud"; did you mean "uuid"?'],
    ["url: '/{{ uuid(1) }}'", 'arguments 5 «1» uuid() takes 0 arguments'],
    ["url: '/{{ 1 | raw | upper }}'", '"raw" must be the last thing'],
    ["url: '/{{ env.HOEM }}'", 'missing-value 5 «HOEM» the environment variable HOEM is not set'],
  ])('%s', async (keys, error) => expect((await load(withTask(keys))).errors).toEqual(saying(error)));

  test.each([
    ['login', 'syntax 5 «login» expected a step; write login()'],
    ['login() > person(1)', 'steps are joined by ">>" or "&", found ">"'],
    ['login() [[1]] * [person($1)]', '«login()» expected ">>" between this step and the fan-out after it'],
    ['login.status == 200', 'or assert(…) to check a value'],
    ['person(login())', '«login()» a step has no value to pass on'],
    ['assert(x = 1)', 'to compare, write "=="'],
    ['assert(true, 1)', 'assert(expression) takes 1 argument'],
    ["sleep('soon')", 'expected a duration'],
    ['uuid()', 'uuid() is a function, not a step'],
    [
      'persn(1) as one >> assert(one.body == person.body)',
      'unknown-task 5 «persn» unknown task "persn"; did you mean "person"?',
    ],
    ['person()', 'arguments 5 «person()» person(id) needs a value for "id"'],
    ['person(1, 2)', 'arguments 5 «2» person(id) takes 1 argument, found 2'],
    ['person(di=1)', 'has no parameter "di"; did you mean "id"?'],
    ['person(1, expect=40)', '«40» expected a status'],
    ['person(1, expect={stauts: 404})', '«stauts» unknown key'],
    ['person(1, expect={status: status})', '«status» "status" is a bare name only in'],
    ['flow(expect=200)', '"flow" is a pipeline, which has no response for "expect"'],
    ['person(1) as login', 'duplicate-id 5 «login» the name "login" is taken'],
    ['[[1] as vars] * [login()]', 'the name "vars" is taken'],
    ['[[1] as a, [2] as a] * [person(a)]', 'the name "a" is taken'],
    ['(login() >> flow()) as both', '"as" names the result of one call'],
    ['assert(one.status == 200) >> person(1) as one', 'nothing is named "one" with "as" before this point'],
    ['person(1) as one & assert(one.status == 200)', 'nothing is named "one"'],
    ['[1, 2] * [person($1)]', 'unused-operand 5 «2» operand 2 is never used as $2'],
    ['[[1], [2]] * [[$1] * [person($2)]]', '$2 is not an operand of the nearest fan-out'],
    ['person($1)', '$1 is not an operand'],
    ['[1, 2] * [persn($1, $2)]', 'unknown task "persn"'],
    ['login.token * [person($1)]', 'lists its operands in one pair of brackets'],
    ['[[1]] * [login(), person($1)]', 'has one pipeline in brackets on its right'],
    ['t()', 'cycle 5 «t()» a pipeline cannot call itself: t → t'],
  ])('the pipeline %s', async (steps, error) => {
    const { errors } = await load(withSteps(steps));
    expect(errors.filter((each) => !steps.includes('[$1]') || !each.startsWith('unused-operand'))).toEqual(
      saying(error),
    );
  });

  test.each([
    ['', 'no-tests 1 «» this file is empty'],
    ['tasks:\n', 'no-tests 1 «tasks» this file has no tasks'],
    ['- id: a\n', 'missing-key 1 «- id: a» a pipeline file is a map with "tasks"'],
    ['services: { db: {} }\nvolumes: {}\n', 'if this is some other file, start its name with "_"'],
    ['tasks:\n  id: a\n', 'invalid-value 1 «tasks» expected a list of tasks'],
    ['tests: [{ id: a, url: / }]\n', 'unknown key "tests"; did you mean "tasks"?'],
    [tasks('login'), 'expected a task, which is a map with an "id"'],
    [tasks('{ url: / }'), 'this task needs "id"'],
    [tasks("{ id: '', url: / }"), 'expected an id'],
    [tasks('{ id: a, url: / }', '{ id: a, url: / }'), 'duplicate-id 3 «a» the id "a" is already used at line 2'],
    [tasks('{ id: a, type: htpp }', '{ id: b, pipeline: a(1) >> assert(a.token) }'), '«htpp»'],
    [
      tasks("{ id: a, url: '/{{ b.text }}' }", '{ id: b, url: /, needs: [c] }', "{ id: c, url: '/{{ a.text }}' }"),
      'cycle 4 «a» these tasks wait for each other: a → b → c → a',
    ],
    [tasks('{ id: a, pipeline: b() }', '{ id: b, pipeline: a() }'), 'a pipeline cannot call itself: a → b → a'],
    [
      tasks('{ id: a, url: /, cases: [{ n: 1 }] }', '{ id: b, pipeline: a() }'),
      '"a" has cases, so it is a test and cannot be called',
    ],
    [tasks('{ id: a, pipeline: sleep(pipeline_context.tmie), pipeline_context: { time: 1 } }'), 'did you mean "time"?'],
    [`var: { a: 1 }\n${tasks("{ id: a, url: '/{{ vars.a }}' }")}`, 'did you mean "vars"?'],
    [
      `defaults: { header: { A: b } }\n${oneTest()}`,
      'unknown-key 1 «header» unknown key "header"; did you mean "headers"?',
    ],
    [`defaults: { retry: 3 }\n${oneTest()}`, 'it belongs to a task, and has no default'],
    [`defaults: { timeout: soon }\n${tasks('{ id: a, url: / }', '{ id: b, url: / }')}`, '1 «soon» expected a duration'],
    [`setup: assert(a.status == 200)\n${oneTest()}`, 'setup runs before the test "a", so it cannot read it'],
    [
      `setup: assert(f.status == 200)\n${tasks('{ id: a, url: / }', '{ id: f, url: /, single: false, needs: a }')}`,
      'which one of its fixtures reads',
    ],
    [`setup: make(1\n${tasks("{ id: make, url: '/!{{1}}' }", "{ id: a, url: '/{{ make.text }}' }")}`, 'syntax 1'],
    [tasks('{ id: a, url: /, single: false }'), 'no-tests found no test'],
  ])('the file %j', async (text, error) => expect((await load(text)).errors).toEqual(saying(error)));
});

test('all errors are listed at once, in the order of each file, and nothing is sent', async () => {
  const { url, requests } = await serve(() => ({}));
  const files = {
    'pipelines/a.yaml': tasks(
      '{ id: a, pipeline: nope() }',
      "{ id: b, url: '/{{ nope }}', metod: get }",
      "{ id: c, url: /, extract: { a: '$[' } }",
    ),
    'pipelines/b.yaml': oneTest(),
    'pipelines/c.yaml': 'tasks: [\n',
  };
  const { problems } = await run(files, { baseUrl: url });
  expect(problems.map(({ code, location }) => `${location.file}:${location.line} ${code}`)).toEqual([
    'pipelines/a.yaml:2 unknown-task',
    'pipelines/a.yaml:3 unknown-name',
    'pipelines/a.yaml:3 unknown-key',
    'pipelines/a.yaml:4 invalid-jsonpath',
    'pipelines/c.yaml:1 yaml-syntax',
  ]);
  expect(requests).toEqual([]);
});

test.each([
  ['url: /, single: false', 'unused-task 5 «t» "t" never runs'],
  [
    'url: /people/1, params: [id], cases: [{ id: 1 }]',
    'arguments 5 «id» the parameter "id" is never read; to use it in a request, write {{ id }}',
  ],
  ['url: /, expect: { x-total: 3 }', '«x-total» "x-total" checks nothing here; a header belongs under "headers"'],
  ["url: /, cases: [{ x-key: '{{ secrets.KEY }}' }]", 'cases are data, so this is used as written'],
])('%s loads with a warning', async (keys, warning) => {
  expect(await load(withTask(keys))).toMatchObject({ errors: [], warnings: saying(warning) });
});

test.each([
  'url: /, x-owner: me, .note: 1, name: null',
  "url: '/{{ vars.other | default(1) }}{% if vars.more is defined %}{{ vars.more }}{% endif %}'",
  "url: /, extract: { a: $.a, b: '{{ a }}' }, expect: { assert: [a + b == 2, request.method == 'GET'] }",
  "url: /, params: [status], cases: [{ status: 200 }], expect: { status: '{{ status }}' }",
  "params: [status], cases: [{ status: 200 }], pipeline: 'person(1, expect=status) >> person(1, expect={status: status})'",
  "pipeline: 'person(1, expect={assert: [body.id == 1], body: {n: -1}})'",
  "url: /, extract: { label: 'no. {{ status }}' }",
  "pipeline: '[[[1]] as xs] * [[xs] * [person($1) >> assert($1 in xs)]]'",
  "pipeline: '[[1s, 2s]] * [sleep($1)] >> person(1, expect=4xx)'",
  'pipeline: login(), http_rps_limit: null, fetch_strategy: parallel',
  'url: /, retry: 3, repeat: false, query: { after: "{{ t.text | default(0) }}" }',
])('%s is fine', async (keys) => expect(await load(withTask(keys))).toMatchObject({ errors: [], warnings: [] }));

test.each([
  ['metod', "{ id: a, metod: post, url: 'http://127.0.0.1:1', json: { a: 1 } }"],
  ['base_ulr', "{ id: a, base_ulr: 'http://127.0.0.1:1', url: /a }"],
])('the typo %s causes no second message', async (key, task) => {
  const { problems } = await run(`tasks: [${task}]`);
  expect(problems.map(({ message }) => message)).toEqual([expect.stringContaining(`unknown key "${key}"`)]);
});
