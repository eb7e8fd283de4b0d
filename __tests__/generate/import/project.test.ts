import { execFileSync } from 'node:child_process';
import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { importSources } from '../../../src/cli/import/import-sources.js';
import { folderWith } from '../../support/folders.js';
import {
  code,
  collection,
  pairs,
  place,
  readTree,
  request,
  text,
  variables,
  writeProject,
} from '../../support/imported.js';
import { serve } from '../../support/server.js';

// Answers with its query as JSON, and with the status that `status` names.
const api = await serve((incoming, response) => {
  const query = Object.fromEntries(new URL(incoming.url, 'http://x').searchParams);
  response.statusCode = Number(query.status ?? 200);
  return query;
});
beforeEach(() => void api.requests.splice(0));
const urls = () => api.requests.map(({ url }) => url);

const ok = { kind: 'status', statuses: [200], place };
const check = (that, rest) => ({ kind: 'assert', that: code(that), place, ...rest });
const set = (variable, value, { when, ...rest } = {}) => ({
  kind: 'set',
  variable,
  scope: 'environment',
  value: value && code(value),
  when: when && code(when),
  place,
  ...rest,
});
const untranslated = (source, writes = []) => ({
  kind: 'untranslated',
  reason: 'no such thing',
  code: source,
  writes,
  place,
});
const get = (name, path, rest) => request(name, `GET <<base>>${path}`, { after: [ok], ...rest });
const post = (name, type, body, rest) =>
  request(name, 'POST <<base>>/', {
    headers: pairs({ 'Content-Type': type }),
    body: { kind: 'text', text: text(body) },
    ...rest,
  });
const shop = (requests, { vars, ...rest } = {}) =>
  collection(requests, { variables: variables({ base: api.url, ...vars }), ...rest });

/** Runs the project, which has to pass with no warning. */
async function runQuietly(project, options) {
  const result = await project.run(options);
  expect([...result.faults, ...result.problems.map(({ message }) => message)]).toEqual([]);
  return result;
}

