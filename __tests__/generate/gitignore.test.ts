import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ignoreLocalFiles } from '../../src/cli/init-gitignore.js';
import { folderWith } from '../support/folders.js';

test.each([
  ['node_modules', '\npipeproof-report/\n.env\n'],
  ['dist\r\n', 'pipeproof-report/\r\n.env\r\n'],
  ['\ufeff.env*\n!.env.example\n', 'pipeproof-report/\n'],
  ['/pipeproof-report\n*.env\n', ''],
  ['pipeproof-report/*\n!pipeproof-report/results.json\n', '.env\n'],
  ['# .env\n.env.local\n', 'pipeproof-report/\n.env\n'],
  ['.env*\n!.env\n', 'pipeproof-report/\n'],
])('init adds to the .gitignore %j only what it lacks, and only once', (existing, added) => {
  const folder = folderWith({ '.gitignore': existing });
  const { todos } = ignoreLocalFiles(folder, folder);
  expect(ignoreLocalFiles(folder, folder).line).toContain('it needs no change');
  expect(readFileSync(join(folder, '.gitignore'), 'utf8')).toBe(existing + added);
  expect(todos).toHaveLength(existing.includes('!.env\n') ? 1 : 0);
});

test('init leaves a link, or a file in another encoding, to the user', () => {
  const linked = folderWith({ other: 'a\n' });
  symlinkSync('other', join(linked, '.gitignore'));
  for (const folder of [linked, folderWith({ '.gitignore': 'a\0\n\0' })]) {
    const before = readFileSync(join(folder, '.gitignore'));
    expect(ignoreLocalFiles(folder, folder).todos).toEqual(['Have git ignore pipeproof-report/ and .env.']);
    expect(readFileSync(join(folder, '.gitignore'))).toEqual(before);
  }
});

test.each([
  ['', 'added   node_modules/, pipeproof-report/ and .env to .gitignore'],
  ['/node_modules\n', 'added   pipeproof-report/ and .env to .gitignore'],
  ['!node_modules/\n', 'added   pipeproof-report/ and .env to .gitignore'],
])('beside installed packages, init completes the .gitignore %j', (existing, line) => {
  const folder = folderWith({ '.gitignore': existing, 'node_modules/pipeproof/package.json': '{}' });
  expect(ignoreLocalFiles(folder, folder).line).toBe(line);
});
