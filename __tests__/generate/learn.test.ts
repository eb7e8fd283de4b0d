import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, lstatSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { parse } from 'yaml';
import { PipelineEditor } from '../../src/generate/learn/edit-pipeline.js';
import { EncodedFile } from '../../src/generate/learn/encoded-file.js';
import { toEditedBytes } from '../../src/generate/learn/model.js';
import { Source } from '../../src/language/source.js';
import { decodeFile } from '../../src/suite/files/decode.js';
import { fixServer, readExample } from '../protocols/support/fix.js';
import { GREET_PROTO, serveGreeter } from '../protocols/support/grpc.js';
import { createProject } from '../support/learn.js';
import { serve } from '../support/server.js';

const PERSON = { id: 1, name: 'Ada' };
/** Path → body. A path that starts with a status answers with it. */
let bodies = {};
let onRequest;
beforeEach(() => {
  bodies = {};
  onRequest = undefined;
});
const { url } = await serve((request, response) => {
  onRequest?.();
  const path = request.url.slice(1);
  response.statusCode = Number(/^\d{3}/.exec(path)?.[0] ?? 200);
  if (path === '204') return response.end();
  if (path === 'events') return response.setHeader('content-type', 'text/event-stream').end(bodies.events);
  if (Object.hasOwn(bodies, path)) return typeof bodies[path] === 'function' ? bodies[path]() : bodies[path];
  return response.statusCode >= 400 ? { error: 'gone' } : PERSON;
});
const project = (files) => createProject(files, url);
const SCHEMA = 'schema: _schemas/test.a.json';
const ONE_TASK = 'tasks:\n  - { id: a, url: /a }\n';

