// How long the HTML report takes to open in Chromium: from the start of navigation until its first test is painted.
//
//   node bench/report-opening.mjs               reports of 10,000 and 100,000 steps, from runs of dist/cli.js
//   node bench/report-opening.mjs index.html…   these reports
//
// Needs `chromium` on PATH and `npm ci --prefix __tests__/interop`.
import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

const { chromium } = createRequire(new URL('../__tests__/interop/', import.meta.url))('playwright-core');
const dist = process.env.PIPEPROOF_DIST ?? fileURLToPath(new URL('../dist', import.meta.url));

const OPENINGS = 5;
const SIZES = [10_000, 100_000];

const pipelineOf = (steps) => `
tasks:
  - id: item
    params: [id]
    url: /items/{{ id }}
    expect: { status: 200, assert: [body.id == id] }
  - id: every_item
    pipeline: '[range(0, ${steps})] * [item($1)]'
`;

async function writeReports(folder) {
  const server = createServer((request, response) => {
    const id = Number(request.url.split('/').at(-1));
    response.setHeader('content-type', 'application/json').end(JSON.stringify({ id, name: `item ${id}`, tags: ['a'] }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const baseUrl = `http://127.0.0.1:${server.address().port}`;
  try {
    for (const steps of SIZES) {
      writeFileSync(join(folder, 'items.yaml'), pipelineOf(steps));
      const args = [join(dist, 'cli.js'), 'run', 'items.yaml', '--base-url', baseUrl, '--report-dir', String(steps)];
      await promisify(execFile)(process.execPath, args, { cwd: folder, env: { PATH: process.env.PATH } });
    }
  } finally {
    server.close();
  }
  return SIZES.map((steps) => join(folder, String(steps), 'index.html'));
}

async function open(browser, file) {
  const page = await browser.newPage();
  await page.goto(pathToFileURL(file).href, { waitUntil: 'commit' });
  await page.locator('#test h2').waitFor();
  const time = await page.evaluate(
    'new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))',
  );
  const steps = await page.locator('.verdict .facts span').first().textContent();
  await page.close();
  return { time, steps };
}

const folder = mkdtempSync(join(tmpdir(), 'pipeproof-opening-'));
const executablePath = execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
const browser = await chromium.launch({ executablePath });
try {
  const given = process.argv.slice(2);
  for (const file of given.length > 0 ? given : await writeReports(folder)) {
    const openings = [];
    while (openings.length < OPENINGS) openings.push(await open(browser, file));
    const times = openings.map(({ time }) => Math.round(time)).sort((a, b) => a - b);
    const size = `${(statSync(file).size / 1e6).toFixed(1)} MB`;
    console.log(`${openings[0].steps}, ${size}: median ${times[OPENINGS >> 1]} ms (${times[0]} to ${times.at(-1)})`);
  }
} finally {
  await browser.close();
  rmSync(folder, { recursive: true, force: true });
}
