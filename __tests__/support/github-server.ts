import { strToU8, zipSync } from 'fflate';
import { serve } from './server.js';

export const REPOSITORY = { id: 100, name: 'shop', owner: { login: 'acme' }, default_branch: 'main' };
export const FORK = { id: 200, name: 'shop', owner: { login: 'visitor' } };
export const sha = (digit) => digit.repeat(40);

/** Token → who it is. As on GitHub, only a person's token may ask REST for its own name. */
const ACCOUNTS = {
  ghs_workflow_token: { login: 'github-actions[bot]', type: 'Bot' },
  ghs_read_only_token: { login: 'github-actions[bot]', type: 'Bot', readOnly: true },
  ghs_app_token: { login: 'release-app[bot]', type: 'Bot' },
  ghp_personal_token: { login: 'maintainer', type: 'User' },
};

export const pullRequest = (number, head = {}, state = 'open') => ({
  number,
  state,
  head: { sha: sha('a'), ref: 'feature', repo: REPOSITORY, ...head },
  base: { sha: sha('b'), ref: 'main', repo: REPOSITORY },
});

const failure = (status, message, headers = {}) => ({ status, body: { message }, headers });
const NOT_FOUND = failure(404, 'Not Found');
const FORBIDDEN = failure(403, 'Resource not accessible by integration');
const found = (body) => (body ? { body } : NOT_FOUND);

/**
 * A stand-in for the operations of GitHub's API that the Action uses. Tests set and read `comments`, `pulls` and
 * `artifacts`. scripts/check-github-api.mjs holds `exchanges` against GitHub's own description.
 */
export async function gitHubServer() {
  const state = { comments: [], pulls: [pullRequest(7)], artifacts: [], exchanges: [], faults: [] };
  const storage = await serve((request, response) => {
    const { files, bytes } = state.artifacts[Number(request.url.slice(1))];
    const zip = () => zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));
    response.setHeader('content-type', 'application/zip').end(bytes ?? zip());
  });
  let lastId = 0;
  const addComment = (body, login = 'someone', issue = 7) => {
    state.comments.push({ id: ++lastId, body, user: { login }, issue });
    return state.comments.at(-1);
  };
  const routes = routesOf(state, addComment, storage.url);

  const api = await serve((request, response) => {
    const url = new URL(request.url, api.url);
    const account = ACCOUNTS[request.headers.authorization?.replace(/^(token|bearer) /i, '')];
    const body = request.text ? JSON.parse(request.text) : undefined;
    const { operation, parameters } = match(Object.keys(routes), `${request.method} ${url.pathname}`);
    const carryOut = () => {
      if (!account) return failure(401, 'Bad credentials');
      if (!operation) return NOT_FOUND;
      if (account.readOnly && request.method !== 'GET' && operation !== 'POST /graphql') return FORBIDDEN;
      return routes[operation]({ ...parameters, url, body, account });
    };
    const fault = state.faults.find((fault) => fault.times > 0 && fault.on.test(`${request.method} ${url.pathname}`));
    if (fault) fault.times--;
    fault?.meanwhile?.();
    if (fault?.carriedOut) carryOut();
    if (fault?.reset) return void request.socket.destroy();
    const reply = fault?.status ? failure(fault.status, fault.message ?? 'Fault', fault.headers) : carryOut();
    const { status = 200, headers = {} } = reply;
    const query = Object.fromEntries(url.searchParams);
    state.exchanges.push({ operation, parameters, query, body, status, reply: reply.body });
    response.writeHead(status, {
      ...headers,
      ...(reply.body && { 'content-type': 'application/json; charset=utf-8' }),
    });
    response.end(JSON.stringify(reply.body));
  });

  /** Spoils requests that match `on`: with a `status` or a `reset`, maybe after they were `carriedOut`. */
  const fail = (on, fault) => state.faults.push({ on, times: 1, ...fault });
  return Object.assign(state, { url: api.url, requests: api.requests, storage, addComment, fail });
}

function match(operations, line) {
  for (const operation of operations) {
    const groups = new RegExp(`^${operation.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}$`).exec(line);
    const parameters = { ...groups?.groups };
    if (groups && (!parameters.owner || `${parameters.owner}/${parameters.repo}` === 'acme/shop'))
      return { operation, parameters };
  }
  return {};
}

