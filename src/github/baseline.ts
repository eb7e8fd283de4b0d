import { UserError } from '../language/errors.js';
import type { Results } from '../results/model.js';
import { statusOf, type Api, type Octokit } from './api.js';
import { resultsIn } from './artifact.js';
import { pullRequestsOf } from './pull-requests.js';
import { branchName, shortSha, type Branch, type WorkflowRun } from './workflow-run.js';

export interface Search {
  found?: { results: Results; description: string };
  /** What to tell when there is none. */
  note: string;
}

interface Candidate {
  artifact: number;
  run: number;
  sha: string;
  createdAt: string;
}

const MAX_PAGES = 10;
const MAX_CANDIDATES = 10;
const DOWNLOAD_TIMEOUT = 120_000;
// These runs belong to the base repository and branch, yet may have tested or uploaded a pull request's code.
const UNTRUSTED_EVENT = /^(pull_request|workflow_run|issue)/;

/** Looks for the results of the base commit, else for the newest of the base branch. */
export async function searchBaseline(run: WorkflowRun, api: Api, name: string): Promise<Search> {
  const base = await baseOf(run, api);
  let note = `no baseline: ${base.ref} has no artifact named ${name} yet`;
  for (const candidate of await api((octokit) => candidatesFor(octokit, run, base, name))) {
    const zip = await api((octokit) => download(octokit, run, candidate));
    if (!zip) continue;
    const commit = `${base.ref} at ${shortSha(candidate.sha)}`;
    try {
      const results = resultsIn(zip, `the artifact of ${commit}`);
      const description = `${commit} (${candidate.sha === base.sha ? 'the base commit' : 'its newest report'})`;
      if (results.tests.length > 0) return { found: { results, description }, note };
      note = `no baseline: ${commit} ran no test`;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      note = `no baseline: ${error.message}`;
    }
  }
  return { note };
}

async function baseOf(run: WorkflowRun, api: Api): Promise<Branch> {
  const { merge_group: queue, repository, before = '' } = run.payload;
  if (queue) return { sha: queue.base_sha, ref: branchName(queue.base_ref) };
  const trunk = repository?.default_branch ?? run.head.ref;
  if (run.event === 'push' && run.head.ref === trunk) return { sha: before, ref: trunk };
  const [pull] = await pullRequestsOf(run, api);
  return pull?.base ?? { sha: '', ref: trunk };
}

async function candidatesFor(octokit: Octokit, run: WorkflowRun, base: Branch, name: string): Promise<Candidate[]> {
  const candidates: Candidate[] = [];
  const isExact = ({ sha }: Candidate): boolean => sha === base.sha;
  const query = { ...run.repository, name, per_page: 100 };
  let pages = 0;
  for await (const { data } of octokit.paginate.iterator('GET /repos/{owner}/{repo}/actions/artifacts', query)) {
    for (const { id, expired, created_at: createdAt, workflow_run: source } of data) {
      if (expired || source?.id === undefined || source.id === run.id) continue;
      // A fork's branch can have any name, and any commit.
      if (source.repository_id === undefined || source.head_repository_id !== source.repository_id) continue;
      if (source.head_sha !== base.sha && source.head_branch !== base.ref) continue;
      candidates.push({ artifact: id, run: source.id, sha: source.head_sha ?? '', createdAt: createdAt ?? '' });
    }
    if (++pages === MAX_PAGES || candidates.some(base.sha === '' ? Boolean : isExact)) break;
  }
  return candidates
    .sort((a, b) => Number(isExact(b)) - Number(isExact(a)) || Date.parse(b.createdAt) - Date.parse(a.createdAt))
    .slice(0, MAX_CANDIDATES);
}

async function download(
  octokit: Octokit,
  { repository }: WorkflowRun,
  candidate: Candidate,
): Promise<Uint8Array | undefined> {
  try {
    const source = await octokit.request('GET /repos/{owner}/{repo}/actions/runs/{run_id}', {
      ...repository,
      run_id: candidate.run,
    });
    if (UNTRUSTED_EVENT.test(source.data.event)) return undefined;
    const { data } = await octokit.request(
      'GET /repos/{owner}/{repo}/actions/artifacts/{artifact_id}/{archive_format}',
      {
        ...repository,
        artifact_id: candidate.artifact,
        archive_format: 'zip',
        request: { signal: AbortSignal.timeout(DOWNLOAD_TIMEOUT) },
      },
    );
    return new Uint8Array(data as ArrayBuffer);
  } catch (error) {
    // Deleted or expired since it was listed.
    if (statusOf(error) === 404 || statusOf(error) === 410) return undefined;
    throw error;
  }
}
