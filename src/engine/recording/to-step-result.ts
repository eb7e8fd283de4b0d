import type { NamedFinding } from '../../checks/expectation.js';
import { preview } from '../../language/preview.js';
import { isSensitiveName } from '../../language/sensitive.js';
import { locate } from '../../language/source.js';
import type { Value } from '../../language/value.js';
import type { Payload } from '../../protocols/payload.js';
import type { Message } from '../../protocols/protocol.js';
import { maskAndTruncate } from '../../results/masking/mask.js';
import type { Secrets } from '../../results/masking/secrets.js';
import { locateWithContext } from '../../results/masking/source-context.js';
import type { BodyRecord, CheckResult, MessageRecord, StepResult } from '../../results/model.js';
import { roundTime } from './round-time.js';
import type { StepIdentity, StepReport } from './raw-step.js';

const MAX_BODY_LENGTH = 64 * 1024;
const MAX_TEXT_LENGTH = 4096;
const MAX_ARGUMENT_LENGTH = 40;
const MAX_MESSAGES = 500;
/** A rough size for a step's URL, headers and checks. */
const BASE_DETAIL_SIZE = 1000;
/** Shared, to save memory in a very large run. */
const EMPTY_LIST: never[] = [];

/** In characters. The request's body counts twice, because its curl command repeats it. */
export function estimateDetailSize({ prepared, response }: StepReport): number {
  return BASE_DETAIL_SIZE + 2 * storedLength(prepared?.request.body) + storedLength(response?.body);
}

/** What a failed step has besides. */
export function estimateSourcesSize({ operands }: StepReport): number {
  const sources = [...(operands?.values() ?? [])].flatMap((traced) => traced.sources ?? []);
  return sources.reduce((sum, { url, curl = '' }) => sum + url.length + curl.length, 0);
}

function storedLength(body: Payload | undefined): number {
  return Math.min(body?.text.length ?? 0, MAX_BODY_LENGTH);
}

/** Fills in a step's label, checks and exchange, truncated to size. */
export function fillStepResult(
  step: StepResult,
  report: StepReport,
  isDetailed: boolean,
  secrets: Secrets,
): void {
  const findings = isDetailed ? report.findings : report.findings.filter(({ passed }) => !passed);
  const checks = findings.map((finding) => toCheckResult(finding, report, isDetailed, secrets));
  step.label = report.identity.label ?? formatCall(report.identity);
  if (report.round !== undefined) step.label = `round ${report.round}: ${step.label}`;
  step.checks = checks.length > 0 ? checks : EMPTY_LIST;
  if (isDetailed) {
    fillDetailedExchange(step, report, secrets);
  } else {
    step.abridged = true;
    fillAbridgedExchange(step, report);
  }
}

function fillDetailedExchange(step: StepResult, report: StepReport, secrets: Secrets): void {
  const { prepared, response } = report;
  if (!prepared) return;
  const { request } = prepared;
  step.request = {
    method: request.method,
    url: request.url,
    headers: request.headers,
    body: toBodyRecord(request.body, secrets),
    curl: prepared.curl?.(response),
  };
  if (!response) return;
  step.response = {
    status: response.status,
    headers: response.headers,
    body: toBodyRecord(response.body, secrets),
    redirects: response.redirects?.map((redirect) => redirect.url),
    redirectStatuses: response.redirects?.map((redirect) => redirect.status),
  };
  if (response.statusName) step.response.statusName = response.statusName;
  if (response.trailers) step.response.trailers = response.trailers;
  if (response.messages) step.messages = toMessageRecords(response.messages, secrets);
}

function fillAbridgedExchange(step: StepResult, { prepared, response }: StepReport): void {
  if (!prepared) return;
  const { method, url } = prepared.request;
  step.request = { method, url, headers: EMPTY_LIST };
  const isShort = (prepared.request.body?.size ?? 0) <= MAX_TEXT_LENGTH;
  if (step.status === 'failed' && isShort) step.request.curl = prepared.curl?.(response);
  if (!response) return;
  step.response = { status: response.status, headers: EMPTY_LIST };
  if (response.statusName) step.response.statusName = response.statusName;
}

function formatCall({ task, params = [], args = [] }: StepIdentity): string {
  const previews: string[] = [];
  for (const [index, value] of args.entries()) {
    if (value === undefined) continue;
    const isSensitive = value !== null && isSensitiveName(params[index]?.name ?? '');
    previews.push(isSensitive ? '***' : preview(value, MAX_ARGUMENT_LENGTH));
  }
  return previews.length > 0 ? `${task}(${previews.join(', ')})` : task;
}

function toMessageRecords(messages: readonly Message[], secrets: Secrets): MessageRecord[] {
  return omitMiddleMessages(messages).map((message) => ({
    ...message,
    at: roundTime(message.at),
    text: maskAndTruncate(message.text, MAX_TEXT_LENGTH, secrets).text,
  }));
}

/** A long conversation keeps its end as well as its start, because that is where it went wrong. */
function omitMiddleMessages(messages: readonly Message[]): readonly Message[] {
  const half = MAX_MESSAGES / 2;
  const omitted = messages.slice(half, -half);
  const [firstOmitted] = omitted;
  if (!firstOmitted) return messages;
  const gap = { ...firstOmitted, text: `(${omitted.length} messages left out) …`, skipped: true };
  return [...messages.slice(0, half), gap, ...messages.slice(-half)];
}

function toBodyRecord(payload: Payload | undefined, secrets: Secrets): BodyRecord | undefined {
  if (!payload || payload.size === 0) return undefined;
  const { text, cut } = maskAndTruncate(payload.text, MAX_BODY_LENGTH, secrets);
  return { kind: payload.kind, bytes: payload.size, text, cut };
}

function toCheckResult(
  finding: NamedFinding,
  { operands, isRetried }: StepReport,
  isDetailed: boolean,
  secrets: Secrets,
): CheckResult {
  const { kind, passed, span, related, path, requirement, expected, found } = finding;
  const message = maskAndTruncate(finding.message, MAX_TEXT_LENGTH, secrets).text;
  if (finding.skipped) return { kind, passed, skipped: true, message };
  if (passed) return { kind, passed, message };
  const { reads, sources, hasMoreSources } = operands?.get(finding) ?? {};
  // An attempt that is retried may well be part of a run that passes.
  const locateSpan = isDetailed && !isRetried ? locateWithContext : locate;
  // With its fields, even an abridged failure is shown under its cause.
  const check = {
    kind,
    passed,
    message,
    location: locateSpan(span),
    path,
    reads,
    curl: finding.curl,
  };
  if (!isDetailed) return check;
  return {
    ...check,
    related: related && locateSpan(related),
    sources,
    hasMoreSources,
    requirement: requirement && maskAndTruncate(requirement, MAX_TEXT_LENGTH, secrets).text,
    expected: previewIfDefined(expected),
    found: previewIfDefined(found),
  };
}

function previewIfDefined(value: Value | undefined): string | undefined {
  return value === undefined ? undefined : preview(value, MAX_TEXT_LENGTH);
}
