import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FORK, sha } from '../support/github.js';
import { setUp } from '../support/shop.js';

let files;
beforeAll(async () => {
  const { outputs } = await (await setUp()).run();
  files = { 'index.html': '', 'results.json': readFileSync(join(outputs['report-dir'], 'results.json'), 'utf8') };
});

async function withArtifacts(...artifacts) {
  const { github, run, ...rest } = await setUp();
  github.artifacts.push(...artifacts.map(([digit, more]) => ({ commit: sha(digit), files, ...more })));
  return { ...rest, github, run: (inputs, context) => run({ baseline: 'auto', ...inputs }, context) };
}

test('the base commit is found among newer reports, and a removed field fails the gate', async () => {
  const { github, api, run, comment } = await withArtifacts(['b'], ...Array(150).fill(['c']));
  api.product = { name: 'Lamp', cost: 20 };
  expect(await run()).toMatchObject({ code: 0, warnings: [] });
  expect(comment()).toMatch(/main at `?bbbbbbb`? \(the base commit\)[^]*`\$.price` was removed[^]*`\$.cost` was added/);
  expect(await run({ 'fail-on-breaking': true })).toMatchObject({
    code: 1,
    errors: [{ title: 'gate: breaking-changes' }],
  });
  expect(github.storage.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
});

test('else the newest sound report of the base branch, and never one of a fork', async () => {
  const { run, comment } = await withArtifacts(
    ['1'],
    ['2', { files: { 'api/results.json': files['results.json'] } }],
    ['b', { from: FORK }],
    ['b', { event: 'workflow_run' }],
    ['b', { event: 'pull_request_target' }],
    ['b', { expired: true }],
    ['b', { name: 'another-report' }],
    ['3', { branch: 'release' }],
    ['4', { gone: true }],
    ['5', { bytes: 'not a zip' }],
    ['6', { files: { 'results.json': '{"version":2}' } }],
  );
  await run();
  expect(comment()).toContain('main at 2222222 (its newest report)');
});

test.each([
  [
    'merge_group',
    { merge_group: { base_sha: sha('1'), base_ref: 'refs/heads/main' } },
    'gh-readonly-queue/main/pr-7',
    '1111111',
  ],
  ['push', { before: sha('1') }, 'main', '1111111'],
  ['push', { before: sha('1') }, 'feature', 'bbbbbbb'],
])('on %s (%#)', async (event, payload, branch, commit) => {
  const { run } = await withArtifacts(['1'], ['b'], ['2']);
  const { log } = await run({}, { event, payload, env: { GITHUB_REF: `refs/heads/${branch}` } });
  expect(log).toContain(`main at ${commit} (the base commit)`);
});

test.each([
  [[], 'no baseline: main has no artifact named'],
  [[['b', { files: { 'junit.xml': '' } }]], 'holds no `results.json`'],
])('with none it says so and carries on (%#)', async (artifacts, note) => {
  const { run, comment } = await withArtifacts(...artifacts);
  expect(await run({ 'fail-on-breaking': true })).toMatchObject({ code: 0, errors: [] });
  expect(comment()).toContain(note);
});

test('a missing permission is a warning, unless it would switch the gate off', async () => {
  const { github, run } = await withArtifacts(['b']);
  github.fail(/artifacts$/, { status: 403, times: 2 });
  const said = [{ message: expect.stringContaining('add "actions: read"') }];
  expect(await run()).toMatchObject({ code: 0, warnings: said });
  expect(await run({ 'fail-on-breaking': true })).toMatchObject({ code: 2, errors: said });
});
