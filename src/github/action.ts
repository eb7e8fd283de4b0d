import { failJob } from '../job/finish-job.js';
import type { JobHost, JobOutcome } from '../job/host.js';
import { TerminalReporter } from '../reporters/terminal/reporter.js';
import { findCheckout } from './checkout.js';
import type { ActionContext } from './context.js';
import { INPUT_NAMES, readInputs, type ActionInputs } from './inputs.js';
import { publish } from './publish.js';
import type { Runner } from './runner.js';
import { readWorkflowRun } from './workflow-run.js';

/** Returns the step's exit code, which is the merge gate. */
export async function runAction(runner: Runner): Promise<number> {
  const { env, signals } = runner;
  const workspace = env.GITHUB_WORKSPACE ?? process.cwd();
  const inputs = readInputs(runner.getInput, workspace);
  removeActionVariables(env);
  if (inputs.token) runner.setSecret(inputs.token);

  const checkout = findCheckout(workspace, inputs, env.GITHUB_REPOSITORY ?? '');
  const run = readWorkflowRun(env, checkout.sha);
  const context: ActionContext = { runner, inputs, run, checkout, notes: [] };
  const findBaseline: JobHost['findBaseline'] = async () => {
    const { findAutoBaseline } = await import('./baseline/auto-baseline.js');
    return findAutoBaseline(context);
  };
  const terminal = new TerminalReporter({
    write: runner.writeToLog,
    colour: !env.NO_COLOR,
    live: false,
  });
  const outcome = await runOrMerge(inputs, {
    cwd: inputs.cwd,
    root: checkout.root,
    env,
    signal: signals.signal,
    forceAbort: signals.forceAbort,
    secrets: [inputs.token],
    onSecret: runner.setSecret,
    onEvent: (event) => terminal.handleEvent(event),
    ...(inputs.options.baseline === 'auto' && { findBaseline }),
  });
  const hasReports = Object.keys(outcome.reports).length > 0;
  terminal.finish(outcome.results, hasReports ? outcome.reportDir : undefined);
  await publish(outcome, context);

  return signals.exitCodeFor(inputs.failOnError ? outcome.results.conclusion : 'passed');
}

/** Pipelines, plugins and the service get what a `run` step would: none of an action's tokens. */
function removeActionVariables(env: NodeJS.ProcessEnv): void {
  for (const name of INPUT_NAMES) delete env[`INPUT_${name.toUpperCase()}`];
  delete env.ACTIONS_RUNTIME_TOKEN;
}

async function runOrMerge(
  { options, resultPaths, error }: ActionInputs,
  host: JobHost,
): Promise<JobOutcome> {
  if (error !== undefined) return failJob(error, options, host);
  if (resultPaths.length === 0) {
    const { runJob } = await import('../job/run-job.js');
    return runJob(options, host);
  }
  // The results may come from a fork, and so may every file beside them. So no option that names
  // code to run is passed on.
  const { baseline, failOnBreaking, minCoverage, minChecked, strict, reporters, reportDir } =
    options;
  const mergeOptions = {
    baseline,
    failOnBreaking,
    minCoverage,
    minChecked,
    strict,
    reporters,
    reportDir,
  };
  const { mergeJob } = await import('../job/merge-job.js');
  return mergeJob(resultPaths, mergeOptions, host);
}