describe('the edit', () => {
  // What is between « and » is added.
  test.each([
    ['no expect', `tasks:\n  - id: a\n    url: /a # why«\n    expect:\n      ${SCHEMA}»\n\n# end\n`],
    ['no final newline', `tasks:\n- id: a\n  url: /a«\n  expect:\n    ${SCHEMA}»`],
    ['a flow task', `tasks: [{ id: a, url: /a«, expect: { ${SCHEMA} }», }]`],
    ['a status', `tasks:\n  - id: a\n    expect:«\n      status:» 200 # ok«\n      ${SCHEMA}»\n    url: /a\n`],
    ['a status in flow', `tasks:\n  - { id: a, url: /a, expect:« { status:» 200«, ${SCHEMA} }» }\n`],
    [
      'default checks',
      `defaults: { expect: { max_duration: 20s } }\ntasks:\n  - { id: a, url: /a«, expect: { inherit: true, ${SCHEMA} }» }\n`,
    ],
    ['an alias', `.ok: &ok { status: 200 }\ntasks:\n  - { id: a, url: /a, expect:« { <<:» *ok«, ${SCHEMA} }» }\n`],
    [
      'an anchor that another task uses',
      `tasks:\n  - id: a\n    url: /a\n    expect:«\n      <<:» &ok\n«  »      status: 2xx«\n      ${SCHEMA}»\n  - { id: b, url: /204, expect: *ok }\n`,
    ],
    [
      'a merged expect',
      `.base: &base { expect: { body: { id: 1.0 } } }\ntasks:\n  - { <<: *base, id: a, url: /a«, expect: { body: { id: 1.0 }, ${SCHEMA} }» }\n`,
    ],
  ])('%s', async (_, marked) => {
    const folder = project(marked.replace(/«[^»]*»/g, ''));
    await folder.learn();
    expect(folder.read()).toBe(marked.replace(/[«»]/g, ''));
    expect(await folder.run()).toMatchObject({ faults: [], score: 100 });
  });

  const EXPECTS = [
    [],
    ['expect: 200'],
    ['expect:   "2xx"  # note: {a}'],
    ['expect:', '  200'],
    ['expect: [200,', '  201]'],
    ['expect:', '- 200', '', '# between', '- 201'],
    ['"expect" :', '    status: 200', '    # inside'],
    ['expect: {status: 200,}'],
    ['expect: {', '  status: 200 # é', '  }'],
    ['expect: *status'],
    ['expect: *checks # shared'],
    ['expect:', '  <<: *checks'],
    ['expect: &ownN', '  assert:', '    - |', '      a', '', '      b'],
    ['expect: &ownN { status: 200 }'],
    ['expect:', '  assert: |+', '    true', ''],
    ['expect:', '  body:', '    a:'],
    ['<<: *base'],
  ];
  const OTHERS = [
    [],
    ['url: /é # a'],
    ['name: >-', '  a', '  b'],
    ['name: a', '  b'],
    ['json:', '  - a:'],
    ['# a', ''],
  ];
  const FLOW_EXPECTS = [
    '',
    ', expect: 200',
    ', "expect":200',
    ', expect: *checks ',
    ', expect: {status: 200},',
    ', <<: *base ',
  ];
  const blockTask = fc
    .tuple(fc.constantFrom(...EXPECTS), fc.constantFrom(...OTHERS), fc.boolean(), fc.boolean())
    .map(([checks, other, isLast, isIdFirst]) => {
      const keys = isLast ? [...other, ...checks] : [...checks, ...other];
      const lines = isIdFirst ? ['id: tN', ...keys] : [...keys, 'id: tN'];
      return lines.map((line, index) => (index === 0 ? '- ' : line && '  ') + line);
    });
  const flowTask = fc.constantFrom(...FLOW_EXPECTS).map((keys) => [`- {id: tN${keys}} # flow`]);
  const file = fc.record({
    tasks: fc.array(fc.tuple(fc.oneof(blockTask, blockTask, flowTask), fc.boolean()), { minLength: 1, maxLength: 4 }),
    indent: fc.constantFrom('', '  ', '    '),
    breaks: fc.constantFrom(['\n'], ['\r\n'], ['\r'], ['\n', '\r\n']),
    hasFinalBreak: fc.boolean(),
    encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'windows-1252'),
    addBOM: fc.boolean(),
  });

  test('gives the same document plus the key, and only inserts bytes', async () => {
    const property = fc.asyncProperty(file, async ({ tasks, indent, breaks, hasFinalBreak, encoding, addBOM }) => {
      const taskLines = tasks.flatMap(([lines], n) => lines.map((line) => line && indent + line.replace('N', n)));
      const uses = taskLines.join().match(/(?<=&)own\d/g) ?? [];
      const lines = ['.a: [&status 201, &checks { status: 200 }, &base { expect: 202 }]', 'tasks:', ...taskLines];
      if (uses.length > 0) lines.push(`.uses: [${uses.map((name) => `*${name}`).join(', ')}]`);
      const text = lines.map((line, index) => line + breaks[index % breaks.length]).join('');
      const options = { addBOM: addBOM || encoding === 'utf-32le' };
      const bytes = iconv.encode(hasFinalBreak || text.includes('|+') ? text : text.trimEnd(), encoding, options);
      const source = new Source('a.yaml', (await decodeFile(bytes, 'a.yaml')).text);
      const keys = tasks.flatMap(([, isEdited], n) =>
        isEdited ? { taskId: `t${n}`, path: 's.json', inherits: false } : [],
      );

      const editor = await PipelineEditor.parse(source.text);
      expect(await editor.keepSafe(keys)).toEqual(keys);
      const edit = await (await EncodedFile.decode(source, bytes)).toEdit(editor.listInsertions(keys));
      const edited = toEditedBytes(edit);

      const expected = JSON.parse(JSON.stringify(parse(source.text, { merge: true })));
      for (const task of expected.tasks.filter(({ id }) => keys.some(({ taskId }) => taskId === id))) {
        const isStatus = task.expect !== undefined && (typeof task.expect !== 'object' || Array.isArray(task.expect));
        task.expect = { ...(isStatus ? { status: task.expect } : task.expect), schema: 's.json' };
      }
      expect(parse((await decodeFile(edited, 'a.yaml')).text, { merge: true })).toEqual(expected);
      let rest = edited;
      for (const { offset, text: added } of edit.insertions) {
        rest = Buffer.concat([rest.subarray(0, offset), rest.subarray(offset + added.length)]);
      }
      expect(rest.equals(bytes)).toBe(true);
      if (breaks.join() === '\r\n') expect(iconv.decode(edited, encoding)).not.toMatch(/[^\r]\n/);
    });
    await fc.assert(property, { seed: 16, numRuns: 100 });
  });

  test('keeps the default checks of each importer, and of an environment that is not selected', async () => {
    const folder = project({
      'pipeproof.yaml': 'environments: { staging: { defaults: { expect: { body: { name: Grace } } } } }',
      'pipelines/_shared.yaml': ONE_TASK,
      'pipelines/_part.yaml': 'tasks: [{ id: b, url: /b }]',
      'pipelines/test.yaml': "imports: [_shared.yaml]\nincludes: [_part.yaml]\ntasks: [{ id: t, pipeline: 'a()' }]",
    });
    expect((await folder.learn()).text).toContain('Wrote 2 schemas and edited 2 pipeline files');
    expect(await folder.run()).toMatchObject({ faults: [], score: 100 });
    expect((await folder.run({ environment: 'staging' })).faults).toHaveLength(2);
  });

  test('edits a task that others merge only if they get their own expect', async () => {
    const suite = (path) => `tasks:\n  - &a { id: a, url: /a, expect: 2xx }\n  - { <<: *a, id: b, url: ${path} }\n`;
    expect((await project(suite('/b')).learn()).text).toContain('Wrote 2 schemas and edited 1');
    const folder = project(suite('/204'));
    expect((await folder.learn()).text).toContain(`as through an anchor; add "${SCHEMA}" under its "expect"`);
    expect(folder.read()).toBe(suite('/204'));
  });

  test('says what to add to a template or a link, and writes their schemas once', async () => {
    const template =
      'defaults: { expect: 200 }\ntasks:\n[% for n in [1, 2] %]\n  - { id: t[[ n ]], url: /a }\n[% endfor %]\n';
    const folder = project({ 'pipelines/loop.yaml.j2': template, 'real.yaml': ONE_TASK });
    symlinkSync('../real.yaml', join(folder.cwd, 'pipelines/test.yaml'));
    const { text } = await folder.learn();
    expect(text).toContain('is a template; add "inherit: true" and "schema: _schemas/loop.t1.json" under its "expect"');
    expect(text).toContain(`is a symbolic link; add "${SCHEMA}"`);
    expect(text).toContain('Wrote 2 schemas and edited 0');
    expect(lstatSync(join(folder.cwd, 'pipelines/test.yaml')).isSymbolicLink()).toBe(true);
    bodies.a = { other: true };
    expect((await folder.learn()).text).toContain('Nothing was written');
  });
});

