import { readFileSync } from 'node:fs';

export interface Branch {
  sha: string;
  ref: string;
  repo?: { id: number } | null;
}

export interface PullRequest {
  number: number;
  head: Branch;
  base: Branch;
}

/** The parts of GitHub's event that are read here. */
interface Payload {
  repository?: { id: number; default_branch?: string };
  before?: string;
  pull_request?: PullRequest;
  merge_group?: { base_sha: string; base_ref: string };
  workflow_run?: {
    id: number;
    name?: string;
    event?: string;
    conclusion?: string | null;
    head_sha: string;
    head_branch: string | null;
    head_repository?: { id: number; owner?: { login: string } } | null;
  };
}

/** The run whose results are published. On `workflow_run` that is the run that ended, not the one we are in. */
export interface WorkflowRun {
  id: number;
  event: string;
  /** The commit under test: for a pull request its head, not the merge commit. */
  head: Branch;
  repository: { owner: string; repo: string };
  /** The repository's page. */
  url: string;
  /** Which step of which job this is, the same from run to run. */
  step: [workflow: string, job: string, step: string];
  payload: Payload;
}

export function readWorkflowRun(env: NodeJS.ProcessEnv): WorkflowRun {
  const payload = readPayload(env.GITHUB_EVENT_PATH);
  const { workflow_run: ended, pull_request: pull } = payload;
  const [owner = '', repo = ''] = (env.GITHUB_REPOSITORY ?? '').split('/');
  const head = ended
    ? { sha: ended.head_sha, ref: ended.head_branch ?? '', repo: ended.head_repository }
    : { sha: env.GITHUB_SHA ?? '', ref: branchName(env.GITHUB_REF ?? ''), repo: payload.repository };
  return {
    id: ended?.id ?? Number(env.GITHUB_RUN_ID ?? 0),
    event: ended?.event ?? env.GITHUB_EVENT_NAME ?? 'unknown',
    head: pull?.head ?? head,
    repository: { owner, repo },
    url: `${env.GITHUB_SERVER_URL ?? 'https://github.com'}/${owner}/${repo}`,
    step: [env.GITHUB_WORKFLOW ?? '', env.GITHUB_JOB ?? '', env.GITHUB_ACTION ?? ''],
    payload,
  };
}

export const branchName = (ref: string): string => ref.replace(/^refs\/heads\//, '');

export const shortSha = (sha: string): string => sha.slice(0, 7);

// Without an event there is no pull request to tell, but the tests still gate.
function readPayload(path: string | undefined): Payload {
  try {
    return (JSON.parse(readFileSync(path ?? '', 'utf8')) as Payload | null) ?? {};
  } catch {
    return {};
  }
}
