// What scripts/bundle/launchers/v8-flags.cjs relies on in V8 and undici.
import { execFile } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { load } from '../suite/load-helpers.js';
import { serve } from '../support/server.js';

const cwd = fileURLToPath(new URL('../..', import.meta.url));
const FLAGS_FILE = './scripts/bundle/launchers/v8-flags.cjs';
const runNode = (...args) => promisify(execFile)(process.execPath, args, { cwd });

test('V8 knows every flag that a large suite sets, and a small one sets none early', async () => {
  const source = readFileSync(`${cwd}/${FLAGS_FILE}`, 'utf8');
  const script = `
    require('node:v8').setFlagsFromString = console.log;
    require('${FLAGS_FILE}');
    console.log('--');
    require('node:diagnostics_channel').channel('pipeproof:large-suite').publish({});
  `;
  const [separator, ...flags] = (await runNode('--eval', script)).stdout.trim().split('\n');
  expect([separator, flags.at(-1)]).toEqual(['--', '--semi-space-growth-factor=1']);
  flags.push(...[...source.matchAll(/setFlag\('(.+)'\)/g)].map(([, flag]) => flag));
  // Node refuses to start with a flag that V8 does not know.
  expect(await runNode(...flags, '--eval', '')).toEqual({ stdout: '', stderr: '' });
});

test.each([
  [1, 0],
  [500, 1],
])('a suite of %i tasks is announced %i times', async (count, expected) => {
  let announced = 0;
  const listener = () => announced++;
  subscribe('pipeproof:large-suite', listener);
  const tasks = Array.from({ length: count }, (_, id) => `  - { id: task${id}, url: 'http://127.0.0.1/' }\n`);
  await load(`tasks:\n${tasks.join('')}`);
  unsubscribe('pipeproof:large-suite', listener);
  expect(announced).toBe(expected);
});

test('the WebAssembly flag is set once, after loading and before undici compiles its parser', async () => {
  const server = await serve(() => ({}));
  const script = `
    const v8 = require('node:v8');
    v8.setFlagsFromString = (flag) => flag.includes('liftoff') && console.log('flag');
    WebAssembly.Module = new Proxy(WebAssembly.Module, {
      construct(Module, args) {
        console.log('compile');
        return new Module(...args);
      },
    });
    require('${FLAGS_FILE}');
    const Client = require('undici/lib/dispatcher/client.js');
    console.log('loaded');

    function request(onResponseEnd) {
      const client = new Client('${server.url}');
      const handler = { onRequestStart() {}, onResponseEnd };
      client.dispatch({ method: 'GET', path: '/', reset: true }, handler);
    }
    request(() => request(() => console.log('done')));
  `;
  const { stdout } = await runNode('--eval', script);
  expect(stdout).toMatch(/^loaded\nflag\n(compile\n)+done\n$/);
});
