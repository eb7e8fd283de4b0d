import { createHmac } from 'node:crypto';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { importSources } from '../../../src/cli/import/import-sources.js';
import { parseBru } from '../../../src/generate/import/sources/bruno/parse-bru.js';
import { readCollections } from '../../../src/generate/import/sources/read-sources.js';
import { UserError } from '../../../src/language/errors.js';
import * as bruno from '../../interop/collections/bruno.js';
import { answerIdiom, IDIOMS } from '../../interop/collections/idioms.js';
import * as postman from '../../interop/collections/postman.js';
import { answerRecorded } from '../../interop/collections/recording.js';
import { folderWith } from '../../support/folders.js';
import { readTree } from '../../support/imported.js';
import { run } from '../../support/run.js';
import { serve } from '../../support/server.js';

// What Newman and Bruno's CLI send for the same sources is compared in interop/import-collections.test.ts.

const api = await serve(answerRecorded);
beforeEach(() => void api.requests.splice(0));
const urls = () => api.requests.map(({ url }) => url);

const toText = (content) => (typeof content === 'string' ? content : JSON.stringify(content, null, 2));
const toTexts = (files) => Object.fromEntries(Object.entries(files).map(([path, content]) => [path, toText(content)]));

async function importFiles(files, operands = ['.']) {
  const folder = folderWith();
  const summary = await importSources({ operands, cwd: folderWith(toTexts(files)), folder });
  const project = readTree(folder);
  const committed = Object.entries(project).flatMap(([path, text]) => (/^\.(env|pipeproof)/.test(path) ? [] : [text]));
  return { summary, project, committed: committed.join('\n'), run: (options) => run(project, options) };
}

async function runFiles(files, { operands, ...options } = {}) {
  const imported = await importFiles(files, operands);
  expect((await imported.run(options)).faults).toEqual([]);
  return imported;
}

const read = (files) =>
  readCollections(
    Object.entries(toTexts(files)).map(([name, text]) => ({ name, text, path: join('/none', name), foundIn: '/none' })),
  );

/** As `file:line reason`. */
async function listUntranslated(files) {
  const [{ folders }] = await read(files);
  const actions = folders.flatMap(({ requests }) => requests.flatMap(({ before, after }) => [...before, ...after]));
  return actions.flatMap(({ place, reason }) => (reason ? [`${place.file}:${place.line} ${reason}`] : []));
}

const lineOf = (content, marker) => toText(content).split(marker)[0].split('\n').length;

const idiomService = await serve(answerIdiom);

