import type { RunState } from '../engine/run-state.js';
import { pause } from '../engine/scheduling/pause.js';
import { messageOf, UserError } from '../language/errors.js';
import { matchesWildcard } from '../language/wildcard.js';
import { formatOperation, type Operation } from '../openapi/operations.js';
import { NOT_CALLED } from '../results/edge-cases.js';
import { maskInPlace } from '../results/masking/mask.js';
import type { EdgeCaseOperation, Problem } from '../results/model.js';
import type { RunData } from '../results/verdict.js';
import { listOpenApiDocuments } from '../suite/included-files.js';
import type { EdgeCaseSettings } from '../suite/settings/edge-cases.js';
import { planCases } from './planning/plan-cases.js';
import type { Recorder } from './recorder.js';
import { maskProse } from './reporting/mask-values.js';
import { reportFindings } from './reporting/report-findings.js';
import { CreatedItems } from './sending/created-items.js';
import { OperationRunner } from './sending/operation-runner.js';
import { Sender } from './sending/sender.js';

const DEFAULT_MAX_REQUESTS = 10_000;
const AFTER_BUG = 'Pipeproof had an unexpected error';

const NOTHING_SENT: Problem = {
  severity: 'warning',
  code: 'nothing-checked',
  message:
    'no edge case was sent; they need a test that calls a described operation at "base_url", ' +
    'successfully and repeatably. To send none on purpose, write "exclude: [\'*\']" under "edge_cases"',
};

type Outcome = Pick<RunData, 'problems' | 'edgeCases'>;

/** Never throws, since that would lose the results of the tests. */
export async function runEdgeCases(
  run: RunState,
  recorder: Recorder,
  settings: EdgeCaseSettings,
): Promise<Outcome> {
  const errors: Problem[] = [];
  const bugs = new Set<string>();
  const onBug = (error: unknown): void => void bugs.add(messageOf(error));
  let outcome: Outcome = { problems: [] };
  try {
    const { refusal } = recorder;
    if (refusal) errors.push({ severity: 'error', code: refusal.code, message: refusal.message });
    else outcome = await tryOperations(run, recorder, settings, onBug);
  } catch (error) {
    onBug(error);
  }
  for (const bug of bugs) {
    const message = `an unexpected error in the edge cases, which is a fault of Pipeproof: ${bug}`;
    errors.push({ severity: 'error', code: 'internal', message });
  }
  const problems = [...outcome.problems, ...maskInPlace(errors, run.settings.secrets)];
  return { ...outcome, problems };
}

async function tryOperations(
  run: RunState,
  recorder: Recorder,
  settings: EdgeCaseSettings,
  onBug: (error: unknown) => void,
): Promise<Outcome> {
  const { secrets } = run.settings;
  const { exclude = [], max_requests: maxRequests = DEFAULT_MAX_REQUESTS } = settings;
  const isExcluded = (operation: Operation): boolean =>
    exclude.some(({ value }) => matchesWildcard(value, formatOperation(operation)));

  const sender = new Sender(run, recorder.perSecond);
  const created = new CreatedItems(sender, recorder.existingPaths, isExcluded);
  const session = { run, recorder, sender, created, isExcluded };
  const operations: EdgeCaseOperation[] = [];
  const summaries = new Map<OperationRunner, EdgeCaseOperation>();
  for (const document of listOpenApiDocuments(run.suite.files)) {
    for (const operation of document.operations) {
      const { method, path } = operation;
      const summary: EdgeCaseOperation = {
        source: document.name,
        method,
        path,
        sent: 0,
        leftOut: 0,
        undocumentedStatuses: [],
      };
      operations.push(summary);
      const target = recorder.targets.get(operation);
      summary.reason = isExcluded(operation) ? 'excluded' : target ? run.stopReason : NOT_CALLED;
      if (!target || summary.reason !== undefined) continue;
      try {
        const plan = await planCases(target, (text) => secrets.appearIn(text));
        summaries.set(new OperationRunner(plan, session, maxRequests), summary);
      } catch (error) {
        const isBug = !(error instanceof UserError);
        if (isBug) onBug(error);
        summary.reason = isBug ? AFTER_BUG : `its description cannot be used: ${error.message}`;
      }
    }
  }

  const runners = [...summaries.keys()];
  // The tests may have used up this second.
  if (recorder.perSecond && runners.length > 0) await pause(1000, run.interruption);
  await runInRounds(runners, maxRequests, onBug);
  for (const [trial, summary] of summaries) {
    summary.sent = trial.sent;
    summary.leftOut = trial.remaining.length;
    summary.undocumentedStatuses = [...trial.undocumentedStatuses].sort();
    if (summary.sent === 0)
      summary.reason = trial.reason ?? 'it takes no input that can be changed';
    else if (summary.leftOut > 0) summary.reason = trial.reason;
  }

  const findings = runners.flatMap((runner) => runner.findings);
  const { problems, ignored } = reportFindings(findings, settings, secrets, onBug);
  if (sender.isServiceDown && !findings.some(({ kind }) => kind === 'no-answer')) {
    const message = 'the service stopped answering while the edge cases ran';
    problems.push({ severity: 'error', code: 'service-failed', message });
  }
  const isIdle = operations.every(({ sent }) => sent === 0);
  const isMeant = operations.every(({ reason }) => reason === 'excluded');
  if (isIdle && !isMeant && !run.stopReason && run.suite.unselected.length === 0) {
    problems.push(NOTHING_SENT);
  }
  const leftBehind = created.listLeftBehind().map((line) => maskProse(line, secrets));
  maskInPlace({ operations }, secrets);
  return { problems, edgeCases: { requests: sender.count, operations, ignored, leftBehind } };
}

/** Turns get longer, because each starts with a replay. If all is sure to fit, there is one round. */
async function runInRounds(
  runners: readonly OperationRunner[],
  maxRequests: number,
  onBug: (error: unknown) => void,
): Promise<void> {
  // The cheapest first, so that a small budget reaches as many as it can.
  const ordered = runners
    .map((runner) => ({ runner, cost: runner.countReplayRequests() }))
    .sort((a, b) => a.cost - b.cost)
    .map(({ runner }) => runner);
  const mostRequests = runners.reduce((sum, runner) => sum + runner.countMostRequests(), 0);
  let caseCount = mostRequests <= maxRequests ? Infinity : 1;
  for (; ordered.some(({ isDone }) => !isDone); caseCount *= 2) {
    for (const runner of ordered.filter(({ isDone }) => !isDone)) {
      try {
        await runner.takeTurn(caseCount);
      } catch (error) {
        runner.reason = AFTER_BUG;
        onBug(error);
      }
    }
  }
}