describe('the files', () => {
  test('none is overwritten, the mode stays, and a second run changes nothing', async () => {
    const folder = project({ 'pipelines/test.yaml': ONE_TASK, 'pipelines/_schemas/test.a.json': 'mine' });
    chmodSync(join(folder.cwd, 'pipelines/test.yaml'), 0o660);
    expect((await folder.learn()).text).toMatch(
      /test\.a-2\.json[^]*Before, 0% of response fields were checked \(0 of 2\)/,
    );
    expect(folder.read('pipelines/_schemas/test.a.json')).toBe('mine');
    expect(statSync(join(folder.cwd, 'pipelines/test.yaml')).mode & 0o777).toBe(0o660);
    const files = folder.list();
    expect(Object.keys(files)).toHaveLength(3);
    expect((await folder.learn()).summary).toEqual([
      'Nothing was written.',
      '100% of response fields are checked (2 of 2).',
    ]);
    expect(folder.list()).toEqual(files);
  });

  test('none is written if one cannot be', async () => {
    const folder = project({
      'pipelines/a/test.yaml': ONE_TASK,
      'pipelines/b/test.yaml': ONE_TASK,
      'pipelines/b/_schemas': '',
    });
    const files = folder.list();
    await expect(folder.learn()).rejects.toThrow(/^cannot write pipelines\/b\/_schemas\/.*no file was changed$/);
    expect(folder.list()).toEqual(files);
    expect(existsSync(join(folder.cwd, 'pipelines/a/_schemas'))).toBe(false);
  });

  test('one that is saved during the run is left alone', async () => {
    const folder = project(ONE_TASK);
    onRequest = () => writeFileSync(join(folder.cwd, 'pipelines/test.yaml'), `# new\n${ONE_TASK}`);
    expect((await folder.learn()).text).toContain('the file changed during the run');
    expect(folder.read()).toBe(`# new\n${ONE_TASK}`);
  });

  test('--dry-run writes nothing, and git applies its diff to the same effect', async () => {
    const text = `# é\ntasks:\n  - id: a\n    url: /a\n${'    # gap\n'.repeat(9)}  - id: b\n    url: /b\n    expect: 200`;
    const files = {
      'pipelines/plain é.yaml': `${text}\n`,
      'pipelines/windows.yaml': `\ufeff${text.replaceAll('\n', '\r\n')}`,
      'pipelines/wide.yaml': iconv.encode(`${text}\n`, 'utf-16le', { addBOM: true }),
      'pipelines/latin.yaml': Buffer.from(text, 'latin1'),
    };
    const [dry, real] = [project(files), project(files)];
    const before = dry.list();
    const { diff, text: summary } = await dry.learn({ dryRun: true });
    expect(summary).toContain('Would write 8 schemas and edit 4 pipeline files');
    expect(dry.list()).toEqual(before);
    execFileSync('git', ['apply'], { cwd: dry.cwd, input: diff, stdio: 'pipe', env: { PATH: process.env.PATH } });
    await real.learn();
    expect(dry.list()).toEqual(real.list());
  });
});

