import fc from 'fast-check';
import { translateBrunoAssertion, translateDynamicVariable } from '../../../../src/generate/import/scripts/index.js';
import { evaluateText } from '../../../language/evaluating.js';
import * as generators from './generators.js';
import { PLACE, runActions, runInJavaScript, toSource, translate } from './verdicts.js';

const withBody = (code) => `const body = pm.response.json();\n${code}`;

function summarize(action) {
  if (action.kind === 'status') return `status: ${action.statuses.join(', ')}`;
  if (action.kind === 'assert') return toSource(action.that);
  if (action.kind === 'set') return `${action.variable} = ${action.jsonPath ?? toSource(action.value)}`;
  return action.kind === 'untranslated' ? `todo: ${action.code}` : action.kind;
}

test('generated scripts get the verdict of JavaScript and Chai on generated bodies', async () => {
  const bodies = fc.array(generators.body, { minLength: 10, maxLength: 10 });
  const property = fc.asyncProperty(generators.script, bodies, async (code, samples) => {
    const actions = translate(code);
    for (const body of samples) {
      expect((await runActions(actions, { body })).passed).toBe(runInJavaScript(code, { body }).passed);
    }
  });
  await fc.assert(property, { seed: 17, numRuns: 300 });
}, 60_000);

test.each([
  ["pm.expect(body.user).to.have.property('email')", ['body.user.email is defined']],
  ['pm.expect(body.id).to.eql(7)', ['body.id == 7']],
  ['pm.expect(body.id).to.be.ok', ['truthy(body.id)']],
  ["tests['ok'] = body.tags[0] === 'a'; console.log(body)", ["body.tags[0] == 'a'"]],
  ['pm.response.to.be.success; pm.expect(body.n).to.be.above(1)', ['status: 2xx', 'body.n > 1']],
  ["pm.environment.set('token', body.user.token)", ['body.user != null', 'token = $.user.token']],
  [
    'body.items.forEach((item) => pm.expect(item.id).to.exist)',
    ['body.items == [] or all(body.items, x => x.id != null)'],
  ],
])('%s reads plainly', (code, expected) => {
  expect(translate(withBody(code)).map(summarize)).toEqual(expected);
});

const items = [
  { id: 1, price: 2 },
  { id: 2, price: 3 },
];
const HEALTHY = { id: 7, total: 5, page: { items }, items };
const BROKEN = [{ ...HEALTHY, items: [] }, { ...HEALTHY, items: {} }, { ...HEALTHY, id: '7', total: '5' }, {}];

test.each([
  "pm.expect(body).to.have.property('page'); pm.expect(body).to.be.an('object').and.not.empty",
  'let sum = 0; body.items.forEach((item) => { sum += item.price }); pm.expect(sum).to.equal(body.total)',
  'const ids = []; for (const { id } of body.items) ids.push(id); pm.expect(ids).to.eql([1, 2])',
  'for (let i = 1; i < body.items.length; i++) pm.expect(body.items[i].id).to.be.above(body.items[i - 1].id)',
  "for (const item of body.items) if (item.id === 2) { pm.environment.set('id', item.price); break }",
  "const old = pm.environment.get('id'); pm.environment.set('id', body.id); pm.expect(old).to.not.eql(body.id)",
  'const last = body.items.pop(); pm.expect(body.items.pop().id).to.be.below(last.id)',
  "function has(key, type = 'number') { return typeof body[key] === type } tests.a = has('id')",
  'tests.a = false; if (body.id) tests.a = true',
])('%s has the same verdicts, and no warning when healthy', async (statements) => {
  const code = withBody(statements);
  const actions = translate(code);
  const variables = { id: 2 };
  const healthy = await runActions(actions, { body: HEALTHY, variables });
  expect(healthy).toMatchObject({ ...runInJavaScript(code, { body: HEALTHY, variables }), warnings: [] });
  for (const body of BROKEN) {
    expect((await runActions(actions, { body, variables })).passed).toBe(
      runInJavaScript(code, { body, variables }).passed,
    );
  }
});

test('oneOf() after include() looks inside the subject, as in Chai', async () => {
  const subjects = ['a7', '', 'null', ['a', 7], ['a', '7', null], [['a']], { a: 1 }, 7, null, undefined];
  const chains = [
    "include('a').and",
    "not.include('b').and",
    'include({ a: 1 }).and',
    'include',
    'not.include',
    'deep.include',
  ];
  const differences = [];
  for (const chain of chains) {
    for (const list of ['[]', "['a7']", '[7]', "['7', 'b']", '[null]', "['']", "[['a']]", '[{ a: 1 }]']) {
      const code = withBody(`pm.expect(body.v).to.${chain}.oneOf(${list})`);
      for (const v of subjects) {
        const response = { body: v === undefined ? {} : { v } };
        const { passed } = await runActions(translate(code), response);
        if (passed !== runInJavaScript(code, response).passed) differences.push([code, v]);
      }
    }
  }
  expect(differences).toEqual([]);
});

test.each([
  ['const end = Date.now() + 300; while (Date.now() < end);', 300],
  ['function wait(ms) { const start = new Date(); while (new Date() - start < ms) {} } wait(50)', 50],
  ['while (Date.now() < 5);', undefined],
])('%s waits for %s ms', (code, milliseconds) => {
  expect(translate(code)).toMatchObject([milliseconds ? { kind: 'sleep', milliseconds } : { kind: 'untranslated' }]);
});

test('a statement that is not translated keeps its neighbours, and says what it writes', () => {
  const actions = translate(
    "pm.response.to.have.status(200);\npm.environment.set('a', xml2Json(responseBody));\npm.response.to.have.header('ETag');",
  );
  expect(actions.map(({ kind }) => kind)).toEqual(['status', 'untranslated', 'assert']);
  expect(actions[1]).toMatchObject({ place: { line: 2 }, writes: ['a'] });
});

test.each([
  'pm.test(',
  "pm.response.to.not.have.header('Age', '1')",
  "tests.a = _.sumBy([], 'a') === 0",
  'function f() { f(); f() } f()',
  "let list = [1]; for (let i = 0; i < 90; i++) list = [list, list, i]; pm.environment.set('a', list)",
  "const map = {}; map.self = map; pm.environment.set('a', map)",
])('%s ends as a todo', (code) => {
  expect(translate(code).map(({ kind }) => kind)).toContain('untranslated');
});

test('text stays text', async () => {
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: fc.constantFrom(...'\'"\\{}%#nud0 \n') }), async (text) => {
      const source = toSource(translate(`pm.environment.set('a', ${JSON.stringify(text)})`)[0].value);
      expect(source).not.toMatch(/\{[{%#]/);
      expect(await evaluateText(source)).toBe(text);
    }),
    { seed: 17 },
  );
});

test("Bruno's rows, the HTTP Client's checks and dynamic variables", () => {
  expect(translateBrunoAssertion('res.body.id', 'eq 1', PLACE).map(summarize)).toEqual(['body.id == 1']);
  expect(translateBrunoAssertion('res.status', 'in 200,201', PLACE).map(summarize)).toEqual(['status: 200, 201']);
  expect(translate('client.assert(response.status === 200)', 'http-client').map(summarize)).toEqual(['status: 200']);
  expect(translateDynamicVariable('$guid', 'postman')).toEqual(['uuid()']);
  expect(translateDynamicVariable('$nosuch', 'postman')).toBeUndefined();
});
