// What a description of 1,000 operations adds to a run that calls ten of them. Exits 1 if that is a second or more.
// Usage: node bench/openapi.mjs [runs=7]      PIPEPROOF_DIST names another bundle than dist/.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stringify } from 'yaml';

const RESOURCES = 250;
const CALLED = 10;
const runs = Number(process.argv[2] ?? 7);
const cli = join(process.env.PIPEPROOF_DIST ?? fileURLToPath(new URL('../dist', import.meta.url)), 'cli.js');

const range = (length) => Array.from({ length }, (_, index) => index);
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const json = (description, schema) => ({ description, content: { 'application/json': { schema } } });

const schemaOf = (number) => ({
  type: 'object',
  required: ['id', 'name', 'state'],
  properties: {
    id: { type: 'integer', format: 'int64', description: 'Given by the service.', example: 7 },
    name: { type: 'string', minLength: 1, description: 'Shown in lists.' },
    state: { type: 'string', enum: ['new', 'open', 'closed'] },
    created: { type: 'string', format: 'date-time' },
    tags: { type: 'array', items: { type: 'string' } },
    parent: { allOf: [ref(`Thing${(number + 1) % RESOURCES}`)], nullable: true },
    ...Object.fromEntries(
      range(10).map((field) => [`field${field}`, { type: 'string', description: `Field ${field}.` }]),
    ),
  },
});

function pathsOf(number) {
  const thing = ref(`Thing${number}`);
  const operation = (verb, responses, more) => ({
    operationId: `${verb}Thing${number}`,
    summary: `${verb} a thing of kind ${number}`,
    ...more,
    responses: { ...responses, '4XX': json('Refused.', ref('Problem')) },
  });
  const all = {
    get: operation('list', { 200: json('All of them.', { type: 'array', items: thing }) }),
    post: operation('create', { 201: json('Created.', thing) }, { requestBody: json('The new one.', thing) }),
  };
  const one = {
    parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }],
    get: operation('read', { 200: json('Found.', thing) }),
    delete: operation('delete', { 204: { description: 'Deleted.' } }),
  };
  return { [`/things${number}`]: all, [`/things${number}/{id}`]: one };
}

const description = {
  openapi: '3.0.3',
  info: { title: 'Things', version: '1' },
  paths: Object.assign({}, ...range(RESOURCES).map(pathsOf)),
  components: {
    schemas: {
      Problem: { type: 'object', required: ['title'] },
      ...Object.fromEntries(range(RESOURCES).map((number) => [`Thing${number}`, schemaOf(number)])),
    },
  },
};

const folder = mkdtempSync(join(tmpdir(), 'pipeproof-bench-'));
const tasks = range(CALLED).map((number) => ({ id: `read${number}`, url: `/things${number * 20}/7` }));
writeFileSync(join(folder, 'run.yaml'), stringify({ tasks }));
writeFileSync(join(folder, 'api.json'), JSON.stringify(description, null, 2));
writeFileSync(join(folder, 'api.yaml'), stringify(description, { aliasDuplicateObjects: false }));

const server = createServer((_, response) =>
  response.setHeader('content-type', 'application/json').end('{"id":7,"name":"a","state":"new","parent":null}'),
);
await once(server.listen(0, '127.0.0.1'), 'listening');

async function secondsWith(file) {
  const args = [cli, 'run', 'run.yaml', '--base-url', `http://127.0.0.1:${server.address().port}`];
  const start = performance.now();
  const child = spawn(process.execPath, file ? [...args, '--openapi', file] : args, {
    cwd: folder,
    env: {},
    stdio: 'ignore',
  });
  const [code] = await once(child, 'close');
  const seconds = (performance.now() - start) / 1000;
  const { totals, coverage } = JSON.parse(readFileSync(join(folder, 'pipeproof-report/results.json'), 'utf8'));
  assert.deepEqual([code, totals.passed, coverage?.percent], [0, CALLED, file && 1]);
  return seconds;
}

try {
  const times = new Map([undefined, 'api.json', 'api.yaml'].map((file) => [file, []]));
  for (let run = 0; run < runs; run++) for (const [file, all] of times) all.push(await secondsWith(file));
  const median = (file) => times.get(file).sort((a, b) => a - b)[runs >> 1];
  console.log(`Node ${process.versions.node}, medians of ${runs} runs\nno description     ${median().toFixed(2)} s`);
  for (const file of ['api.json', 'api.yaml']) {
    const [added, size] = [median(file) - median(), statSync(join(folder, file)).size / 1e6];
    console.log(`${file} (${size.toFixed(1)} MB)  ${median(file).toFixed(2)} s, adds ${added.toFixed(2)} s`);
    if (added >= 1) process.exitCode = 1;
  }
} finally {
  server.close();
  rmSync(folder, { recursive: true, force: true });
}
