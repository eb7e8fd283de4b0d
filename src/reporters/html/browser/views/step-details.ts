import type {
  CheckResult,
  FieldCheck,
  RequestRecord,
  ResponseRecord,
  StepResult,
} from '../../../../results/model.js';
import { getProgramName, renderCurlButton } from '../clipboard.js';
import { renderBadge, renderIcon, renderNote, renderPairs } from '../components.js';
import { el, type Content } from '../dom.js';
import { formatDuration, formatNumber, pluralize } from '../format.js';
import { getFailedChecks, type ReportRun } from '../model.js';
import { renderBody, type BodyMarks } from './body.js';
import { renderFailedChecks } from './failed-checks.js';
import { renderMessages } from './messages.js';
import type { GetSourceLink } from './operand-sources.js';

const MAX_DEPENDENCY_LINKS = 5;

const ABRIDGED_NOTE =
  'This run was very large, so the headers, bodies and passed checks of this step were not kept.';

/** Headers and commands stay expanded from one step to the next. */
const expandedSections = new Set<string>();

interface StepContext {
  run: ReportRun;
  /** Whether a card above already shows the step's failed checks in full. */
  hasFailureCard: boolean;
  /** What `--blind-spots` found for the step's task. */
  fields?: FieldCheck[];
  getStepLink(step: StepResult): string;
  getSourceLink: GetSourceLink;
}

export function renderStepDetails(step: StepResult, context: StepContext): Content {
  const { label, status, checks, request, response, messages, abridged } = step;
  const { hasFailureCard, fields } = context;
  const failingPaths = getFailedChecks(step).flatMap((check) => check.path ?? []);
  const title = [renderIcon(status), el('h3', label), renderStepBadges(step)];
  return [
    el('div.title', title, renderCurlButton(request)),
    renderExchange(step),
    renderDependencyLinks(step, context),
    !hasFailureCard && renderFailedChecks(step, context.getSourceLink),
    renderCheckList(checks.filter((check) => check.passed || hasFailureCard)),
    abridged && renderNote(ABRIDGED_NOTE),
    request && renderRequestOrResponse('Request', request),
    messages && renderMessages(messages, request?.method === 'FIX'),
    response && renderRequestOrResponse('Response', response, { failingPaths, fields }),
  ];
}

// Uncoloured on purpose: a 404 can be what the step expects.
export function renderStatusBadge(response: ResponseRecord | undefined): Content {
  const status = response?.statusName ?? response?.status;
  return status && renderBadge(status);
}

export function renderStepBadges({ attempt, status, cleanup }: StepResult): Content {
  const retried = status === 'retried' ? ', retried' : '';
  return [
    attempt && renderBadge(`attempt ${attempt}${retried}`, 'flaky'),
    cleanup && renderBadge('clean-up'),
  ];
}

/** `GET http://localhost:3000/people/7 → 200 in 12 ms` */
export function renderExchange(step: StepResult): Content {
  const { request, response, duration } = step;
  if (!request) return undefined;
  const requestLine = el('code', el('b.method', request.method), ' ', request.url);
  const verdict = step.status === 'passed' ? 'done' : 'failed';
  const outcome = response
    ? [renderStatusBadge(response) ?? verdict, ' in ']
    : 'no response after ';
  return el('p.exchange', requestLine, ' ', el('span', '→ ', outcome, formatDuration(duration)));
}

function renderDependencyLinks({ after }: StepResult, { run, getStepLink }: StepContext): Content {
  const ids = after.slice(0, MAX_DEPENDENCY_LINKS);
  const dependencies = ids.flatMap((id) => run.stepsById.get(id) ?? []);
  if (dependencies.length === 0) return undefined;
  const links = dependencies.map((step, index): Content => {
    return [index > 0 && ', ', el('a', { href: getStepLink(step) }, step.label)];
  });
  const omitted = after.length - dependencies.length;
  return renderNote('Waited for ', links, omitted > 0 && ` and ${formatNumber(omitted)} more`);
}

function renderCheckList(checks: CheckResult[]): Content {
  if (checks.length === 0) return undefined;
  const items = checks.map(({ kind, passed, skipped, message }) => {
    const [firstLine] = message.split('\n', 1);
    const verdict = passed ? 'passed' : 'failed';
    return el(
      'li',
      renderIcon(skipped ? 'skipped' : verdict),
      el('b', kind),
      el('span', firstLine),
    );
  });
  return el('ul.check-lines', items);
}

function renderRequestOrResponse(
  title: string,
  {
    headers,
    trailers = [],
    body,
    curl,
    redirects = [],
  }: ResponseRecord & Pick<RequestRecord, 'curl'>,
  marks?: BodyMarks,
): Content {
  if (headers.length + trailers.length === 0 && !body && !curl) return undefined;
  const headerCount = pluralize(headers.length, 'header');
  return el(
    'section.side',
    { 'aria-label': title },
    el('h4', title),
    redirects.map((url) => renderNote('Redirected to ', el('code', url))),
    headers.length > 0 && renderCollapsible(title, headerCount, renderPairs(headers)),
    curl && renderCollapsible('curl', getProgramName(curl), el('pre.text', curl)),
    body && renderBody(body, marks),
    trailers.length > 0 &&
      renderCollapsible('trailers', pluralize(trailers.length, 'trailer'), renderPairs(trailers)),
  );
}

function renderCollapsible(name: string, summary: string, content: Content): HTMLElement {
  const open = expandedSections.has(name);
  const details = el('details', { open }, el('summary', summary), content);
  details.addEventListener('toggle', () => {
    if (details.open) expandedSections.add(name);
    else expandedSections.delete(name);
  });
  return details;
}