function page(url, items, wrap = (part) => part) {
  const size = Math.min(Number(url.searchParams.get('per_page') ?? 30), 100);
  const number = Number(url.searchParams.get('page') ?? 1);
  const next = new URL(url);
  next.searchParams.set('page', String(number + 1));
  const headers = number * size < items.length ? { link: `<${next}>; rel="next"` } : {};
  return { headers, body: wrap(items.slice((number - 1) * size, number * size)) };
}

function routesOf(state, addComment, storageUrl) {
  const shown = ({ id, body, user }) => ({ id, body, user });
  const commentOf = (id) => state.comments.find((comment) => comment.id === Number(id));
  const tooLong = ({ body }) => body.length > 65_536 && failure(422, 'Validation Failed');
  // An artifact's index is its id, and that of its run less 500. Later ones are newer.
  const artifacts = () =>
    state.artifacts.map(
      ({ name = 'pipeproof-report', expired = false, commit, branch = 'main', from = REPOSITORY }, id) => ({
        id,
        name,
        expired,
        created_at: new Date(Date.UTC(2026, 0, 1, id)).toISOString(),
        workflow_run: {
          id: 500 + id,
          repository_id: REPOSITORY.id,
          head_repository_id: from.id,
          head_branch: branch,
          head_sha: commit,
        },
      }),
    );
  return {
    'GET /user': ({ account }) => (account.type === 'User' ? { body: { login: account.login } } : FORBIDDEN),
    'POST /graphql': ({ account }) => ({ body: { data: { viewer: { login: account.login } } } }),
    'GET /repos/{owner}/{repo}/issues/{issue_number}/comments': ({ url, issue_number }) =>
      page(url, state.comments.filter(({ issue }) => issue === Number(issue_number)).map(shown)),
    'POST /repos/{owner}/{repo}/issues/{issue_number}/comments': ({ body, account, issue_number }) =>
      tooLong(body) || { status: 201, body: shown(addComment(body.body, account.login, Number(issue_number))) },
    'PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}': ({ body, comment_id }) =>
      tooLong(body) || found(commentOf(comment_id) && shown(Object.assign(commentOf(comment_id), { body: body.body }))),
    'DELETE /repos/{owner}/{repo}/issues/comments/{comment_id}': ({ comment_id }) => {
      if (!commentOf(comment_id)) return NOT_FOUND;
      state.comments.splice(state.comments.indexOf(commentOf(comment_id)), 1);
      return { status: 204 };
    },
    'GET /repos/{owner}/{repo}/pulls/{pull_number}': ({ pull_number }) =>
      found(state.pulls.find(({ number }) => number === Number(pull_number))),
    'GET /repos/{owner}/{repo}/pulls': ({ url }) => {
      const label = url.searchParams.get('head');
      const isAsked = ({ head }) => !label || label === `${head.repo.owner.login}:${head.ref}`;
      return page(
        url,
        state.pulls.filter((pull) => pull.state === 'open' && isAsked(pull)),
      );
    },
    // Every pull request here is taken to contain the commit, at its head or further down.
    'GET /repos/{owner}/{repo}/commits/{commit_sha}/pulls': ({ url }) => page(url, state.pulls),
    'GET /repos/{owner}/{repo}/actions/artifacts': ({ url }) => {
      const named = artifacts().filter(({ name }) => name === (url.searchParams.get('name') ?? name));
      return page(url, named.reverse(), (part) => ({ total_count: named.length, artifacts: part }));
    },
    'GET /repos/{owner}/{repo}/actions/runs/{run_id}': ({ run_id }) =>
      found({ id: Number(run_id), event: state.artifacts[run_id - 500].event ?? 'push' }),
    'GET /repos/{owner}/{repo}/actions/artifacts/{artifact_id}/{archive_format}': ({ artifact_id }) =>
      state.artifacts[artifact_id].gone
        ? failure(410, 'Gone')
        : { status: 302, headers: { location: `${storageUrl}/${artifact_id}` } },
  };
}
