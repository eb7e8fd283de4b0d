// Runs docs/tutorial.md and docs/debugging.md from the pages themselves. UPDATE_CASES=1 rewrites their outputs.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { folderWith } from '../support/folders.js';
import { standIn } from '../support/github.js';
import { until } from '../support/toy-api.js';
import { createReader, readPage, runShell, startShell } from '../support/walkthrough.js';

const tutorial = readPage('tutorial.md');

// `npm test` needs only Node and npm. `.ci/run` installs these programs.
const testWith = (program) => (spawnSync(program, ['--version']).error ? test.skip : test);

/** Runs the workflow's step on a fresh clone, so that it sees only what was pushed. */
async function runWorkflow(github, origin, secrets = {}) {
  const workspace = folderWith();
  await runShell(`git clone -b api-checks '${origin}' .`, workspace);
  const workflow = parse(readFileSync(join(workspace, '.github/workflows/api-checks.yml'), 'utf8'));
  const [[id, job]] = Object.entries(workflow.jobs);
  const checkName = job.name ?? id;
  expect(tutorial.text).toContain(`**${workflow.name} / ${checkName}**`);
  expect(tutorial.text).toContain(`The name to require is \`${checkName}\``);
  expect(workflow.on).toHaveProperty('pull_request');

  const step = job.steps.find(({ uses }) => uses === 'acme/pipeproof@v1');
  const variables = Object.entries(step.env ?? {}).map(([name, value]) => [
    name,
    value.replace(/\$\{\{ secrets\.(\w+) \}\}/, (_, secret) => secrets[secret] ?? ''),
  ]);
  github.permissions = workflow.permissions;
  const env = { GITHUB_WORKFLOW: workflow.name, GITHUB_JOB: id, ...Object.fromEntries(variables) };
  return github.run(workspace, step.with, { env });
}

/** The page leaves out the hidden first line, and the links, which lead to the stand-in. */
function quoteComment({ body }) {
  const visible = body.replace(/^<!--.*-->\n/, '').replace(/\[([^\]]*)\]\(https:[^)]*\)/g, '$1');
  return visible.trim().replace(/^/gm, '> ').replace(/ $/gm, '');
}

testWith('git')('the tutorial leads to a failing and then a passing check', async () => {
  const [origin, cwd, github] = [folderWith(), folderWith({ 'README.md': '' }), await standIn()];
  await runShell(`git init --bare '${origin}'; git init; git remote add origin '${origin}'`, cwd);
  await runShell('git add .; git commit -m Start; git push origin main', cwd);
  const reader = await createReader(tutorial, cwd);
  const checks = [];
  for (const block of tutorial.blocks) {
    if (block.language === 'comment') {
      checks.push(await runWorkflow(github, origin));
      expect(github.comments).toHaveLength(1);
      reader.compare(block, quoteComment(github.comments[0]));
    } else await reader.follow(block);
  }
  reader.saveUpdates();
  expect(checks).toMatchObject([
    { code: 1, warnings: [] },
    { code: 0, warnings: [], errors: [] },
  ]);
  const [{ file, line }] = checks[0].errors;
  expect(tutorial.text).toContain(`line ${line} of \`${file}\``);

  // The last section: the secret comes from .env here, and from the repository's secrets on GitHub.
  expect(await runShell('npx pipeproof run; git add .; git commit -m Token; git push', cwd)).toContain('6 passed');
  expect(await runShell('git ls-files', cwd)).not.toContain('.env');
  const withSecret = await runWorkflow(github, origin, { API_TOKEN: 'token-on-github' });
  expect(withSecret).toMatchObject({ code: 0, outputs: { passed: '6' } });
  expect(withSecret.masks).toContain('token-on-github');
});

testWith('curl')('the page on debugging shows real output', async () => {
  const [page, cwd] = [readPage('debugging.md'), folderWith()];
  const reader = await createReader(page, cwd);
  const save = (path) => reader.follow(tutorial.blocks.find(({ operand }) => operand === path));
  const [install, init] = tutorial.blocks.filter(({ language }) => language === 'sh');
  for (const block of [install, init]) await reader.follow(block);
  await save('pipelines/names.yaml');

  let watch;
  // What a section takes for granted.
  const preparations = {
    'Check the files without running them': () => watch.interrupt(),
    async 'It fails only in CI'() {
      await save('pipelines/names.yaml');
      await save('pipelines/private.yaml');
    },
    'It fails only sometimes'() {
      const start = 'async function answer(request) {';
      const failOnce = "if (request.url === '/people/1' && calls++ === 0) return [503, { error: 'busy' }];";
      reader.replace('sample-api.mjs', start, `let calls = 0;\n${start}\n${failOnce}`);
    },
  };
  try {
    for (const [index, block] of page.blocks.entries()) {
      const previous = page.blocks[index - 1];
      if (block.heading !== previous?.heading) await preparations[block.heading]?.();
      if (block.content.includes('--watch')) {
        watch = startShell(block.content, cwd);
        await until(() => watch.output.includes('Watching.') || !watch.isRunning());
        // The next section sends a request, so make sure that the port is this service's.
        expect(watch.output).toContain('1 passed, 1 failed');
      } else if (previous?.content.includes('--watch')) reader.compare(block, watch.output);
      else await reader.follow(block);
    }
  } finally {
    await watch?.interrupt();
  }
  reader.saveUpdates();
  expect(watch.output.replace(/:\d+\//g, ':4780/')).toContain(
    page.blocks.find(({ content }) => content.startsWith('curl ')).content,
  );
});
