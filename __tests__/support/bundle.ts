import { spawn } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { folderWith } from './folders.js';

export const repository = fileURLToPath(new URL('../..', import.meta.url));

/** A copy of what users get, with no node_modules in reach. PIPEPROOF_DIST tries a bundle that is not committed. */
export const installed = folderWith();
cpSync(process.env.PIPEPROOF_DIST ?? join(repository, 'dist'), join(installed, 'dist'), { recursive: true });
cpSync(join(repository, 'examples'), join(installed, 'examples'), { recursive: true });

/** Starts `dist/<launcher>` as a process. `finished` gives its exit code and output. */
export function launch(launcher, args, { cwd, env = {} }) {
  const child = spawn(process.execPath, [join(installed, 'dist', launcher), ...args], {
    cwd,
    env: { PATH: process.env.PATH, GITHUB_API_URL: process.env.GITHUB_API_URL, ...env },
  });
  const seen = { stdout: '', stderr: '', output: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      seen[stream] += text;
      seen.output += text;
    });
  }
  const finished = new Promise((resolve) => child.on('close', (code) => resolve({ code, ...seen })));
  return { child, seen, finished };
}

export const cli = (args, options) => launch('cli.js', args, options).finished;