test('a project reads as if written by hand', async () => {
  const auth = { kind: 'bearer', token: text('<<token>>') };
  const project = await writeProject(
    collection(
      [
        post('Log in', 'application/json', '{"user": "<<user>>", "password": "hunter2", "price": 1.50}', {
          after: [{ ...ok, name: 'Status code is 200' }, set('token', 'body.token', { jsonPath: '$.token' })],
        }),
        get('My orders', '/orders', { auth, after: [check('len(body) > 0', { name: 'has an order' })] }),
      ],
      {
        variables: variables({ user: 'ada', unused: '1' }),
        environments: [
          { name: 'staging', variables: variables({ base: 'https://shop.example.test' }, 'environment') },
          { name: 'local', variables: variables({ base: 'localhost:3000' }, 'environment') },
        ],
      },
    ),
  );
  expect(project.files['pipelines/shop.yaml']).toBe(`# yaml-language-server: $schema=../.pipeproof/pipeline.schema.json
name: Shop

tasks:
  - id: log_in
    name: Log in
    method: post
    url: /
    json:
      user: "{{ vars.user }}"
      password: "{{ secrets.PASSWORD }}"
      price: 1.50
    extract: {token: $.token}
    expect: 200

  - id: my_orders
    name: My orders
    after: log_in
    url: /orders
    auth:
      bearer: "{{ log_in.token }}"
    expect:
      status: any
      assert:
        - {name: has an order, that: len(body) > 0}
`);
  expect(project.files['pipeproof.yaml']).toContain(`defaults:
  base_url: http://localhost:3000

vars:
  user: ada

environments:
  staging:
    defaults:
      base_url: https://shop.example.test
`);
  expect(project.files).toMatchObject({ '.env': 'PASSWORD=hunter2\n', '.gitignore': '.env\n' });
  expect(project.files['.github/workflows/api-checks.yml']).toContain(
    'wait-on: "http://localhost:3000"\n          env: "local"\n        env:\n          PASSWORD: ${{ secrets.PASSWORD }}\n',
  );
  expect(project.summary).toMatch(/--env local".\n2 of 2 requests carried over whole\n$/);
});

describe('variables', () => {
  test('a read gets the latest write, also from a request that failed', async () => {
    const project = await writeProject(
      shop(
        [
          get('same', '/<<id>>?id=a', { after: [set('id', 'body.id')] }),
          get('same', '/<<id>>?id=b&status=500', { after: [ok, set('id', 'body.id')] }),
          get('between', '/'),
          get('last', '/<<id>>', { after: [check("<<id>> == 'b'"), set('id', "'c'"), check("<<id>> == 'c'")] }),
        ],
        { vars: { id: 'first' } },
      ),
    );
    const { tests } = await project.run();
    expect(tests.map(({ status }) => status)).toEqual(['passed', 'failed', 'passed', 'passed']);
    expect(urls()).toEqual(['/first?id=a', '/a?id=b&status=500', '/', '/b']);
  });

  test('a write that does not happen leaves the earlier value', async () => {
    const skip = { kind: 'skip', when: code("<<id>> == 'b'"), place };
    await runQuietly(
      await writeProject(
        shop([
          get('a', '/?id=a', { after: [ok, set('id', 'body.id', { when: 'status == 500' })] }),
          get('b', '/?id=b', {
            after: [ok, set('id', 'body.id', { when: '<<id>> is not defined' })],
          }),
          get('c', '/?id=c', { after: [ok, set('id', 'body.id', { when: 'status == 500' })] }),
          get('d', '/?id=d', { before: [skip], after: [set('id', 'body.id')] }),
          get('e', '/<<id>>/<<n>>', { before: [set('n', '1', { when: '<<n>> is not defined' })] }),
        ]),
      ),
    );
    expect(urls()).toEqual(['/?id=a', '/?id=b', '/?id=c', '/b/1']);
  });

  test('the narrowest scope wins, and a scope can be named or unset', async () => {
    const before = [set('x', "'written'", { scope: 'global' })];
    const project = await writeProject(
      shop(
        [
          get('a', '/<<x>>/<<collection:x>>/<<global:x>>', { before }),
          get('b', '/<<x>>', { before: [set('x', "'local'", { scope: 'local' })] }),
          get('c', '/<<x>>', { before: [set('x', undefined, { scope: 'local' }), set('x')] }),
        ],
        { vars: { x: 'shared' }, environments: [{ name: 'dev', variables: variables({ x: 'own' }, 'environment') }] },
      ),
    );
    await runQuietly(project, { environment: 'dev' });
    expect(urls()).toEqual(['/own/shared/written', '/local', '/shared']);
  });

  test('a variable may be made of others, of a written one, or of itself', async () => {
    const fresh = { name: 'fresh', scope: 'collection', value: { text: [{ expression: ['uuid()'] }] } };
    const vars = variables({ base: api.url, path: 'a/<<b>>', b: 'b', item: 'item-<<id>>', loop: 'x<<loop>>' });
    const requests = [
      get('a', '/<<path>>/<<item>>/<<loop>>', { before: [set('id', '7')] }),
      get('b', '/<<fresh>>'),
      get('c', '/<<fresh>>'),
    ];
    await runQuietly(await writeProject(collection(requests, { variables: [...vars, fresh] })), { vars: { b: 'c' } });
    expect(urls()[0]).toBe('/a/c/item-7/x%7B%7Bloop%7D%7D');
    expect(urls()[1]).not.toBe(urls()[2]);
  });

  test('one that nobody defines is listed, sent as it stands, and can be given', async () => {
    const after = [check('<<other>> is not defined'), check("(<<other>> | default('x')) == 'x'")];
    const project = await writeProject(collection([request('a', 'GET <<API>>/<<who>>', { after })]));
    expect(project.summary).toMatch(/No source defines these vars.*: who, API\n/);
    await runQuietly(project, { baseUrl: api.url });
    await runQuietly(project, { vars: { API: api.url, who: 'ada' } });
    expect(urls()).toEqual(['/%7B%7Bwho%7D%7D', '/ada']);
  });

  test('a credential that nobody defines is asked for as a secret', async () => {
    const project = await writeProject(shop([get('a', '/', { query: pairs({ p: '<<password>>' }) })]));
    expect(project.summary).toContain('Set them in .env: PASSWORD\n');
    expect(project.committed).toContain('PASSWORD: ${{ secrets.PASSWORD }}');
    await runQuietly(project);
    await runQuietly(project, { env: { PASSWORD: 'given' } });
    expect(urls()).toEqual(['/?p=unset', '/?p=given']);
  });

  test('a variable of the process stays one, and no literal takes its name', async () => {
    const query = pairs({ token: 'literal', a: '<<process:TOKEN>>', b: '<<process:REGION>>' });
    const project = await writeProject(shop([get('a', '/', { query })]));
    expect(project.committed).toContain('TOKEN: ${{ secrets.TOKEN }}');
    await runQuietly(project, { env: { TOKEN: 'given' } });
    expect(urls()).toEqual(['/?token=literal&a=given&b=']);
  });

  test('one that every request sets if it has no value is set once', async () => {
    const before = [set('id', 'uuid()', { when: '<<id>> is not defined' })];
    const project = await writeProject(shop(['a', 'b', 'c'].map((name) => get(name, '/<<id>>', { before }))));
    expect(project.committed.match(/let:/g)).toHaveLength(1);
    await runQuietly(project);
    expect(new Set(urls()).size).toBe(1);
  });

  test('a value that was not extracted fails its reader, unless that expects to be refused', async () => {
    const gone = { after: [{ ...ok, statuses: [404] }] };
    const requests = [
      get('a', '/', { after: [set('id', 'body.id')] }),
      get('b', '/<<id>>'),
      get('c', '/<<id>>?status=404', gone),
    ];
    const { statuses } = await (await writeProject(shop(requests))).run();
    expect(statuses).toEqual({ a: 'passed', b: 'failed', c: 'passed' });
    expect(urls()).toEqual(['/', '/null?status=404']);
  });

  test("no name is hidden by a task, a response's field or a lambda", async () => {
    const after = [
      set('status', 'body.v'),
      set('x', 'body.v'),
      set('user', 'body.v'),
      check("all(['a'], x => x != <<x>>)"),
      ok,
    ];
    await runQuietly(
      await writeProject(shop([get('user', '/?v=v', { after }), get('x', '/<<status>><<user>>'), get('url', '/')])),
    );
    expect(urls()[1]).toBe('/vv');
  });

  test("an environment does not get another's credential", async () => {
    const environments = [
      { name: 'dev', variables: variables({ key: 'dev-1' }, 'environment') },
      { name: 'prod', variables: variables({ key: 'prod-1' }, 'environment') },
      { name: 'prod', variables: [] },
    ];
    const project = await writeProject(
      shop([get('a', '/', { headers: pairs({ 'X-Api-Key': '<<key>>' }) })], { environments }),
    );
    for (const environment of [undefined, 'prod', 'prod-2']) await runQuietly(project, { environment });
    expect(api.requests.map(({ headers }) => headers['x-api-key'])).toEqual(['dev-1', 'prod-1', '{{key}}']);
    expect(project.files['.env']).toBe('DEV_KEY=dev-1\nPROD_KEY=prod-1\n');
  });
});

describe('order', () => {
  test('a source that stops at a failure skips the rest, but not after a todo', async () => {
    const requests = [
      get('a', '/', { after: [untranslated('x')] }),
      get('b', '/', { after: [set('id', 'body.id', { isRequired: true })] }),
      get('c', '/'),
    ];
    const { statuses } = await (await writeProject(shop(requests, { onFailure: 'stop' }))).run();
    expect(statuses).toEqual({ a: 'failed', b: 'failed', c: 'skipped' });
  });

  test("a script's requests and pauses become tasks", async () => {
    const send = (path, rest, when) => ({
      kind: 'request',
      request: request('', `GET <<base>>${path}`, rest),
      when: when && code(when),
      place,
    });
    const fromResponse = { url: [...text('<<base>>/after/'), { expression: ['body.id'] }] };
    const before = [
      set('n', '1'),
      send('/login?token=t<<n>>', { after: [set('token', 'body.token')] }, '<<token>> is not defined'),
      { kind: 'sleep', milliseconds: 1, place },
    ];
    const after = [ok, send('', fromResponse, 'status == 200'), send('/never', {}, 'status == 500')];
    const project = await writeProject(
      shop([get('a', '/<<token>>/<<n>>?id=7', { before, after }), get('b', '/<<token>>', { before })]),
    );
    await runQuietly(project);
    expect(urls()).toEqual(['/login?token=t1', '/t1/1?id=7', '/after/7', '/t1']);
    expect(project.summary).toContain('2 of 2 requests');
  });

  test('rows are cases, unless the requests of a row depend on each other', async () => {
    const rows = [
      { n: 1, status: 'unread' },
      { n: 2, status: 'unread' },
    ];
    const single = await writeProject(shop([get('a', '/<<n>>')], { rows }));
    expect(single.committed).toContain('cases: _data/shop.json');
    await runQuietly(single);
    const folders = [
      { path: [], requests: [get('a', '/?id=<<n>>', { after: [set('id', 'body.id')] }), get('b', '/<<id>>')] },
    ];
    await runQuietly(await writeProject(shop([], { rows, folders })));
    expect(urls()).toEqual(['/1', '/2', '/?id=1', '/1', '/?id=2', '/2']);
  });

  test('folders share their variables if the source has them do so', async () => {
    const folders = [
      { path: ['Z', 'Inner'], requests: [get('a', '/?id=1', { after: [ok, set('id', 'body.id')] })] },
      { path: ['A'], requests: [get('a', '/<<id>>')] },
    ];
    const project = await writeProject(shop([], { folders }));
    expect(project.files['pipelines/shop.yaml']).toContain('includes: [shop/z/inner.yaml, shop/a.yaml]');
    await runQuietly(project);
    expect(urls()).toEqual(['/?id=1', '/1']);
    const apart = await writeProject(shop([], { folders, sharesState: false }));
    expect(Object.keys(apart.files)).toEqual(expect.arrayContaining(['pipelines/a.yaml', 'pipelines/z/inner.yaml']));
  });

  test('two collections keep their own variables and base URLs', async () => {
    const other = shop([get('a', '/<<x>>')], { vars: { base: `${api.url}/v2`, x: 'two' } });
    await runQuietly(await writeProject([shop([get('a', '/<<x>>')], { vars: { x: 'one' } }), other]));
    expect(urls().sort()).toEqual(['/one', '/v2/two']);
  });
});

describe('requests', () => {
  test.each([
    [
      '{"b": 1.50, "2": [null, 12345678901234567890], "__proto__": {}}',
      'json',
      '{"b":1.50,"2":[null,12345678901234567890],"__proto__":{}}',
    ],
    ['{"a": <<five>>, "b": "<<five>>", "c": "<<seven>>", "d": <<seven>>}', 'json', '{"a":5,"b":"5","c":"7","d":7}'],
    ['{"a": 1, "a": 2}', 'body', '{"a": 1, "a": 2}'],
    ['{"a": 1e3,}', 'body', '{"a": 1e3,}'],
    ['{"a": "<<escaped>>", <<pair>>}', 'body', '{"a": "x\\"y", "b": 2}'],
  ])('%s is written as %s', async (body, key, sent) => {
    const vars = { five: '5', escaped: 'x\\"y', pair: '"b": 2' };
    const project = await writeProject(
      shop([post('a', 'application/json', body, { before: [set('seven', '7')], after: [ok] })], { vars }),
    );
    expect(project.committed).toContain(`\n    ${key}:`);
    await runQuietly(project);
    expect(api.requests[0].text).toBe(sent);
    expect(api.requests[0].headers['content-type']).toBe('application/json');
  });

  test("GraphQL's errors fail only a test that looks at them", async () => {
    const body = { kind: 'graphql', query: text('{ a(b: "<<x>>") }'), variables: text('{"n": 1}') };
    const after = [check('body.errors is defined')];
    await runQuietly(
      await writeProject(shop([request('a', 'POST <<base>>/?errors=1', { body, after })], { vars: { x: 'y' } })),
    );
    expect(api.requests[0].text).toBe('{"query":"{ a(b: \\"y\\") }","variables":{"n":1}}');
  });

  test('what most requests share becomes defaults, and the rest go without', async () => {
    const shared = {
      headers: pairs({ Accept: 'a/b', 'Content-Length': '9' }),
      auth: { kind: 'bearer', token: text('<<token>>') },
    };
    const login = get('login', '/?token=t', { after: [set('token', 'body.token')] });
    const project = await writeProject(
      shop([get('first', '/'), login, ...[1, 2, 3, 4].map((n) => get(`r${n}`, '/', shared))]),
    );
    expect(project.committed.match(/bearer:|a\/b/g)).toHaveLength(2);
    await runQuietly(project);
    const sent = api.requests.map(({ headers }) => `${headers.accept} ${headers.authorization}`);
    expect(sent.slice(1, 3)).toEqual(['*/* undefined', 'a/b Bearer t']);
  });

  test('a variable that scripts always set to the same text can be the base URL', async () => {
    const before = [set('base', "'http://shop.example.test'")];
    await runQuietly(await writeProject(collection([get('a', '/a', { before }), get('b', '/b', { before })])), {
      baseUrl: api.url,
    });
    expect(urls()).toEqual(['/a', '/b']);
  });

  test('a literal origin is the base URL too', async () => {
    const project = await writeProject(
      collection([request('a', 'GET http://shop.example.test/a?b=c', { after: [ok] })]),
    );
    await runQuietly(project, { baseUrl: api.url });
    expect(urls()).toEqual(['/a?b=c']);
  });

  test('a guard loses what the check of the status implies', async () => {
    const guards = ['status == 200', 'status == 200 and body.a is defined', 'status == 200 and false or true'];
    const project = await writeProject(
      shop([get('a', '/', { after: [ok, ...guards.map((when) => check('true', { when: [when] }))] })]),
    );
    expect(project.committed.match(/(?<=when: )[^}\n]*/g)).toEqual(['body.a is defined', guards[2]]);
  });

  test('text in an assertion may look like a template', async () => {
    const after = [check("body.a == '{{x}} ${x}'"), check("{'{{x}}': 1} != {}")];
    await runQuietly(await writeProject(shop([get('a', '/?a=%7B{<<x>>}}+$%7Bx}', { after })], { vars: { x: 'x' } })));
  });

  test('schemas go into files, and each is checked', async () => {
    const needs = (name) => ({
      kind: 'schema',
      schema: { $id: 'http://example.test/root', type: 'object', required: [name] },
      place,
    });
    const after = [needs('a'), needs('b')];
    const project = await writeProject(
      shop([get('a', '/?a=1&b=1', { after }), get('b', '/?a=1', { after }), get('c', '/?b=1', { after })]),
    );
    expect(Object.keys(project.files).filter((path) => path.includes('_schemas'))).toHaveLength(2);
    expect((await project.run()).statuses).toEqual({ a: 'passed', b: 'failed', c: 'failed' });
  });

  test("a body file is copied only from inside the source's folder", async () => {
    const outer = folderWith({ 'private.txt': 'private', 'source/Photo 1.txt': 'photo', 'source/.env': 'private' });
    symlinkSync(join(outer, 'private.txt'), join(outer, 'source/link.txt'));
    const upload = (file) =>
      request(file, 'POST <<base>>/', {
        body: { kind: 'multipart', parts: [{ name: ['f'], content: { file: join(outer, 'source', file) } }] },
      });
    const names = ['Photo 1.txt', '../private.txt', 'link.txt', '.env', 'absent.txt'];
    const project = await writeProject(shop(names.map(upload)), { roots: [join(outer, 'source')] });
    expect(Object.keys(project.files).filter((path) => path.includes('_files'))).toEqual([
      'pipelines/_files/photo-1.txt',
    ]);
    expect(project.summary).toContain('1 of 5 requests');
    await project.run();
    expect(api.requests[0].text).toMatch(/filename="Photo 1.txt"[^]*photo/);
  });
});