describe('a task is left alone', () => {
  const GET = "{ id: a, params: [path], url: '/{{ path }}'";
  test.each([
    ['the run did not pass', '{ id: a, url: /a }, { id: b, url: /500 }'],
    ['also accepts the status 404', '{ id: a, url: /a, expect: [200, 404] }'],
    ['accepts any status', '{ id: a, url: /a, expect: { status: any, max_duration: 20s } }'],
    ['asks for no checks', '{ id: a, url: /a, expect: {} }'],
    ['are not JSON', `${GET} }, { id: t, pipeline: "a('a') >> a('204')" }`],
    ['every call replaces its checks', `${GET} }, { id: t, pipeline: "a('404', expect=404)" }`],
    ['would drop the schema', `${GET} }, { id: t, pipeline: "a('a') >> a('b', expect={body: {id: 1}})" }`],
    ['get a new warning', `${GET} }, { id: t, pipeline: "a('a') if vars.on else a('b', expect={body: {id: 1}})" }`],
    ['::u calls it too', `${GET} }, { id: t, pipeline: "a('a')" }, { id: u, when: not vars.on, pipeline: "a('b')" }`],
    ['::u calls it too', `${GET} }, { id: t, pipeline: "a('a')" }, { id: u, pipeline: "a('b')" }`, { grep: ['^t$'] }],
    ['looks broken', "{ id: a, method: post, url: /errors, json: { query: '{ a }' } }"],
  ])('%s', async (reason, tasks, options = undefined) => {
    bodies.errors = { errors: [{ message: 'down' }] };
    const folder = project(`vars: { on: true }\ntasks: [${tasks}]`);
    const files = folder.list();
    expect((await folder.learn(options)).text).toContain(reason);
    expect(folder.list()).toEqual(files);
  });

  test.each([
    ['other.yaml::u calls it too', "a('b')"],
    ['they do not load', 'missing()'],
  ])('when only some files run: %s', async (reason, pipeline) => {
    const folder = project({
      'pipelines/_shared.yaml': `tasks: [${GET} }]`,
      'pipelines/test.yaml': `imports: [_shared.yaml]\ntasks: [{ id: t, pipeline: "a('a')" }]`,
      'pipelines/other.yaml': `imports: [_shared.yaml]\ntasks: [{ id: u, pipeline: "${pipeline}" }]`,
    });
    expect((await folder.learn({ paths: ['pipelines/test.yaml'] })).text).toContain(reason);
  });
});

