import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, launch } from '../support/bundle.js';
import { folderWith } from '../support/folders.js';
import { until } from '../support/toy-api.js';

// On the bundle, because Jest has a module loader of its own.
test('run --watch loads changed plugins again, reads Enter, and ends on Ctrl-C', async () => {
  const modern = (value) => `import './helper.mjs';\nexport default { functions: { one: () => ${value} } };`;
  const common = (value) => `module.exports = { functions: { two: () => ${value} } };`;
  const cwd = folderWith({
    'pipeproof.yaml': 'plugins: [modern.mjs, common.cjs]\nreporters: [json]',
    'modern.mjs': modern(0),
    'common.cjs': common(0),
    'helper.mjs': '',
    'pipelines/a.yaml': 'tasks:\n- { id: a, pipeline: assert(one() == 1) }\n- { id: b, pipeline: assert(two() == 2) }',
  });
  const { child, seen, finished } = launch('cli.js', ['run', '--watch'], { cwd });
  let runCount = 0;
  async function nextOutput() {
    await until(() => seen.output.split('Watching.').length > runCount + 1);
    return seen.output.split('Watching.')[runCount++];
  }
  try {
    expect(await nextOutput()).toContain('FAILED 0 passed, 2 failed');
    writeFileSync(join(cwd, 'modern.mjs'), modern(1));
    expect(await nextOutput()).toMatch(/Changed: modern.mjs[^]*FAILED 1 passed, 1 failed/);
    writeFileSync(join(cwd, 'common.cjs'), common(2));
    expect(await nextOutput()).toContain('PASSED 2 passed');
    child.stdin.end('\n');
    expect(await nextOutput()).toMatch(/Running every file[^]*PASSED 2 passed/);
    writeFileSync(join(cwd, 'helper.mjs'), 'export {};');
    expect(await nextOutput()).toContain('Plugins still use the old helper.mjs');
  } finally {
    child.kill('SIGINT');
  }
  expect((await finished).code).toBe(130);
}, 60_000);

test('run --watch refuses a gate', async () => {
  const { code, output } = await cli(['run', '--watch', '--min-coverage', '50'], { cwd: folderWith() });
  expect([code, output]).toEqual([2, expect.stringContaining('--min-coverage cannot be used with --watch')]);
});

test('run --watch ends on q and Enter', async () => {
  const cwd = folderWith({ 'pipelines/a.yaml': 'tasks: [{ id: a, pipeline: assert(len([1]) == 1) }]' });
  const { child, seen, finished } = launch('cli.js', ['run', '--watch'], { cwd });
  try {
    await until(() => seen.output.includes('Watching.'));
    child.stdin.write('q\n');
    await until(() => child.exitCode !== null);
  } finally {
    child.kill('SIGINT');
  }
  expect((await finished).code).toBe(130);
});