describe('what is not carried over', () => {
  test('is a todo with its code, as are the tasks that depend on it', async () => {
    const project = await writeProject(
      shop([
        get('a', '/', { after: [untranslated('one();\ntwo();', ['x'])] }),
        get('b', '/<<x>>?y=1', { after: [set('y', 'body.y')] }),
        get('c', '/<<y>>'),
        get('d', '/<<x>>', { before: [set('x', '1')] }),
      ]),
    );
    expect(project.committed).toContain('    # From source:1:\n    # one();\n    # two();\n    todo: no such thing\n');
    const { statuses, failures } = await project.run();
    expect(statuses).toEqual({ a: 'failed', b: 'failed', c: 'failed', d: 'passed' });
    const listed = [...project.summary.matchAll(/^ {2}pipelines\/shop.yaml:(\d+): /gm)].map(([, line]) => Number(line));
    expect(listed).toEqual(failures.map(({ location }) => location.line));
    expect(project.summary).toMatch(/\n1 of 4 requests carried over whole\n$/);
  });

  test('may have written any variable, or any whose name fits', async () => {
    const importWith = (writePattern) =>
      writeProject(
        shop([
          get('a', '/', { after: [{ ...untranslated('x', 'any'), writePattern }] }),
          get('b', '/<<id_1>>'),
          get('c', '/<<page>>'),
          get('d', '/'),
        ]),
      );
    expect((await importWith(undefined)).summary).toContain('1 of 4 requests');
    expect((await importWith('^id_.*$')).summary).toContain('2 of 4 requests');
  });

  test('does not keep the rest from running', async () => {
    const project = await writeProject(
      shop([
        get('pattern', '/', { after: [check("text matches '('")] }),
        get('path', '/', { after: [set('x', "jsonpath(body, '$[')")] }),
        get('schema', '/', { after: [{ kind: 'schema', schema: { type: 'text' }, place }] }),
        get('again', '/', { after: [{ kind: 'schema', schema: { type: 'text', title: 'b' }, place }] }),
        get('reference', '/', { after: [{ kind: 'schema', schema: { $ref: 'other.json' }, place }] }),
        get('header', '/', { headers: pairs({ 'a b': 'c', d: 'ж' }) }),
        request('method', 'PSOT <<base>>/'),
        request('no URL', 'GET '),
        request('bad URL', 'GET ftp://'),
        get('sound', '/'),
      ]),
    );
    const { tests, problems } = await project.run();
    expect(problems.map(({ message }) => message)).toEqual([]);
    expect(tests.map(({ status }) => status)).toEqual([...Array(9).fill('failed'), 'passed']);
    expect(project.summary).toContain('1 of 10 requests');
  });
});

