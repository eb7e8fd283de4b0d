// How many edge cases a second go to a server on loopback, start-up and reports included. Exits 1 below 500.
// Usage: node bench/edge-cases.mjs [runs=5]      PIPEPROOF_DIST names another bundle than dist/.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startEdgeCaseService } from './edge-case-service.mjs';
import { bundle } from './harness.mjs';

const TARGET = 500;
const runs = Number(process.argv[2] ?? 5);

const service = await startEdgeCaseService();
const cwd = service.projectOf(25);
const times = [];
while (times.length < runs) {
  const start = performance.now();
  const [code] = await once(
    spawn(process.execPath, [bundle('cli.js'), 'run', '--edge-cases'], { cwd, env: {}, stdio: 'ignore' }),
    'close',
  );
  times.push((performance.now() - start) / 1000);
  assert.deepEqual([code, service.countThings()], [0, 0]);
}
service.stop();

const { edgeCases } = JSON.parse(readFileSync(join(cwd, 'pipeproof-report/results.json'), 'utf8'));
const cases = edgeCases.operations.reduce((sum, { sent }) => sum + sent, 0);
const seconds = times.sort((a, b) => a - b)[Math.floor(runs / 2)];
console.log(
  `${cases} cases in ${edgeCases.requests} requests and ${seconds.toFixed(2)} s: ${Math.round(cases / seconds)} cases a second`,
);
process.exitCode = cases / seconds >= TARGET ? 0 : 1;
