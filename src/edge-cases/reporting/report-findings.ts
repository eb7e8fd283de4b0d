import { truncate } from '../../language/preview.js';
import { locate } from '../../language/source.js';
import { matchesWildcard } from '../../language/wildcard.js';
import { formatOperation } from '../../openapi/operations.js';
import { headersWithCookies } from '../../protocols/http/call.js';
import { formatCurlCommand } from '../../protocols/http/curl.js';
import { Payload } from '../../protocols/payload.js';
import { groupBy } from '../../results/grouping.js';
import { maskAndTruncate, maskInPlace, maskText } from '../../results/masking/mask.js';
import { toResponseOrigin, type Secrets } from '../../results/masking/secrets.js';
import type { Problem } from '../../results/model.js';
import type { EdgeCaseSettings } from '../../suite/settings/edge-cases.js';
import { getFileOf } from '../../suite/included-files.js';
import type { Attempt, EdgeFinding } from '../model.js';
import { maskCurl, maskName, maskProse, maskTasks } from './mask-values.js';
import { formatRegressionTask } from './regression-task.js';

const MAX_SIMILAR = 10;
const MAX_BODY_LENGTH = 200;
const MAX_MESSAGE_LENGTH = 1000;
/** With this many fields accepted, the cause is that the operation validates nothing. */
const MIN_UNVALIDATED_FIELDS = 4;

/** One masked problem for each cause. A bug in writing one is passed to `onBug`, and loses no other. */
export function reportFindings(
  findings: readonly EdgeFinding[],
  settings: EdgeCaseSettings,
  secrets: Secrets,
  onBug: (error: unknown) => void,
): { problems: Problem[]; ignored: string[] } {
  const isIgnored = (finding: EdgeFinding): boolean =>
    settings.ignore?.some(({ value }) => matchesWildcard(value, toId(finding))) ?? false;
  const reported = findings.filter((finding) => !isIgnored(finding));
  for (const { attempt } of reported) {
    const { response, status } = attempt;
    if (response) secrets.addFromText(response.body.text, toResponseOrigin(status));
  }
  const problems = Array.from(groupByCause(reported), ([cause, group]) => {
    const problem = toProblem(cause, group[0], secrets);
    try {
      return { ...problem, detail: formatDetail(group, settings, secrets) };
    } catch (error) {
      onBug(error);
      return problem;
    }
  });
  const ignored = new Set(findings.filter(isIgnored).map(toId));
  return { problems, ignored: Array.from(ignored, (id) => maskName(id, secrets)) };
}

/** What `ignore` is matched against. It holds no value, so it is the same in every run. */
function toId(finding: EdgeFinding): string {
  const { cause, edgeCase } = finding;
  return cause === undefined ? `${toCause(finding)} ${edgeCase.rule}` : toCause(finding);
}

function toCause({ target, kind, cause, edgeCase }: EdgeFinding): string {
  return `${formatOperation(target.operation)} ${kind} ${cause ?? edgeCase.subject}`;
}

function groupByCause(
  findings: readonly EdgeFinding[],
): Map<string, [EdgeFinding, ...EdgeFinding[]]> {
  const isAcceptedInput = ({ kind, edgeCase }: EdgeFinding): boolean =>
    kind === 'accepted' && edgeCase.subject !== 'credentials';
  const accepted = groupBy(findings.filter(isAcceptedInput), ({ target }) => target.operation);
  return groupBy(findings, (finding) => {
    const { operation } = finding.target;
    const { change, subject } = finding.edgeCase;
    // The operations of a path look their item up in the same way.
    if (change.in === 'path') return `${operation.path} ${finding.kind} ${subject}`;
    const subjects = new Set(accepted.get(operation)?.map(({ edgeCase }) => edgeCase.subject));
    const isUnvalidated = isAcceptedInput(finding) && subjects.size >= MIN_UNVALIDATED_FIELDS;
    return isUnvalidated ? `${formatOperation(operation)} accepted input` : toCause(finding);
  });
}

function toProblem(cause: string, finding: EdgeFinding, secrets: Secrets): Problem {
  const { target, edgeCase, outcome, span } = finding;
  const name = maskName(formatOperation(target.operation), secrets);
  const change = maskProse(edgeCase.description, secrets);
  return {
    severity: 'error',
    code: 'edge-case',
    message: truncate(`${name} with ${change} ${maskProse(outcome, secrets)}`, MAX_MESSAGE_LENGTH),
    ...maskInPlace({ location: locate(span) }, secrets),
    cause: maskName(cause, secrets),
  };
}

function formatDetail(
  group: [EdgeFinding, ...EdgeFinding[]],
  settings: EdgeCaseSettings,
  secrets: Secrets,
): string {
  const [first, ...others] = group;
  const { target, attempt, read } = first;
  const similar = others.slice(0, MAX_SIMILAR).map((other) => {
    const { operation } = other.target;
    const name = operation === target.operation ? '' : ` ${formatOperation(operation)}`;
    return `also${maskName(name, secrets)} with ${maskProse(other.edgeCase.description, secrets)}`;
  });
  if (others.length > MAX_SIMILAR) similar.push(`and ${others.length - MAX_SIMILAR} more`);
  const text = attempt.status >= 500 ? (attempt.response?.body.text ?? '') : '';
  const body = maskAndTruncate(text, MAX_BODY_LENGTH, secrets).text.replace(/\s+/g, ' ');
  const ids = Array.from(new Set(group.map(toId)), (id) => maskName(id, secrets));
  return [
    ...similar,
    ...(body ? [`response: ${maskText(body, secrets)}`] : []),
    ...[attempt, ...(read ? [read] : [])].map((one) => maskCurl(formatCurl(one), secrets)),
    '',
    `As a test, under "tasks" in ${maskName(getFileOf(target.task, target.test.file).source.name, secrets)}:`,
    maskTasks(formatRegressionTask(first), target.operation.path, secrets),
    '',
    ...formatIgnoreLines(ids, settings),
  ].join('\n');
}

function formatCurl({ call }: Attempt): string {
  const { body: bytes } = call;
  const body = bytes && { bytes, contentType: '', payload: Payload.ofText(bytes.toString()) };
  return formatCurlCommand({ ...call, headers: headersWithCookies(call) }, body);
}

/** Only the keys that the configuration lacks, since a second `edge_cases` would be an error. */
function formatIgnoreLines(ids: readonly string[], settings: EdgeCaseSettings): string[] {
  const { span, ignore, ignoreIndent } = settings;
  const toItems = (indent: number): string[] =>
    ids.map((id) => `${' '.repeat(indent)}- '${id.replaceAll("'", "''")}'`);
  if (!span)
    return ['To accept it, in the configuration:', 'edge_cases:', '  ignore:', ...toItems(4)];
  const keyIndent = /^edge_cases:.*\n(?:\s*(?:#.*)?\n)*( +)/m.exec(span.source.text)?.[1] ?? '  ';
  const items = toItems(ignoreIndent ?? keyIndent.length + 2);
  if (ignore) return [`To accept it, under "edge_cases.ignore" in ${span.source.name}:`, ...items];
  return [
    `To accept it, under "edge_cases" in ${span.source.name}:`,
    `${keyIndent}ignore:`,
    ...items,
  ];
}