describe('credentials', () => {
  test('are sent as before, and are in no file but .env', async () => {
    const jwt = 'eyJhbGciOiJub25lIn0.eyJzdWIiOiJoaWRkZW4ifQ.hidden';
    const requests = [
      get('path', '/hidden-1234?api_key=hidden%202', { description: 'Uses hidden-1234' }),
      get('headers', `/${jwt}`, { headers: pairs({ Authorization: 'Bearer hidden-1234', Cookie: 'a=hidden3' }) }),
      get('basic', '/', {
        auth: { kind: 'basic', fields: { user: ['ada'], password: ['hidden 4'] } },
        query: pairs({ token: 'hidden5' }),
      }),
      post('xml', 'text/xml', '<a><Password>hidden&amp;6</Password></a>'),
      post('text', 'application/json', '{"secret": "hidden\\"7",}'),
      get('written', '/<<apiKey>>', {
        before: [set('apiKey', "'hidden8'")],
        after: [check("'hidden-1234' not in text")],
      }),
      get('todo', '/', {
        after: [untranslated(`pm.environment.set("password", 'hidden9'); f("hidden 4", { token: "hidden10" })`)],
      }),
    ];
    const project = await writeProject(shop(requests));
    expect(project.committed + project.summary).not.toMatch(/hidden/i);
    const { faults } = await project.run();
    expect(faults).toEqual([expect.stringContaining('to do')]);
    const [path, headers, basic, xml, json, written] = api.requests;
    expect([path.url, headers.url, basic.url, written.url]).toEqual([
      '/hidden-1234?api_key=hidden%202',
      `/${jwt}`,
      '/?token=hidden5',
      '/hidden8',
    ]);
    expect(headers.headers).toMatchObject({ authorization: 'Bearer hidden-1234', cookie: 'a=hidden3' });
    expect(basic.headers.authorization).toBe(`Basic ${btoa('ada:hidden 4')}`);
    expect([xml.text, json.text]).toEqual(['<a><Password>hidden&amp;6</Password></a>', '{"secret": "hidden\\"7",}']);
  });
});

