import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli } from '../support/bundle.js';
import { folderWith } from '../support/folders.js';

const START = `
from httpbin import app
from werkzeug.serving import make_server
server = make_server('127.0.0.1', 0, app, threaded=True)
print(server.port, flush=True)
server.serve_forever()`;

const child = spawn('/usr/bin/python3', ['-c', START]);
afterAll(() => child.kill());

/** Debian's httpbin, on a free port. */
export const httpbin = await new Promise((resolve, reject) => {
  let errors = '';
  child.stderr.on('data', (text) => (errors += text));
  child.on('error', reject).on('close', () => reject(new Error(`httpbin (python3-httpbin) stopped:\n${errors}`)));
  child.stdout.once('data', (port) => resolve(`http://127.0.0.1:${parseInt(port)}`));
});

/** Runs the bundle on one pipeline file, with `files` beside it. */
export async function runBundle(yaml, { files = {}, args = [], env } = {}) {
  const all = Object.entries({ ...files, 'test.yaml': yaml }).map(([path, content]) => [`pipelines/${path}`, content]);
  const cwd = folderWith(Object.fromEntries(all));
  const outcome = await cli(['run', '--base-url', httpbin, ...args], { cwd, env });
  const { tests } = JSON.parse(readFileSync(join(cwd, 'pipeproof-report/results.json'), 'utf8'));
  return { ...outcome, cwd, tests };
}
