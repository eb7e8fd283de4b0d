import type { Api } from './api.js';
import type { PullRequest, WorkflowRun } from './workflow-run.js';

/** The open pull requests that a run speaks for. Only GitHub's own word counts here, never anything in an artifact. */
export async function pullRequestsOf(run: WorkflowRun, api: Api): Promise<PullRequest[]> {
  const { head, repository, payload } = run;
  if (payload.pull_request) return [payload.pull_request];
  // A merge queue tests several pull requests at once, so its verdict is not that of any one of them.
  if (run.event === 'merge_group' || head.sha === '') return [];

  const isOfBranch = (pull: PullRequest): boolean => pull.head.ref === head.ref && pull.head.repo?.id === head.repo?.id;
  if (payload.workflow_run) {
    const owner = payload.workflow_run.head_repository?.owner?.login;
    const query = {
      ...repository,
      state: 'open' as const,
      per_page: 100,
      ...(owner && { head: `${owner}:${head.ref}` }),
    };
    const pulls = await api((octokit) => octokit.paginate('GET /repos/{owner}/{repo}/pulls', query));
    // Anyone can put another's commit on a branch of their own fork, so the commit alone proves nothing.
    return pulls.filter((pull) => pull.head.sha === head.sha && isOfBranch(pull));
  }
  const query = { ...repository, commit_sha: head.sha, per_page: 100 };
  const pulls = await api((octokit) => octokit.paginate('GET /repos/{owner}/{repo}/commits/{commit_sha}/pulls', query));
  return pulls.filter((pull) => pull.state === 'open' && (pull.head.sha === head.sha || isOfBranch(pull)));
}