describe('files', () => {
  const withSecret = () => shop([get('a', '/', { query: pairs({ token: 'fresh' }) })]);

  test('.env and .gitignore are added to, and a second import changes nothing', async () => {
    const folder = folderWith({
      '.env': 'TOKEN=old',
      '.gitignore': '.env\n!.env',
      '.github/workflows/api-checks.yml': 'mine',
    });
    const { files } = await writeProject(withSecret(), { folder });
    expect(files).toMatchObject({
      '.env': 'TOKEN=old\nTOKEN_2=fresh\n',
      '.gitignore': '.env\n!.env\n.env\n',
      '.github/workflows/api-checks.yml': 'mine',
    });
    expect((await writeProject(withSecret(), { folder })).files).toEqual(files);
  });

  test.each([
    [{ 'pipelines/shop.yaml': 'mine' }, 'pipelines/shop.yaml exists already, so nothing was written'],
    [{ 'pipeproof.yml': 'mine' }, 'pipeproof.yml exists already'],
    [{ pipelines: 'mine' }, 'pipelines is not a folder'],
    [{ '.env/pyvenv.cfg': '' }, '.env is not a file'],
  ])('nothing is written beside %j', async (files, message) => {
    const folder = folderWith(files);
    await expect(writeProject(withSecret(), { folder })).rejects.toThrow(message);
    expect(readTree(folder)).toEqual(files);
  });

  test('no credential goes into a .env that git tracks', async () => {
    const folder = folderWith({ '.env': 'A=1\n' });
    for (const args of ['init -q', 'add -f .env'])
      execFileSync('git', args.split(' '), { cwd: folder, stdio: 'ignore' });
    await expect(writeProject(withSecret(), { folder })).rejects.toThrow('git tracks .env');
  });

  test.each(['pipelines', '.env', '.github'])('nothing is written through a link called %s', async (name) => {
    const [folder, outside] = [folderWith(), folderWith()];
    symlinkSync(name === '.env' ? join(outside, name) : outside, join(folder, name));
    await expect(writeProject(withSecret(), { folder })).rejects.toThrow(`${name} is a symbolic link`);
    expect([readdirSync(folder), readdirSync(outside)]).toEqual([[name], []]);
  });

  test('any folder name gives a file of its own that runs', async () => {
    const names = ['../x', '_x', '.x', 'X', 'CON', 'pipeproof', 'node_modules', '', '/', 'ж'.repeat(300)];
    const folders = names.map((name) => ({ path: [name], requests: [get('a', '/')] }));
    const project = await writeProject(shop([], { folders, sharesState: false }));
    expect((await runQuietly(project)).tests).toHaveLength(names.length);
    expect(Object.keys(project.files)).toEqual(
      expect.arrayContaining(['pipelines/x-4.yaml', 'pipelines/con-requests.yaml']),
    );
  });

  test.each([
    [{}, 'cannot read a.txt: there is no such file or folder'],
    [{ 'a.txt': '' }, 'a.txt:1: the file is empty'],
    [{ 'a.txt': '\nDear Ada,' }, 'a.txt:2: this is not Postman'],
  ])('the source %j is refused', async (files, message) => {
    const cwd = folderWith(files);
    await expect(importSources({ operands: ['a.txt'], cwd, folder: cwd })).rejects.toThrow(message);
  });
});

