// Just enough of GitHub to run the Action on a pull request and take its comment.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { folderWith } from './harness.mjs';

const repository = { id: 1, full_name: 'OWNER/pipeproof' };
const side = { sha: '3f9a1c7'.padEnd(40, '0'), ref: 'main', repo: repository };
const pull = { number: 1, head: side, base: side };

export async function startGitHub() {
  const comments = [];
  const server = createServer(async (request, response) => {
    const isComment = request.method === 'POST' && request.url.endsWith('/comments');
    if (isComment) comments.push((await json(request)).body);
    const body = request.url.includes('/comments?') ? [] : { id: 1, ...pull };
    response.writeHead(isComment ? 201 : 200, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const files = folderWith({ event: JSON.stringify({ pull_request: pull, repository }), output: '', summary: '' });
  const environment = (workspace, inputs) => ({
    ...Object.fromEntries(Object.entries(inputs).map(([name, value]) => [`INPUT_${name.toUpperCase()}`, value])),
    'INPUT_GITHUB-TOKEN': 'stand-in-token',
    GITHUB_API_URL: `http://127.0.0.1:${server.address().port}`,
    GITHUB_WORKSPACE: workspace,
    GITHUB_REPOSITORY: repository.full_name,
    GITHUB_WORKFLOW: 'API',
    GITHUB_JOB: 'api',
    GITHUB_RUN_ID: '1',
    GITHUB_EVENT_NAME: 'pull_request',
    GITHUB_EVENT_PATH: join(files, 'event'),
    GITHUB_OUTPUT: join(files, 'output'),
    GITHUB_STEP_SUMMARY: join(files, 'summary'),
  });
  return { comments, environment, close: () => server.close() };
}
