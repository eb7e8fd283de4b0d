// Times whole processes against the benchmark server.
import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const bundle = (launcher) => join(process.env.PIPEPROOF_DIST ?? here('../dist'), launcher);
export const range = (length) => Array.from({ length }, (_, index) => index + 1);

export const scratch = mkdtempSync(join(tmpdir(), 'pipeproof-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** A new folder that holds `files`. */
export function folderWith(files) {
  const folder = mkdtempSync(join(scratch, 'case-'));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

export async function startServer() {
  const child = fork(here('server.mjs'));
  const reply = async () => (await once(child, 'message'))[0];
  return {
    url: `http://127.0.0.1:${await reply()}`,
    /** The counts since the last call. */
    counters: () => child.send('counters') && reply(),
    stop: () => child.disconnect(),
  };
}

// Nothing is inherited: a proxy or NODE_EXTRA_CA_CERTS would change the times. The rest turns telemetry off.
const ENVIRONMENT = {
  PATH: process.env.PATH,
  HOME: scratch,
  CI: '1',
  DO_NOT_TRACK: '1',
  STEPCI_DISABLE_ANALYTICS: '1',
};

/** Runs a case once. It must give its exit code, and the server must have counted all of its requests. */
async function runOnce({ name, cwd, args, requests, exitCode = 0, env, reset }, server, nodeArgs = []) {
  reset?.();
  await server.counters();
  const options = { cwd, env: { ...ENVIRONMENT, PEAK_MEMORY_FILE: join(scratch, 'peak'), ...env }, timeout: 300_000 };
  const start = performance.now();
  const child = spawn(process.execPath, [...nodeArgs, ...args], options);
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => (output = (output + text).slice(-2000)));
  const [code] = await once(child, 'close');
  const seconds = (performance.now() - start) / 1000;
  const counted = await server.counters();
  if (code !== exitCode || counted.requests !== requests) {
    throw new Error(`${name} exited with ${code} after ${counted.requests} of ${requests} requests:\n${output}`);
  }
  return { seconds, connections: counted.connections };
}

/** Gives each case its median `seconds`. The cases take turns, after one untimed run that gives their `megabytes`. */
export async function measure(cases, rounds, server) {
  const measured = [];
  for (const each of cases) {
    const { connections } = await runOnce(each, server, ['--require', here('peak-memory.cjs')]);
    measured.push({
      ...each,
      connections,
      megabytes: Number(readFileSync(join(scratch, 'peak'), 'utf8')) / 1024,
      times: [],
    });
  }
  for (let round = 0; round < rounds; round++) {
    for (const each of measured) each.times.push((await runOnce(each, server)).seconds);
  }
  return measured.map((each) => ({ ...each, seconds: each.times.sort((a, b) => a - b)[rounds >> 1] }));
}

export function printTable(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => String(row[column]).length)));
  const line = (row) => `| ${row.map((cell, column) => String(cell).padEnd(widths[column])).join(' | ')} |`;
  console.log(
    ['', line(rows[0]), line(widths.map((width) => '-'.repeat(width))), ...rows.slice(1).map(line)].join('\n'),
  );
}
