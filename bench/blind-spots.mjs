// The processor time that --blind-spots adds. Exits 1 if it more than doubles that of a run.
// Usage: node bench/blind-spots.mjs [runs=5] [part of a title]      PIPEPROOF_DIST names another bundle than dist/.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { folderWith, range, startServer } from './harness.mjs';
import { bigBody, fanOut, pipeproof, REPEATED_TASK, SCHEMA, separateTests } from './workloads.mjs';

const MAX_RATIO = 2;
const runs = Number(process.argv[2] ?? 5);

const withSchemas = {
  'pipelines/test.yaml': `tasks:\n${range(1000)
    .map((id) => `  - { id: step${id}, url: /item/${id}, expect: { status: 200, schema: ../item.json } }\n`)
    .join('')}`,
  'item.json': JSON.stringify(SCHEMA.items),
};

const WORKLOADS = {
  '1,000 separate tests, each reading the last': separateTests(1000),
  '1,000 separate tests with a schema': withSchemas,
  'One task called 1,000 times in a chain': REPEATED_TASK,
  'A fan-out of 1,000': fanOut(1000, 'item'),
  '1 MB against a schema': bigBody(5400),
  '10 MB against a schema': bigBody(54000),
  '10 MB, with an assertion on every item': `tasks:
  - { id: big, url: /big/54000, expect: { assert: ['all(body, item => item.price > 0 and item.owner.id >= 0)'] } }`,
};

const reporter = join(
  folderWith({
    'cpu.cjs': `process.on('exit', () => {
      const { user, system } = process.cpuUsage();
      require('node:fs').writeSync(3, String((user + system) / 1e6));
    });`,
  }),
  'cpu.cjs',
);

async function measureCpu({ cwd, args }, flags) {
  const stdio = ['ignore', 'ignore', 'inherit', 'pipe'];
  const child = spawn(process.execPath, ['--require', reporter, ...args, ...flags], { cwd, env: {}, stdio });
  const [output, [code]] = await Promise.all([child.stdio[3].toArray(), once(child, 'close')]);
  assert.equal(code, 0);
  return Number(output.join(''));
}

const median = (values) => values.sort((a, b) => a - b)[Math.floor(values.length / 2)];

const server = await startServer();
for (const [title, files] of Object.entries(WORKLOADS)) {
  if (!title.includes(process.argv[3] ?? '')) continue;
  const command = pipeproof(title, files, 0, server.url);
  const [plain, measured] = [[], []];
  while (plain.length < runs) {
    plain.push(await measureCpu(command, []));
    measured.push(await measureCpu(command, ['--blind-spots']));
  }
  const ratio = median(measured) / median(plain);
  console.log(
    `${title}: ${median(plain).toFixed(2)} s, with the flag ${median(measured).toFixed(2)} s (×${ratio.toFixed(2)})`,
  );
  if (ratio > MAX_RATIO) process.exitCode = 1;
}
server.stop();