test('text stays text, whatever it holds', async () => {
  const fragments = [
    ...[
      '{{',
      '}}',
      '{',
      '}',
      '{%',
      '{#',
      '!{{1}}',
      '${{ secrets.A }}',
      '${id}',
      '{id}',
      '$id',
      ':id',
      '{% endraw %}',
      '$',
      '!',
    ],
    ...[
      '__proto__',
      '<<',
      'null',
      '007',
      '1e3',
      'a',
      'é',
      '😀',
      ' ',
      '\t',
      '\n',
      '\r',
      '\0',
      '\x85',
      '\u2028',
      '\ufeff',
    ],
    ...[
      '"',
      "'",
      '`',
      '\\',
      '\\n',
      ' #',
      ': ',
      '- ',
      '*',
      '&',
      '|',
      '>',
      '%',
      '[',
      ',',
      '---',
      '\n    todo: x',
      'body.id',
    ],
  ];
  const anyText = fc
    .array(fc.constantFrom(...fragments), { minLength: 1, maxLength: 5 })
    .map((parts) => parts.join(''));
  const samples = fc.sample(anyText, { seed: 17, numRuns: Number(process.env.IMPORT_SAMPLES ?? 80) });
  const read = (variable) => ({ expression: [{ variable }] });
  const toHeader = (sample) => sample.replace(/[^ -~]/g, '').trim();
  const requests = samples.map((sample, index) =>
    request(sample, 'POST <<base>>/', {
      description: sample,
      query: [
        [['json'], [sample, read(`v${index}${sample}`), sample]],
        [['password'], [sample]],
      ],
      headers: [
        [['Content-Type'], [index % 2 ? 'application/json' : 'text/plain']],
        [['X-Text'], [toHeader(sample)]],
      ],
      body: { kind: 'text', text: [JSON.stringify({ [sample]: sample }), ...(index % 2 ? [] : [sample, read('one')])] },
      after: [{ ...check('status == 200'), name: sample }, ...(index % 10 ? [] : [untranslated(sample)])],
    }),
  );
  const own = samples.map((sample, index) => ({
    name: `v${index}${sample}`,
    scope: 'global',
    value: { text: [sample] },
  }));
  const project = await writeProject(
    collection(requests, { variables: [...variables({ base: api.url, one: '1' }), ...own] }),
  );
  const { problems, failures } = await project.run();
  expect(problems.map(({ message, location }) => `${message} at ${location?.text}`)).toEqual([]);
  expect(failures.map(({ kind }) => kind)).toEqual(Array(Math.ceil(samples.length / 10)).fill('todo'));
  for (const [index, sample] of samples.entries()) {
    const { url, headers, text: body } = api.requests[index];
    const query = Object.fromEntries(new URL(url, api.url).searchParams);
    expect({ query, header: headers['x-text'], body }).toEqual({
      query: { json: sample.repeat(3), password: sample },
      header: toHeader(sample),
      body: JSON.stringify({ [sample]: sample }) + (index % 2 ? '' : `${sample}1`),
    });
  }
});
