// How time and memory grow with the suite, what a failure costs, and what the Action adds.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { bundle, folderWith, measure, printTable, range } from './harness.mjs';
import { bigBody, fanOut, ONE, pipeproof, SCHEMA } from './workloads.mjs';

/** Gives whether each target was met. */
export async function growth(server, rounds) {
  const { url } = server;
  const manyFiles = (count) =>
    pipeproof(`${count} files`, Object.fromEntries(range(count).map((n) => [`pipelines/${n}.yaml`, ONE])), count, url);
  const fan = (count) => pipeproof(`${count} steps`, fanOut(count, 'item'), count + 1, url);
  const big = (count, schema) => pipeproof(`${count} items`, bigBody(count, schema), 1, url);
  const wrong = structuredClone(SCHEMA);
  wrong.items.properties.id.type = 'string';
  const github = await startGitHub();
  const ratio = (most) => (a, b) => [
    `${(b.seconds / a.seconds).toFixed(1)} times`,
    `at most ${most}`,
    b.seconds / a.seconds <= most,
  ];
  const added = (a, b) => [
    `${(b.seconds - a.seconds).toFixed(2)} s more`,
    'at most 0.3 s',
    b.seconds - a.seconds <= 0.3 && github.comments > rounds,
  ];
  const pairs = [
    ['10,000 to 100,000 steps in a fan-out', fan(10_000), fan(100_000), ratio(11)],
    ['100 to 1,000 files', manyFiles(100), manyFiles(1000), ratio(11)],
    ['5 MB to 50 MB against a schema', big(27_000), big(270_000), ratio(11)],
    ['10 MB passing, to every item failing', big(54_000), { ...big(54_000, wrong), exitCode: 1 }, ratio(2)],
    ['The CLI, to the Action with its comment', pipeproof('CLI', ONE, 1, url), action(url, github.url), added],
  ];
  const rows = [['Change', 'Before', 'After', 'Cost', 'Target']];
  const verdicts = [];
  const cell = ({ seconds, megabytes, connections }) =>
    `${seconds.toFixed(2)} s, ${Math.round(megabytes)} MB, ${connections} conn.`;
  for (const [title, small, large, judge] of pairs) {
    const [before, after] = await measure([small, large], rounds, server);
    const [cost, target, isInTime] = judge(before, after);
    const hasMemoryTarget = after.requests > 100_000;
    const isMet = isInTime && (!hasMemoryTarget || after.megabytes < 400);
    verdicts.push(isMet);
    rows.push([
      title,
      cell(before),
      cell(after),
      cost + (isMet ? '' : ' MISSED'),
      target + (hasMemoryTarget ? ', under 400 MB' : ''),
    ]);
  }
  github.close();
  printTable(rows);
  return verdicts;
}

function action(url, api) {
  const side = { sha: 'a'.repeat(40), ref: 'main', repo: { id: 1, full_name: 'owner/repo' } };
  const event = { number: 1, pull_request: { number: 1, head: side, base: side }, repository: side.repo };
  const cwd = folderWith({ 'pipelines/test.yaml': ONE, 'event.json': JSON.stringify(event), output: '', summary: '' });
  const env = {
    'INPUT_BASE-URL': url,
    'INPUT_GITHUB-TOKEN': 'benchmark-token',
    GITHUB_API_URL: api,
    GITHUB_WORKSPACE: cwd,
    GITHUB_REPOSITORY: 'owner/repo',
    GITHUB_RUN_ID: '1',
    GITHUB_EVENT_NAME: 'pull_request',
    GITHUB_EVENT_PATH: join(cwd, 'event.json'),
    GITHUB_OUTPUT: join(cwd, 'output'),
    GITHUB_STEP_SUMMARY: join(cwd, 'summary'),
  };
  return { name: 'Action', cwd, args: [bundle('action.js')], requests: 1, env };
}

/** Just enough of GitHub to take a comment, and to count them. */
async function startGitHub() {
  const github = { comments: 0 };
  const server = createServer((request, response) => {
    const isComment = request.method === 'POST' && request.url.endsWith('/comments');
    if (isComment) github.comments++;
    const body = request.url.includes('/comments?') ? [] : { id: 1, head: { sha: 'a'.repeat(40) } };
    response.writeHead(isComment ? 201 : 200, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(github, { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close() });
}
