import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import jsonServer from 'json-server';
import { cli } from '../support/bundle.js';
import { folderWith } from '../support/folders.js';

const PIPELINE = `tasks:
  - id: create
    params: [name]
    method: post
    url: /people
    json: { name: '{{ name }}', age: 36 }
    expect: { status: 201, schema: person.json }
    extract: { id: $.id }
  - id: list
    single: false
    url: /people
    extract: { ids: '$[*].id' }
  - id: read
    params: [id]
    url: /people/{{ id }}
    expect:
      schema: person.json
      assert: [body.id == id]
  - { id: update, params: [id], method: patch, url: '/people/{{ id }}', json: { age: 37 } }
  - { id: delete, params: [id], method: delete, url: '/people/{{ id }}' }
  - id: crud
    pipeline: >
      create('Ada "Countess" Lovelace') >> list() >> [list.ids] * [read($1)] >> assert(len(read.status) == 3)
      >> update(create.id) >> read(create.id, expect={body: {age: 37, name: create.request.body.name}})
      >> delete(create.id) >> read(create.id, expect=404)
`;
const SCHEMA = { type: 'object', required: ['id', 'name'], properties: { age: { type: 'integer' } } };

async function runAgainst(people) {
  const server = jsonServer
    .create()
    .use(jsonServer.bodyParser)
    .use(jsonServer.router({ people }))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  const cwd = folderWith({
    'pipelines/people.yaml': PIPELINE,
    'pipelines/person.json': JSON.stringify(SCHEMA, null, 2),
  });
  const outcome = await cli(['run', '--base-url', `http://127.0.0.1:${server.address().port}`], { cwd });
  server.close();
  return { ...outcome, junit: readFileSync(join(cwd, 'pipeproof-report/junit.xml'), 'utf8') };
}

test('create, read, update and delete pass against json-server', async () => {
  const { code, output } = await runAgainst([
    { id: 1, name: 'Grace', age: 85 },
    { id: 2, name: 'Alan', age: 41 },
  ]);
  expect(output).toContain('✓ crud (9 requests');
  expect(code).toBe(0);
});

test('wrong data fails on the line of the check, and shows the line of the schema', async () => {
  const { code, output, junit } = await runAgainst([
    { id: 1, name: 'Grace', age: 85 },
    { id: 2, name: 'Alan', age: '41' },
  ]);
  expect(output).toMatch(
    /FAIL 1\) crud › read\(2\)\n {2}pipelines\/people.yaml:17:15\n[^]*\$\.age[^]*see pipelines\/person.json:9/,
  );
  expect(junit).toMatch(/file="pipelines\/people.yaml" line="\d+"/);
  expect(code).toBe(1);
});

test('learn --dry-run prints the diff alone on standard output', async () => {
  const router = jsonServer.router({ people: [{ id: 1, name: 'Grace' }] });
  const server = jsonServer.create().use(router).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const cwd = folderWith({ 'pipelines/people.yaml': 'tasks:\n  - id: list\n    url: /people\n' });
  const args = ['learn', '--dry-run', '--base-url', `http://127.0.0.1:${server.address().port}`];
  const { code, stdout, stderr } = await cli(args, { cwd });
  server.close();
  expect(stdout).toMatch(/^--- \/dev\/null\n[^]*\n\+ {6}schema: _schemas\/people\.list\.json\n$/);
  expect(stderr).toContain('Would write 1 schema and edit 1 pipeline file.');
  expect([code, readdirSync(cwd)]).toEqual([0, ['pipelines']]);
});
