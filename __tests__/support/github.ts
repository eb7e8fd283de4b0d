import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { launch, repository } from './bundle.js';
import { folderWith } from './folders.js';
import { gitHubServer, pullRequest, REPOSITORY, sha } from './github-server.js';

export { FORK, pullRequest, REPOSITORY, sha } from './github-server.js';

export const manifest = parse(readFileSync(join(repository, 'action.yml'), 'utf8'));

const servers = [];
afterAll(() => {
  const record = process.env.PIPEPROOF_GITHUB_RECORD;
  const exchanges = servers.flatMap((server) => server.exchanges);
  if (record) appendFileSync(record, exchanges.map((exchange) => `${JSON.stringify(exchange)}\n`).join(''));
});

/** A stand-in for GitHub: its API, and a runner that starts the bundled Action against it. */
export async function standIn() {
  const server = await gitHubServer();
  servers.push(server);
  const start = (workspace, inputs, context) => startAction(server.url, workspace, inputs, context);
  return Object.assign(server, {
    start,
    run: (workspace, inputs, context) => start(workspace, inputs, context).finished,
  });
}

function startAction(apiUrl, workspace, inputs = {}, context = {}) {
  const { event = 'pull_request', runId = 1000, matrix = null, env } = context;
  const { payload = event === 'pull_request' ? { pull_request: pullRequest(7) } : {} } = context;
  const files = folderWith({ event: JSON.stringify({ repository: REPOSITORY, ...payload }), output: '', summary: '' });
  const expressions = {
    '${{ github.token }}': 'ghs_workflow_token',
    '${{ toJSON(matrix) }}': JSON.stringify(matrix, null, 2),
  };
  expect(Object.keys(manifest.inputs)).toEqual(expect.arrayContaining(Object.keys(inputs)));
  const variables = Object.entries(manifest.inputs).map(([name, { default: preset = '' }]) => [
    `INPUT_${name.toUpperCase()}`,
    String(inputs[name] ?? expressions[preset] ?? preset),
  ]);
  const process = launch(manifest.runs.main.replace('dist/', ''), [], {
    cwd: workspace,
    env: {
      ...Object.fromEntries(variables),
      ACTIONS_RUNTIME_TOKEN: 'runtime_token',
      GITHUB_ACTION: '__OWNER_pipeproof',
      GITHUB_API_URL: apiUrl,
      GITHUB_EVENT_NAME: event,
      GITHUB_EVENT_PATH: join(files, 'event'),
      GITHUB_JOB: 'api',
      GITHUB_OUTPUT: join(files, 'output'),
      GITHUB_REF: event === 'pull_request' ? 'refs/pull/7/merge' : 'refs/heads/feature',
      GITHUB_REPOSITORY: 'acme/shop',
      GITHUB_RUN_ID: String(runId),
      GITHUB_SERVER_URL: 'https://git.test',
      GITHUB_SHA: sha(event === 'push' ? 'a' : 'e'),
      GITHUB_STEP_SUMMARY: join(files, 'summary'),
      GITHUB_WORKFLOW: 'CI',
      GITHUB_WORKSPACE: workspace,
      ...env,
    },
  });
  const read = (name) => readFileSync(join(files, name), 'utf8');
  const finished = process.finished.then((ended) => {
    const commands = commandsIn(`${ended.stdout}\n${ended.stderr}`);
    const named = (name) => commands.filter(({ command }) => command === name);
    const outputs = Array.from(read('output').matchAll(/^(.+)<<(.+)\n([^]*?)\n\2$/gm), ([, name, , value]) => [
      name,
      value,
    ]);
    return {
      ...ended,
      commands,
      errors: named('error'),
      warnings: named('warning'),
      masks: named('add-mask').map(({ message }) => message),
      /** What a reader sees: the runner does not print `add-mask`. */
      log: ended.output.replace(/^::add-mask::.*\n/gm, ''),
      outputs: Object.fromEntries(outputs),
      summary: read('summary'),
    };
  });
  return { ...process, finished };
}

/** What the runner would obey: `::name::` at the start of a line, and `##[name]` anywhere in another. */
function commandsIn(log) {
  const decode = (text) => text.replace(/%(0D|0A|3A|2C|25)/g, decodeURIComponent);
  return log.split(/\r\n?|\n/).flatMap((line) => {
    const [, command, properties = '', message] =
      /^\s*::([\w-]+)(?: (.*?))?::(.*)$/s.exec(line) ?? /##\[([\w-]+)(.*?)\](.*)/s.exec(line) ?? [];
    const pairs = Array.from(properties.matchAll(/(\w+)=([^,]*)/g), ([, name, value]) => [name, decode(value)]);
    return command ? { command, ...Object.fromEntries(pairs), message: decode(message) } : [];
  });
}
