// Each cases/NAME.yaml is run by the bundle against the toy API, and NAME.out holds its output and exit code.
// UPDATE_CASES=1 writes those files anew.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, repository } from '../support/bundle.js';
import { folderWith } from '../support/folders.js';
import { toyApi } from '../support/toy-api.js';

const folder = join(repository, '__tests__/e2e/cases');

test.each(readdirSync(folder).filter((name) => name.endsWith('.yaml')))('%s', async (name) => {
  const api = await toyApi();
  const text = readFileSync(join(folder, name), 'utf8');
  const flags = /^# flags: (.*)/.exec(text)?.[1].split(' ') ?? [];
  const cwd = folderWith({ [`pipelines/${name}`]: text });
  const { code, output } = await cli(['run', '--base-url', api.url, ...flags], { cwd });
  const steady = output.replaceAll(api.url, 'http://api').replace(/[\d.]+ m?s\b/g, 'N ms');
  const seen = `${steady}\nexit code ${code}, requests: ${api.paths.length}\n`;
  const expected = join(folder, name.replace('.yaml', '.out'));
  if (process.env.UPDATE_CASES) writeFileSync(expected, seen);
  expect(seen).toBe(readFileSync(expected, 'utf8'));
});
