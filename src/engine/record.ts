import type { NamedFinding } from '../checks/expectation.js';
import { preview } from '../language/preview.js';
import { locate } from '../language/source.js';
import type { Payload } from '../protocols/payload.js';
import type { Prepared, Response } from '../protocols/protocol.js';
import { mask, maskAndCut } from '../results/masking/mask.js';
import type { Secrets } from '../results/masking/secrets.js';
import type { BodyRecord, CheckResult, StepResult } from '../results/model.js';
import type { Lane } from './lane.js';
import { rounded } from './run-state.js';

const LONGEST_BODY = 64 * 1024;
const LONGEST_TEXT = 4096;
const MOST_MESSAGES = 500;

/** What a step did. */
export interface StepReport {
  task: string;
  label: string;
  start: number;
  duration: number;
  findings: NamedFinding[];
  attempt?: number;
  /** True for a failed attempt that another will follow. */
  isRetried?: boolean;
  prepared?: Prepared;
  response?: Response;
}

export const hasPassed = ({ findings }: Pick<StepReport, 'findings'>): boolean =>
  findings.every(({ passed }) => passed);

/** Adds a step to its test's results, masked and cut to size. Returns whether it passed. */
export function record(report: StepReport, lane: Lane): boolean {
  const { test } = lane;
  const { secrets, verbose, onEvent } = test.run.settings;
  const { task, label, findings, prepared, response } = report;
  const passed = hasPassed(report);
  const status = passed ? 'passed' : report.isRetried ? 'retried' : 'failed';
  const size =
    1000 +
    Math.min(prepared?.request.body?.text.length ?? 0, LONGEST_BODY) * 2 +
    Math.min(response?.body.text.length ?? 0, LONGEST_BODY);
  // However large the run, the first failure of a test is shown whole.
  const isFirstFailure = status === 'failed' && !test.hasShownFailure;
  test.hasShownFailure ||= isFirstFailure;
  const isDetailed = test.run.budget.take(size, !passed) || isFirstFailure;
  const step: StepResult = {
    id: test.newStepId(),
    task,
    label,
    status,
    start: rounded(report.start),
    duration: rounded(report.duration),
    after: lane.last.ids,
    checks: (isDetailed ? findings : findings.filter((finding) => !finding.passed)).map((finding) =>
      checkOf(finding, isDetailed, secrets),
    ),
    request: prepared && { method: prepared.request.method, url: prepared.request.url, headers: [] },
    response: response && { status: response.status, headers: [] },
    abridged: isDetailed ? undefined : true,
  };
  if (report.attempt !== undefined) step.attempt = report.attempt;
  if (lane.isCleanup) step.cleanup = true;
  if (isDetailed && prepared) addDetail(step, prepared, response, secrets);
  test.steps.push(mask(step, secrets));
  for (const attempt of lane.attempts) attempt.push(step);
  lane.last.ids = [step.id];
  if (verbose) onEvent({ type: 'step', test: test.id, step });
  return passed;
}

function addDetail(
  step: StepResult,
  { request, curl }: Prepared,
  response: Response | undefined,
  secrets: Secrets,
): void {
  step.request = {
    ...step.request!,
    headers: request.headers,
    body: bodyOf(request.body, secrets),
    curl: curl?.(response),
  };
  if (!response) return;
  const { status, headers, body, redirects, messages } = response;
  step.response = { status, headers, body: bodyOf(body, secrets), redirects: redirects?.map(({ url }) => url) };
  if (!messages) return;
  // The end of a conversation is where it went wrong.
  const half = MOST_MESSAGES / 2;
  const gap = messages.length > MOST_MESSAGES && {
    ...messages[half]!,
    text: `(${messages.length - MOST_MESSAGES} messages left out) …`,
    skipped: true,
  };
  const kept = gap ? [...messages.slice(0, half), gap, ...messages.slice(-half)] : messages;
  step.messages = kept.map((message) => ({
    ...message,
    at: rounded(message.at),
    text: maskAndCut(message.text, LONGEST_TEXT, secrets).text,
  }));
}

function bodyOf(payload: Payload | undefined, secrets: Secrets): BodyRecord | undefined {
  if (!payload || payload.size === 0) return undefined;
  return { kind: payload.kind, bytes: payload.size, ...maskAndCut(payload.text, LONGEST_BODY, secrets) };
}

function checkOf(finding: NamedFinding, isDetailed: boolean, secrets: Secrets): CheckResult {
  const { kind, passed, span, related, path, expected, found } = finding;
  const message = maskAndCut(finding.message, LONGEST_TEXT, secrets).text;
  if (passed) return { kind, passed, message };
  const check = { kind, passed, message, location: locate(span) };
  if (!isDetailed) return check;
  const [wanted, seen] = [expected, found].map((value) =>
    value === undefined ? undefined : preview(value, LONGEST_TEXT),
  );
  return { ...check, related: related && locate(related), path, expected: wanted, found: seen };
}