describe('the schema', () => {
  const UUID = '0b9f1c1e-5d0a-4c57-9d1e-3f6a2b7c8d90';
  const times = (count, create) => Array.from({ length: count }, (_, index) => create(index));
  async function learnFrom(body, options) {
    bodies.a = body;
    const folder = project(ONE_TASK);
    await folder.learn(options);
    return { ...folder, runOn: async (other) => ((bodies.a = other), (await folder.run()).faults) };
  }

  test('if lenient, takes nothing for a rule that one response could show by chance', async () => {
    const { runOn } = await learnFrom(
      { id: 1, price: 10, note: null, tags: [], ref: UUID, sale: true, nick: 'a' },
      { isLenient: true },
    );
    expect(await runOn({ id: 2, price: 9.5, note: 'a', tags: [1], ref: 'b', nick: null, extra: 1 })).toEqual([]);
    expect(await runOn({ id: 1.5, price: '10', tags: {} })).toHaveLength(3);
    expect(await runOn({})).toHaveLength(1);
  });

  test('requires what was always there or, if lenient, what many objects had', async () => {
    const at = (day) => `2026-01-${10 + day}T00:00:00`;
    const item = (n) => ({
      name: `n${n}`,
      seen: `${at(n)}Z`,
      local: at(n),
      short: at(n).slice(0, -3),
      ...(n > 0 && { more: 1 }),
    });
    expect((await learnFrom(times(20, item), { isLenient: true })).readSchema('a').items).toEqual({
      type: 'object',
      required: ['name', 'seen', 'local', 'short'],
      properties: {
        name: { type: 'string' },
        seen: { type: 'string', format: 'date-time' },
        local: { type: 'string', format: 'iso-date-time' },
        short: { type: 'string' },
        more: { type: 'number' },
      },
    });
    expect(
      (await learnFrom(times(20, () => item(1)).slice(1), { isLenient: true })).readSchema('a').items.required,
    ).toBeUndefined();
    expect((await learnFrom(PERSON)).readSchema('a')).toMatchObject({
      required: ['id', 'name'],
      properties: { name: { type: 'string' } },
    });
  });

  test('learns about one object from a list of its kind, and from what the request sent', async () => {
    const product = (id) => ({ id, name: 'a', price: 1, note: id === 3 ? null : 'b', ...(id === 4 && { sale: true }) });
    bodies = { all: times(20, product), a: product(1), b: { title: 'x', state: 'new' } };
    const folder = project(
      'tasks: [{ id: all, url: /all }, { id: a, url: /a }, { id: b, method: post, url: /b, json: { title: x } }]',
    );
    await folder.learn({ isLenient: true });
    expect(folder.readSchema('a')).toMatchObject({
      required: ['id', 'name', 'price', 'note'],
      properties: { note: { type: ['string', 'null'] }, sale: { type: 'boolean' } },
    });
    expect(folder.readSchema('b').required).toEqual(['title']);
  });

  test('has no value, no key of a map and no secret', async () => {
    bodies.a = {
      token: 'value-one',
      owner: { [UUID]: 1, 'ada@example.test': 2 },
      team: { alice: { age: 36 }, bob: { age: 41 } },
      totals: { oslo: 77 },
      hunterpassword: true,
      ['__proto__']: 1,
    };
    const folder = project("tasks: [{ id: a, url: /a, headers: { X-Key: '{{ secrets.KEY }}' } }]");
    await folder.learn({ env: { KEY: 'hunterpassword' } });
    const { properties } = folder.readSchema('a');
    expect(Object.keys(properties)).toEqual(['token', 'owner', 'team', 'totals', '__proto__']);
    expect(JSON.stringify(properties)).not.toMatch(/value-one|0b9f|ada@|alice|bob|oslo|36|77/);
  });

  test('covers every status and call that it applies to, and no other', async () => {
    let round = 0;
    bodies = { poll: () => (round++ % 2 === 0 ? { waiting: true } : { done: 1 }), 410: { code: 1 } };
    const folder = project(`tasks:
      - { id: a, params: [path], url: '/{{ path }}' }
      - { id: t, pipeline: "a('a') >> a('404', expect={status: 404, inherit: true}) >> a('410', expect=410) >> a('204', expect=204)" }
      - { id: rows, cases: [{ status: 200 }, { status: 404 }], url: '/{{ case.status }}', expect: '{{ case.status }}' }
      - { id: poll, url: /poll, retry: { attempts: 2, delay: 1ms }, expect: { assert: ["'done' in keys(body)"] } }`);
    await folder.learn();
    expect(Object.keys(folder.readSchema('a').properties)).toEqual(['id', 'name', 'error']);
    expect(await folder.run()).toMatchObject({ faults: [], unchecked: ['a $.code'] });
  });

  test('follows the OpenAPI document where that says more', async () => {
    const schema = {
      properties: { id: { type: 'integer' }, name: { type: 'string', nullable: true } },
      required: ['name'],
    };
    const responses = { 200: { description: 'ok', content: { 'application/json': { schema } } } };
    const document = { openapi: '3.0.3', info: { title: 'a', version: '1' }, paths: { '/a': { get: { responses } } } };
    bodies.a = { ...PERSON, extra: 1 };
    const folder = project({ 'pipelines/test.yaml': ONE_TASK, 'api.json': JSON.stringify(document) });
    await folder.learn({ openapi: 'api.json' });
    expect(folder.readSchema('a')).toMatchObject({
      required: ['name', 'extra'],
      properties: { name: { type: ['string', 'null'] } },
    });
  });

  test('ends for a tree', async () => {
    const node = (depth) => ({
      id: depth,
      size: 1,
      left: depth < 4 ? node(depth + 1) : null,
      right: depth < 3 ? node(depth + 1) : 0,
    });
    expect(await (await learnFrom(node(0))).runOn(node(1))).toEqual([]);
  });

  test('of a stream fails an error event, which would have had a warning', async () => {
    bodies.events = 'event: tick\ndata: {"n":1}\n\n';
    const folder = project('tasks: [{ id: a, type: sse, url: /events, events: 1 }]');
    await folder.learn();
    expect(await folder.run()).toMatchObject({ faults: [], score: 100 });
    bodies.events = 'event: error\ndata: {"n":1}\n\n';
    expect((await folder.run()).faults).toEqual([expect.stringContaining('$[0].event')]);
  });
});

