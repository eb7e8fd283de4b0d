import { isRefusal, statusOf, type Octokit } from './api.js';
import { readMarker, writeMarker, type Marker } from './marker.js';
import { shortSha, type WorkflowRun } from './workflow-run.js';

export interface Comment {
  marker: Marker;
  text: string;
  /** False to bring an earlier comment up to date but start none. */
  create: boolean;
}

type Target = WorkflowRun['repository'] & { number: number };

interface Posted {
  id: number;
  author: string | undefined;
  marker: Marker;
}

const WORKFLOW_AUTHOR = 'github-actions[bot]';

/** Leaves the pull request with one comment of this key. Returns what was done, in words. */
export async function keepComment(octokit: Octokit, target: Target, comment: Comment): Promise<string> {
  const { number, ...repository } = target;
  const body = `${writeMarker(comment.marker)}\n${comment.text}`;
  const create = async (): Promise<string> => {
    if (!comment.create) return `No comment on #${number}, as the run passed`;
    await octokit.request('POST /repos/{owner}/{repo}/issues/{issue_number}/comments', {
      ...repository,
      issue_number: number,
      body,
    });
    return `Commented on #${number}`;
  };

  const [first, ...twins] = await ownComments(octokit, target, comment.marker.key);
  if (!first) return create();
  for (const { marker } of [first, ...twins]) {
    const reason = await reasonToKeep(octokit, target, marker, comment.marker);
    if (reason) return `Left the comment on #${number} as it is: ${reason}`;
  }
  const route = '/repos/{owner}/{repo}/issues/comments/{comment_id}';
  const updated = await unlessGone(octokit.request(`PATCH ${route}`, { ...repository, comment_id: first.id, body }));
  // Two runs that found no comment at the same moment have each made one, and the second would go stale.
  for (const { id } of twins) await unlessGone(octokit.request(`DELETE ${route}`, { ...repository, comment_id: id }));
  return updated ? `Updated the comment on #${number}` : create();
}

/** Someone may delete a comment between our reading and our writing it. */
async function unlessGone<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (statusOf(error) === 404) return undefined;
    throw error;
  }
}

async function ownComments(octokit: Octokit, { number, ...repository }: Target, key: string): Promise<Posted[]> {
  const query = { ...repository, issue_number: number, per_page: 100 };
  const all = await octokit.paginate('GET /repos/{owner}/{repo}/issues/{issue_number}/comments', query);
  const marked = all.flatMap(({ id, user, body }) => {
    const marker = readMarker(body);
    return marker?.key === key ? { id, author: user?.login, marker } : [];
  });
  if (marked.every(({ author }) => author === WORKFLOW_AUTHOR)) return marked;
  // Anyone can copy a marker.
  const authors = [WORKFLOW_AUTHOR, await tokenAuthor(octokit)];
  return marked.filter(({ author }) => author !== undefined && authors.includes(author));
}

/** REST names the owner of a personal token. An app's token is refused there, and learns its name from GraphQL. */
async function tokenAuthor(octokit: Octokit): Promise<string | undefined> {
  try {
    return (await octokit.request('GET /user')).data.login;
  } catch (error) {
    if (!isRefusal(error)) throw error;
  }
  try {
    const { viewer } = await octokit.graphql<{ viewer: { login: string } }>('query { viewer { login } }');
    return viewer.login.replace(/(\[bot\])?$/, '[bot]');
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}

async function reasonToKeep(
  octokit: Octokit,
  target: Target,
  theirs: Marker,
  ours: Marker,
): Promise<string | undefined> {
  if (theirs.sha === ours.sha) {
    // A push tests the branch, and a pull request tests its merge. That one passes does not clear the other.
    const hidesFailure = ours.passed && !theirs.passed && ours.event === 'push' && theirs.event === 'pull_request';
    return hidesFailure ? 'it shows a failure of this commit when merged' : undefined;
  }
  const { number, ...repository } = target;
  const { data } = await octokit.request('GET /repos/{owner}/{repo}/pulls/{pull_number}', {
    ...repository,
    pull_number: number,
  });
  const isNewer = data.head.sha === theirs.sha || (data.head.sha !== ours.sha && theirs.run > ours.run);
  return isNewer ? `it is about the newer commit ${shortSha(theirs.sha)}` : undefined;
}
