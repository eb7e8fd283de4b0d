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
import { describeThings } from './description.mjs';

const RESOURCES = 250;
const CALLED = 10;
const runs = Number(process.argv[2] ?? 7);
const cli = join(process.env.PIPEPROOF_DIST ?? fileURLToPath(new URL('../dist', import.meta.url)), 'cli.js');

const range = (length) => Array.from({ length }, (_, index) => index);
const description = describeThings(RESOURCES);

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
