import { bodyView } from './body.js';
import { failedCheckViews } from './checks.js';
import { curlButton } from './clipboard.js';
import { failedChecks, stepWithId } from './data.js';
import { badge, el, icon, note, pairList } from './dom.js';
import { conversationView } from './conversation.js';
import { figure, plural, timeText } from './words.js';

const MAX_AWAITED_LINKS = 5;

/** Whether headers and commands are unfolded is kept from step to step. */
const unfolded = new Set();

// Uncoloured on purpose: a 404 can be what the step expects.
export const statusBadge = (response) => response?.status && badge(response.status);

export const stepBadges = ({ attempt, status, cleanup }) => [
  attempt && badge(`attempt ${attempt}${status === 'retried' ? ', retried' : ''}`, 'flaky'),
  cleanup && badge('clean-up'),
];

export function exchangeView({ request, response, duration }) {
  if (!request) return undefined;
  const outcome = response ? [statusBadge(response) ?? 'done', ' in '] : 'no response after ';
  const call = el('code', el('b.method', request.method), ' ', request.url);
  return el('p.exchange', call, ' ', el('span', '→ ', outcome, timeText(duration)));
}

function folded(name, summary, content) {
  const ontoggle = ({ target }) => unfolded[target.open ? 'add' : 'delete'](name);
  return el('details', { open: unfolded.has(name) && '', ontoggle }, el('summary', summary), content);
}

function sideView(title, { headers, body, curl, redirects = [] }, failingPaths) {
  if (headers.length === 0 && !body && !curl) return undefined;
  return el(
    'section.side',
    { 'aria-label': title },
    el('h4', title),
    redirects.map((url) => note('Redirected to ', el('code', url))),
    headers.length > 0 && folded(title, plural(headers.length, 'header'), pairList(headers)),
    curl && folded('curl', 'curl', el('pre.text', curl)),
    body && bodyView(body, failingPaths),
  );
}

function awaitedLinks({ after }, run, linkToStep) {
  const steps = after.slice(0, MAX_AWAITED_LINKS).flatMap((id) => stepWithId(run, id) ?? []);
  const links = steps.map((step, index) => [index > 0 && ', ', el('a', { href: linkToStep(step) }, step.label)]);
  const more = after.length - steps.length;
  return steps.length > 0 && note('Waited for ', links, more > 0 && ` and ${figure(more)} more`);
}

function checkLines(checks) {
  const lines = checks.map(({ kind, passed, message }) => {
    return el('li', icon(passed ? 'passed' : 'failed'), el('b', kind), el('span', message.split('\n', 1)));
  });
  return lines.length > 0 && el('ul.check-lines', lines);
}

/** All that is known of a step. With `hasCard`, its failed checks already stand in full above. */
export function stepView(step, { run, hasCard, linkToStep }) {
  const { label, status, checks, request, response, messages, abridged } = step;
  const failingPaths = failedChecks(step).flatMap(({ path }) => path ?? []);
  return [
    el('div.title', icon(status), el('h3', label), stepBadges(step), curlButton(request)),
    exchangeView(step),
    awaitedLinks(step, run, linkToStep),
    !hasCard && failedCheckViews(step),
    checkLines(checks.filter(({ passed }) => passed || hasCard)),
    abridged && note('This run was very large, so the headers, bodies and passed checks of this step were not kept.'),
    request && sideView('Request', request, []),
    messages && conversationView(messages),
    response && sideView('Response', response, failingPaths),
  ];
}
