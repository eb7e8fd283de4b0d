// A service that refuses every invalid input, and projects that send it edge cases.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { folderWith, range } from './harness.mjs';

const FIELDS = range(5);

const properties = Object.fromEntries(
  FIELDS.flatMap((field) => [
    [`text${field}`, { type: 'string', minLength: 1, maxLength: 20 }],
    [`count${field}`, { type: 'integer', minimum: 1, maximum: 99 }],
  ]),
);
const names = Object.keys(properties);
const json = Object.fromEntries(names.map((name) => [name, name.startsWith('text') ? 'abc' : 5]));
const content = { 'application/json': { schema: { $ref: '#/components/schemas/Thing' } } };
const write = (status) => ({ requestBody: { required: true, content }, responses: { [status]: { content } } });
const describe = (resources) => ({
  openapi: '3.1.0',
  components: { schemas: { Thing: { type: 'object', required: names, properties } } },
  paths: Object.fromEntries(
    range(resources).flatMap((number) => [
      [`/things${number}`, { post: write(201) }],
      [
        `/things${number}/{id}`,
        { get: { responses: { 200: { content } } }, put: write(200), delete: { responses: { 204: {} } } },
      ],
    ]),
  ),
});
const suiteOf = (number) => ({
  tasks: [
    { id: 'create', single: false, method: 'post', url: `/things${number}`, json },
    { id: 'update', single: false, method: 'put', url: `/things${number}/{{ create.body.id }}`, json },
    { id: 'remove', single: false, method: 'delete', url: `/things${number}/{{ create.body.id }}` },
    { id: 'lifecycle', pipeline: 'create() >> update()', finally: 'remove()' },
  ],
});

const isValidField = (name, value) =>
  name.startsWith('text')
    ? typeof value === 'string' && value !== '' && [...value].length <= 20
    : Number.isInteger(value) && value >= 1 && value <= 99;
const things = new Map();
let lastId = 0;

function answer({ method, url }, text) {
  if (method !== 'POST' && !things.has(url)) return [404];
  if (method === 'GET') return [200, things.get(url)];
  if (method === 'DELETE') return [things.delete(url) && 204];
  const thing = text.endsWith('}') ? JSON.parse(text) : {};
  if (!names.every((name) => isValidField(name, thing[name]))) return [422];
  things.set(method === 'POST' ? `${url}/${++lastId}` : url, thing);
  return [method === 'POST' ? 201 : 200, { ...thing, id: lastId }];
}

/** Each resource of a project has three operations that get edge cases. */
export async function startEdgeCaseService() {
  const server = createServer((request, response) => {
    let text = '';
    request.setEncoding('utf8').on('data', (chunk) => (text += chunk));
    request.on('end', () => {
      const [status, body] = answer(request, text);
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  const projectOf = (resources) =>
    folderWith({
      'openapi.json': JSON.stringify(describe(resources)),
      'pipeproof.yaml': `openapi: openapi.json\nedge_cases: { max_requests: 100000 }\ndefaults: { base_url: 'http://127.0.0.1:${server.address().port}' }`,
      ...Object.fromEntries(
        range(resources).map((number) => [`pipelines/${number}.yaml`, JSON.stringify(suiteOf(number))]),
      ),
    });
  return { projectOf, countThings: () => things.size, stop: () => server.close() };
}