test('a gRPC call gets a schema, and a FIX session does not', async () => {
  const greeter = await serveGreeter();
  const broker = await fixServer({ D: (peer, _, fields) => peer.send('8', fields) });
  const call = { type: 'grpc', base_url: greeter.url, proto: '_greet.proto', message: { name: 'Ada' } };
  const tasks = [
    { id: 'unary', ...call, method: 'greet.Greeter/SayHello' },
    { id: 'stream', ...call, method: 'greet.Greeter/Watch', events: 2 },
    { id: 'either', ...call, method: 'greet.Greeter/SayHello', expect: ['OK', 'NOT_FOUND'] },
    {
      id: 'order',
      ...broker.task,
      dictionary: '_broker.xml',
      messages: [{ send: { 35: 'D', 11: 'a' } }, { receive: { 35: 8 } }],
    },
  ];
  const folder = createProject({
    'pipelines/test.yaml': JSON.stringify({ tasks }),
    'pipelines/_greet.proto': GREET_PROTO,
    'pipelines/_broker.xml': readExample('broker.xml'),
  });
  const { text } = await folder.learn();
  expect(text).toMatch(/either .*status NOT_FOUND[^]*order .*keys of its messages[^]*Wrote 2 schemas/);
  const { faults, unchecked } = await folder.run();
  expect([faults, unchecked.filter((field) => /^(unary|stream)/.test(field))]).toEqual([[], []]);
});
