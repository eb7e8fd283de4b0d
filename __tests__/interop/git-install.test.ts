import { execFile } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { installed, repository } from '../support/bundle.js';
import { folderWith } from '../support/folders.js';

// Offline and with an empty cache, so an install that wanted the development dependencies would fail.
const env = { ...process.env, npm_config_offline: 'true', npm_config_cache: folderWith() };
const exec = async (cwd, command, ...args) => (await promisify(execFile)(command, args, { cwd, env })).stdout;

test('it installs from a git URL into an empty folder, and the demo runs there', async () => {
  for (const name of ['package.json', 'package-lock.json', 'action.yml'])
    cpSync(join(repository, name), join(installed, name));
  await exec(installed, 'git', 'init');
  await exec(installed, 'git', 'add', '.');
  await exec(installed, 'git', '-c', 'user.name=Test', '-c', 'user.email=test@example.test', 'commit', '-m', 'Release');
  const cwd = folderWith({ 'package.json': '{}' });
  await exec(cwd, 'npm', 'install', `git+${pathToFileURL(installed)}`);
  expect(await exec(cwd, join(cwd, 'node_modules/.bin/pipeproof'), 'demo')).toMatch(/PASSED \d+ passed, 0 failed/);
});