test.each(IDIOMS)('everyday checks fail where they do in $tool', async ({ createFiles, failing }) => {
  const imported = await importFiles(createFiles(idiomService.url));
  expect(imported.summary).toMatch(/^(\d+) of \1 requests carried over whole$/m);
  const results = await imported.run();
  expect(results.tests.filter(({ status }) => status !== 'passed').map(({ name }) => name)).toEqual(failing);
  // Nothing looks like a template that was left unfilled.
  expect(results.problems.filter(({ message }) => /\{\{|template/.test(message))).toEqual([]);
});

test('a symbolic link to requests is listed as left out', async () => {
  const cwd = folderWith({ 'bruno.json': '{}', 'a.bru': `get {\n  url: ${api.url}\n}` });
  symlinkSync(join(cwd, 'a.bru'), join(cwd, 'b.bru'));
  const summary = await importSources({ operands: ['.'], cwd, folder: folderWith() });
  expect(summary).toMatch(/b\.bru.*this symbolic link was not followed/);
});

describe('Postman', () => {
  const info = { name: 'Shop', schema: 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json' };
  const collection = (item, rest) => ({ info, item, ...rest });
  const get = (name, path, request, rest) => ({ name, request: { url: `${api.url}${path}`, ...request }, ...rest });
  const values = (map) => Object.entries(map).map(([key, value]) => ({ key, value }));
  const script = (exec, listen = 'test') => ({ event: [{ listen, script: { exec } }] });

  test('every body mode and kind of auth that Pipeproof has is carried over and sent', async () => {
    const { summary, committed } = await runFiles(postman.wireFiles(api.url), { environment: 'local' });
    expect(summary).toMatch(/^(\d+) of \1 requests carried over whole$/m);
    expect(committed).not.toMatch(/-123456|inherited-token/);
    expect(urls()).toEqual(
      expect.arrayContaining(['/users/7.json/two%20words/?a%3Db=c%26d%23e&none&empty=&number', '/a/../b/./c']),
    );
    const bodyOf = (path) => api.requests.find(({ url }) => url === path).text;
    expect(JSON.parse(bodyOf('/json'))).toEqual({ url: 'http://a/*b*/', n: 7, s: 'two words', o: { k: [1] } });
    expect([bodyOf('/pruned'), bodyOf('/kept'), bodyOf('/file')]).toEqual(['', 'x', '{"b": 2}']);
  });

  test('requests keep their order around folders, whatever their names and scripts', async () => {
    const folder = { name: '../[a]', item: [get('[x] (y)', '/2', {}, script([''])), { name: 'empty', item: [] }] };
    const items = [get('', '/1', {}, script([])), folder, { request: `${api.url}/3`, event: { listen: 'test' } }];
    const { summary } = await runFiles({ 'api.json': { collection: collection(items) } });
    expect(urls()).toEqual(['/1', '/2', '/3']);
    expect(summary).toContain('3 of 3 requests');
  });

  test('a data file, an environment, the collection and the globals win in that order', async () => {
    const files = {
      'c.json': collection([get('a', '/{{a}}/{{b}}/{{c}}/{{d}}')], { variable: values({ a: 'c', b: 'c', c: 'c' }) }),
      'e.json': { name: 'qa', values: [...values({ a: 'e', b: 'e' }), { key: 'c', value: 'off', enabled: false }] },
      'globals.json': values({ a: 'g', b: 'g', c: 'g', d: 'g' }),
      'rows.csv': 'a\n007\n"007"\n',
    };
    await runFiles(files, { operands: Object.keys(files), environment: 'qa' });
    expect(urls()).toEqual(['/7/e/c/g', '/007/e/c/g']);
  });

  test('in a folder, files go with the collection that they are named after', async () => {
    const collections = await read({
      'a.postman_collection.json': collection([get('a', '/')]),
      'a.postman_data.json': [{ id: 1 }],
      'a.postman_environment.json': { name: 'own', values: values({ x: 1 }) },
      'b.postman_collection.json': collection([get('b', '/')]),
      'shared.postman_environment.json': { name: 'shared', values: values({ x: 1 }) },
      'upload.json': [{ id: 2 }],
      'v1.json': { order: [], requests: [{ url: 'x' }] },
    });
    expect(collections.map(({ environments, rows }) => [environments.map(({ name }) => name), rows])).toEqual([
      [['own', 'shared'], [{ id: 1 }]],
      [['shared'], undefined],
    ]);
    expect(collections[0].notes).toMatchObject([{ place: { file: 'v1.json' } }]);
  });

  test('an OAuth 2 grant with no saved token is asked for', async () => {
    const oauth2 = values({
      grant_type: 'client_credentials',
      accessTokenUrl: `${api.url}/token`,
      clientId: 'shop',
      clientSecret: 'c-123456',
      audience: { one: 'books' },
    });
    const { summary } = await runFiles({
      'c.json': collection([get('a', '/a')], { auth: { type: 'oauth2', oauth2 } }),
    });
    expect(api.requests[0].text).toBe('grant_type=client_credentials&audience=books');
    expect(api.requests[1].headers.authorization).toBe('Bearer granted-token');
    expect(summary).toContain('Newman sends none');
  });

  test.each([
    [{ auth: { type: 'hawk' } }, '"auth"', '"hawk" signature does not use SHA-256'],
    [{ auth: { type: 'oauth1' } }, '"auth"', 'no "oauth1" authentication'],
    [{ auth: { type: 'oauth2', oauth2: values({ grant_type: 'implicit' }) } }, '"auth"', 'a login in a browser'],
    [{ auth: { type: 'awsv4', awsv4: { addAuthDataToQuery: true } } }, '"auth"', 'goes in the query'],
    [{ method: 'POST', body: { mode: 'new', new: 1 } }, '"body"', 'the body mode "new"'],
    [{ method: 'POST', body: { mode: 'file', file: { src: '{{a}}.txt' } } }, '"src"', 'has a variable'],
    [{ url: 'a.test/{{a{{b}}}}' }, '"url"', 'made of another variable'],
    [{ url: 'a.test/{{$randomNothing}}' }, '"url"', '{{$randomNothing}} has no counterpart'],
    [{ url: 'a.test/{{outer}}' }, '"url"', '{{$randomNothing}} has no counterpart'],
    [{ url: 'a.test/{{later}}' }, '"url"', '{{$randomNothing}} has no counterpart'],
    [{ certificate: { name: 'mine' } }, '"certificate"', 'a client certificate'],
  ])('%j is left to do', async (request, marker, reason) => {
    const variable = values({ outer: '{{inner}}', inner: '{{$randomNothing}}', later: '{{inner}}' });
    const source = collection([get('a', '/', request)], { variable });
    const [found, ...others] = await listUntranslated({ 'c.json': source });
    expect([found.split(' ')[0], others]).toEqual([`c.json:${lineOf(source, marker)}`, []]);
    expect(found).toContain(reason);
  });

  test('a script knows its iteration, and the request that inherits it', async () => {
    const code = "pm.variables.set('at', `${pm.info.requestName}-${iteration}-${pm.info.iterationCount}`)";
    const source = collection([get('a', '/{{at}}'), get('b', '/{{at}}')], script(code, 'prerequest'));
    await runFiles({ 'c.json': source, 'rows.csv': 'n\n1\n2\n' }, { operands: ['c.json', 'rows.csv'] });
    expect(urls().sort()).toEqual(['/a-0-2', '/a-1-2', '/b-0-2', '/b-1-2']);
  });

  test('clearing a scope uncovers the next, and variables in a value are filled in', async () => {
    const set = "pm.environment.set('b', 'inner'); pm.environment.set('a', 'x-{{b}}')";
    const requests = [
      get('set', '/{{a}}/{{b}}', {}, script(set, 'prerequest')),
      get('clear', '/{{b}}', {}, script('pm.environment.clear()', 'prerequest')),
    ];
    await runFiles({ 'c.json': collection(requests, { variable: values({ b: 'outer' }) }) });
    expect(urls()).toEqual(['/x-inner/inner', '/outer']);
  });

  test('Hawk signs the method and the URL, with its key as a secret', async () => {
    const hawk = values({ authId: 'ada', authKey: 'hawk-key-1', algorithm: 'sha256', extraData: 'more' });
    const source = collection([get('a', '/a?b={{b}}', { auth: { type: 'hawk', hawk } })], {
      variable: values({ b: '1' }),
    });
    const { committed } = await runFiles({ 'c.json': source });
    const header = /^Hawk id="ada", ts="(\d+)", nonce="(\w+)", ext="more", mac="(.+)"$/;
    const [, time, nonce, mac] = header.exec(api.requests[0].headers.authorization);
    const signed = ['hawk.1.header', time, nonce, 'GET', '/a?b=1', '127.0.0.1', new URL(api.url).port, '', 'more', ''];
    expect(mac).toBe(createHmac('sha256', 'hawk-key-1').update(signed.join('\n')).digest('base64'));
    expect(committed).not.toContain('hawk-key-1');
  });

  test('a setting with no counterpart is noted once, and a default not at all', async () => {
    const protocolProfileBehavior = { followOriginalHttpMethod: true, strictSSL: false, disableUrlEncoding: false };
    const [{ notes, folders }] = await read({
      'c.json': collection([get('a', '/'), get('b', '/')], { protocolProfileBehavior }),
    });
    expect(notes.map(({ message }) => message)).toEqual([expect.stringContaining('followOriginalHttpMethod: true')]);
    expect(folders[0].requests[1].options).toEqual({ tls: { insecure: true } });
  });

  test('a line of a script is the line of its file', async () => {
    const source = collection([get('a', '/', {}, script(['// one\n// two', '', 'unknown();']))]);
    const lines = async (text) => (await listUntranslated({ 'c.json': text })).map((found) => found.split(' ')[0]);
    expect(await lines(source)).toEqual([`c.json:${lineOf(source, 'unknown()')}`]);
    expect(await lines(JSON.stringify(source))).toEqual(['c.json:1']);
  });

  test.each([
    [{ 'c.json': '{\n"info": {"_postman_id": "1"},\n"item": [}' }, 'c.json:3: not valid JSON'],
    [
      { 'c.json': { id: '1', order: [], requests: [{ url: 'x' }] } },
      'c.json:1: this collection has the format of version 1',
    ],
    [{ 'c.json': collection('none') }, 'c.json:6: expected a list in "item", found a string'],
    [{ 'c.json': collection([{ request: { url: 7 } }]) }, 'c.json:9: expected a map in "url", found a number'],
    [{ 'c.json': { info } }, 'c.json:1: the collection has no "item"'],
    [{ 'c.json': collection([get('a', '/')]), 'a.csv': 'a\n1\n"2\n' }, 'a.csv:3: not valid CSV'],
    [
      { 'c.json': collection([get('a', '/')]), 'a.csv': 'a\n1', 'b.json': [{}] },
      'b.json:1: a collection takes one data',
    ],
    [{ 'e.json': { name: 'qa', values: values({ a: 1 }) } }, 'e.json:1: this is not'],
  ])('damaged source %#', (files, message) => expect(importFiles(files, Object.keys(files))).rejects.toThrow(message));

  test('a value of any type, anywhere, is read or refused with a place', async () => {
    const source = postman.wireFiles('http://a.test')['collection.json'];
    const change = fc.tuple(fc.nat(), fc.constantFrom(null, 1, '', 'x', true, [], [1], [[]], {}, { key: {} }));
    const property = fc.asyncProperty(fc.nat(), fc.array(change, { minLength: 1, maxLength: 2 }), (pick, changes) => {
      const whole = JSON.parse(source);
      const small = { ...whole, item: [whole.item[pick % whole.item.length]] };
      const slots = [];
      JSON.stringify(small, function collect(key, value) {
        slots.push([this, key]);
        return value;
      });
      for (const [index, value] of changes) {
        const [owner, key] = slots[index % slots.length];
        owner[key] = value;
      }
      return read({ 'c.json': small }).then(Boolean, (error) => error instanceof UserError);
    });
    await fc.assert(property, { numRuns: 200 });
  });
});

describe('Bruno', () => {
  const config = { 'bruno.json': { name: 'Shop' } };
  const get = (path, rest = '', seq = 1) =>
    `meta {\n  seq: ${seq}\n}\nget {\n  url: ${api.url}${path}\n  auth: inherit\n}\n${rest}`;
  const yaml = (path, rest = '') => `info:\n  type: http\nhttp:\n  url: ${api.url}${path}\n${rest}`;
  const yamlConfig = { 'opencollection.yml': 'opencollection: 1.0.0\n' };

  test('every body mode and kind of auth that Pipeproof has is carried over and sent', async () => {
    const { summary, committed } = await runFiles(bruno.wireFiles(api.url), { environment: 'local' });
    expect(summary).toMatch(/^(\d+) of \1 requests carried over whole$/m);
    expect(committed).not.toMatch(/-123456|inherited-token/);
    const first = 'start-before.folder-before.request';
    expect(urls().slice(0, 4)).toEqual([
      '/first',
      `/request/${first}`,
      `/folder/${first}-after.request-after.folder-tests.request-tests.folder-before.folder`,
      '/graphql',
    ]);
    expect(urls()).toContain('/a/b/c/two%20words?e=a+b@c.test&k=1&d=whole&s=environment');
  });

  test('with the sequential flow, the outermost script is first after a response too', async () => {
    const write = (word) => `script:post-response {\n  bru.setVar('last', '${word}');\n}`;
    await runFiles({
      'bruno.json': { scripts: { flow: 'sequential' } },
      'collection.bru': write('collection'),
      'a.bru': get('/a', write('request')),
      'b.bru': get('/{{last}}', '', 2),
    });
    expect(urls()).toEqual(['/a', '/request']);
  });

  test("a script reads the variables of its request and folder, and a folder's tags are inherited", async () => {
    const script = `bru.setVar('seen', bru.getRequestVar('own') + bru.getFolderVar('outer'));`;
    const files = {
      ...config,
      'f/folder.bru': 'meta {\n  tags: [\n    smoke\n  ]\n}\nvars:pre-request {\n  outer: f\n}',
      'f/a.bru': get('/{{seen}}', `vars:pre-request {\n  own: r\n}\nscript:pre-request {\n  ${script}\n}`),
      'b.bru': get('/{{outer}}'),
      'environments/local.bru': 'vars {\n  outer: environment\n}',
    };
    const { committed } = await runFiles(files);
    expect(urls()).toEqual(['/rf', '/environment']);
    expect(committed).toContain('tags: [smoke]');
  });

  test('environments extend each other, and .env and secret variables stay out of the project', async () => {
    const files = {
      'bruno.json': { presets: { defaultEnvironment: 'qa' } },
      '.env': 'TENANT=private-tenant\n',
      'environments/local.bru': 'vars {\n  a: local\n  b: {{process.env.TENANT}}\n}\nvars:secret [\n  pin,\n  ~a\n]\n',
      'environments/qa.bru': 'extends: local\nvars {\n  a: qa\n}\ncolor: #fff\n',
      'a.bru': get('/{{a}}/{{b}}?c={{pin}}'),
    };
    const { committed } = await runFiles(files, { env: { PIN: '1234', QA_PIN: '1234' } });
    expect(urls()).toEqual(['/qa/private-tenant?c=1234']);
    expect(committed).not.toContain('private-tenant');
  });

  test('YAML is read from folders, from one file, and with the environment of a workspace', async () => {
    const item = { info: { name: 'b', type: 'http' }, http: { url: `${api.url}/bundled` } };
    await runFiles({
      'workspace.yml': 'info: {}\n',
      'environments/all.yml': 'variables:\n  - { name: id, value: { type: number, data: "7" } }\n',
      'one/opencollection.yml': 'opencollection: 1.0.0\n',
      'one/compose.yml': 'services: {{ broken\n',
      'one/a.yml': yaml('/:id', '  params:\n    - { name: id, value: "{{id}}", type: path }\n'),
      'two/all.yml': `opencollection: 1.0.0\nitems: [{ info: { name: f, type: folder }, items: [${JSON.stringify(item)}] }]`,
    });
    expect(urls().sort()).toEqual(['/7', '/bundled']);
  });

  test.each([
    [{ 'a.bru': get('/', 'tests {\n\n  // one\n  unknown();\n}') }, 'a.bru:11 '],
    [{ 'a.bru': get('/', 'hooks {\n  x\n}') }, 'a.bru:8 "hooks" is not known'],
    [{ 'a.bru': get('/{{?name}}') }, 'a.bru:5 Bruno asks its user'],
    [{ 'a.bru': get('/'), 'collection.bru': 'auth {\n  mode: ntlm\n}' }, 'collection.bru:2 Pipeproof has no "ntlm"'],
    [{ 'a.bru': 'meta {\n  type: grpc\n}\ngrpc {\n  url: a.test\n}' }, 'a.bru:1 it is a grpc request'],
    [{ ...yamlConfig, 'a.yml': yaml('/', '  auth: { type: wsse }\n') }, 'a.yml:5 Pipeproof has no "wsse"'],
    [{ ...yamlConfig, 'a.yml': yaml('/', 'runtime:\n  actions: [{ type: new }]\n') }, 'a.yml:6 "new" is not known'],
    [
      {
        ...yamlConfig,
        'a.yml': yaml('/', 'runtime:\n  scripts:\n    - type: tests\n      code: |-\n        // a\n        x();'),
      },
      'a.yml:10 ',
    ],
  ])('left to do %#', async (files, start) => {
    const found = await listUntranslated({ ...config, ...files });
    expect(found.map((text) => text.slice(0, start.length))).toEqual([start]);
  });

  test('a request that is not HTTP is left to do, and nothing is sent for it', async () => {
    const imported = await importFiles({ ...config, 'a.bru': `meta {\n  type: ws\n}\nws {\n  url: ${api.url}\n}` });
    expect(imported.summary).toContain('0 of 1 request');
    expect(Object.values((await imported.run()).statuses)).toEqual(['failed']);
    expect(urls()).toEqual([]);
  });

  test('a proxy, a certificate and a request in the other format are noted', async () => {
    const [{ notes }] = await read({
      'bruno.json': { proxy: { hostname: 'p.test' }, clientCertificates: { certs: [{ domain: 'a.test' }] } },
      'a.bru': get('/', 'settings {\n  timeout: 500\n  maxRedirects: 2\n}'),
      'b.yml': yaml('/'),
    });
    expect(notes.map(({ place }) => `${place.file}:${place.line}`)).toEqual([
      'b.yml:1',
      'bruno.json:2',
      'bruno.json:7',
      'a.bru:10',
    ]);
  });

  test.each([
    [{ 'a.bru': 'get {\n  url: x\n\nheaders {\n  a: b\n}' }, 'a.bru:1: the block "get" is never closed'],
    [{ 'a.bru': get('/', 'tests {\n  x') }, 'a.bru:8: the block "tests" is never closed'],
    [{ 'a.bru': get('/', 'headers {\n  a b\n}') }, 'a.bru:9: expected "name: value" in "headers"'],
    [{ 'a.bru': get('/', '\n<<<<<<< HEAD') }, 'a.bru:9: expected a block'],
    [{ ...yamlConfig, 'a.yml': 'http:\n  method: GET\n  url: x' }, 'a.yml:1: the request has no "info"'],
    [{ 'a.bru': 'meta {\n}' }, 'a.bru:1: the request has no block'],
    [{ 'bruno.json': '{\n"name"}' }, 'bruno.json:2: not valid JSON'],
    [{ ...yamlConfig, 'a.yml': yaml('/', '  headers: [\n') }, 'a.yml:5: '],
    [{ ...yamlConfig, 'a.yml': yaml('/', '  headers: none\n') }, 'a.yml:5: expected a list in "headers"'],
  ])('damaged source %#', (files, message) => expect(read({ ...config, ...files })).rejects.toThrow(message));

  test.each([['users'], ['users/a.bru'], ['bruno.json']])('%s alone would lack what it inherits', (operand) =>
    expect(importFiles({ ...config, 'users/a.bru': get('/') }, [operand])).rejects.toThrow(
      'import the folder that has',
    ),
  );

  test('any text is parsed, or refused with a place', () => {
    const token = fc.constantFrom(
      ...`get {|tests {|vars:secret [|}|]|[|\n|\n|  |a|:|~|"|'''|@a|(|)|,|\u2028`.split('|'),
    );
    const property = fc.property(fc.array(token, { maxLength: 20 }), (tokens) => {
      try {
        parseBru({ name: 'a.bru', text: tokens.join('') });
      } catch (error) {
        expect(error.message).toMatch(/^a\.bru:\d+: /);
      }
    });
    fc.assert(property, { numRuns: 500 });
  });
});
