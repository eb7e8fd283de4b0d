import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const running = [];
afterAll(() => Promise.all(running.map((child) => child.kill('SIGKILL') && once(child, 'close'))));

/** `127.0.0.1:PORT`, with a port that is free. */
export async function findFreeAddress() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return `127.0.0.1:${port}`;
}

/** Another program may have taken a free port before ours did. */
function isListening(pid, address) {
  const port = Number(address.split(':').at(-1)).toString(16).toUpperCase().padStart(4, '0');
  const rows = ['/proc/net/tcp', '/proc/net/tcp6']
    .filter(existsSync)
    .flatMap((table) => readFileSync(table, 'utf8').split('\n'))
    .map((line) => line.trim().split(/\s+/));
  // grpcio binds 127.0.0.1 on an IPv6 socket.
  const loopback = [`0100007F:${port}`, `0000000000000000FFFF00000100007F:${port}`];
  const inode = rows.find(([, local, , state]) => loopback.includes(local) && state === '0A')?.[9];
  return readdirSync(`/proc/${pid}/fd`).some((fd) => readlinkSync(`/proc/${pid}/fd/${fd}`) === `socket:[${inode}]`);
}

/**
 * Starts a program, which is stopped after the test file, and waits until `isReady` gives true. That is not called
 * before the program has bound `address`.
 */
export async function startService(command, args, isReady, address) {
  // No proxy or other setting comes from the environment.
  const child = spawn(command, args, { env: { PATH: process.env.PATH }, stdio: ['ignore', 'ignore', 'pipe'] });
  running.push(child);
  let log = '';
  let hasStopped = false;
  child.stderr.on('data', (text) => (log += text));
  child.on('error', (error) => (log += error.message)).on('close', () => (hasStopped = true));
  const check = async () => (!address || isListening(child.pid, address)) && isReady();
  while (!(await check().catch(() => false))) {
    if (hasStopped) throw new Error(`${command} stopped:\n${log}`);
    await sleep(200);
  }
}

export const gateOn = ({ reportDir }) => ({ baseline: join(reportDir, 'results.json'), failOnBreaking: true });

export const listBreaking = ({ comparison }) =>
  comparison.changes
    .filter(({ kind }) => kind === 'removed' || kind === 'type')
    .map(({ task, kind, path }) => `${task} ${kind} ${path}`);
