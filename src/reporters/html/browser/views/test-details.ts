import type { StepResult } from '../../../../results/model.js';
import type { FindMeasuredTask } from '../blind-spots.js';
import { copyText, renderCopyButton, renderCurlButton } from '../clipboard.js';
import { renderBadge, renderButton, renderIcon, renderNote, renderPairs } from '../components.js';
import { el, setContent, type Content } from '../dom.js';
import { chooseFirstStep } from '../first-step.js';
import { formatDuration, formatLocation, ROLE_LABELS, pluralize } from '../format.js';
import type { FailedStep, ReportRun, ReportTest } from '../model.js';
import { formatRoute, navigate, type Route } from '../router.js';
import { splitTestTime } from '../test-time.js';
import { renderFailedChecks } from './failed-checks.js';
import type { GetSourceLink } from './operand-sources.js';
import { renderExchange, renderStepBadges, renderStepDetails } from './step-details.js';
import { renderChangeBadge } from './test-row.js';
import { createWaterfall } from './waterfall.js';

const MAX_FAILURE_CARDS = 10;

/** One run of a test: its failures, its waterfall, and the step selected there. */
export interface TestDetails {
  test: ReportTest;
  run: ReportRun;
  content: Content;
  /** Without a known id, shows the step that the run opens on. */
  showStep(id: number | undefined): void;
  scrollToStep(): void;
  moveStep(distance: number): void;
  copyCurl(): void;
}

export function createTestDetails(
  test: ReportTest,
  run: ReportRun,
  findMeasuredTask: FindMeasuredTask,
): TestDetails {
  const runNumber = run === test.lastRun ? undefined : test.runs.indexOf(run) + 1;
  const waterfall = createWaterfall(run, selectStep);
  const stepPanel = el('section.card.step', {
    'aria-label': 'Step',
    hidden: run.steps.length === 0,
  });
  // A lone step is always on show, so a card would only repeat it.
  const failures = run.steps.length > 1 ? run.failures : [];
  const shownFailures = failures.slice(0, MAX_FAILURE_CARDS);
  const omitted = failures.length - shownFailures.length;
  let currentStep: StepResult | undefined;

  function getStepRoute(step: StepResult): Route {
    return { test: test.key, run: runNumber, step: step.id };
  }

  function getStepLink(step: StepResult): string {
    return formatRoute(getStepRoute(step));
  }

  /** A request of this test is in the run on show. */
  function getSourceLink(testId: string, step: number): string {
    if (testId !== test.id) return formatRoute({ test: testId, step });
    return formatRoute({ test: test.key, run: runNumber, step });
  }

  function selectStep(step: StepResult): void {
    navigate(getStepRoute(step), { replace: true });
  }

  function revealStep(step: StepResult): void {
    selectStep(step);
    scrollToStep();
  }

  function scrollToStep(): void {
    stepPanel.scrollIntoView({ block: 'start' });
  }

  function showStep(id: number | undefined): void {
    const requestedStep = id === undefined ? undefined : run.stepsById.get(id);
    const step = requestedStep ?? chooseFirstStep(run);
    if (!step || step === currentStep) return;
    currentStep = step;
    waterfall.setSelected(step);
    const hasFailureCard = shownFailures.some((failure) => failure.step.id === step.id);
    const fields = findMeasuredTask(step, test.location.file)?.fields;
    setContent(
      stepPanel,
      renderStepDetails(step, { run, hasFailureCard, fields, getStepLink, getSourceLink }),
    );
  }

  function copyCurl(): void {
    const curl = currentStep?.request?.curl;
    if (curl) void copyText(curl);
  }

  const content = [
    renderHeading(test),
    test.runs.length > 1 && renderRunLinks(test, run),
    shownFailures.map((failure) =>
      renderFailureCard(failure, () => revealStep(failure.step), getSourceLink),
    ),
    omitted > 0 && renderNote(`And ${pluralize(omitted, 'more failure')}, among the steps below.`),
    run.steps.length > 1 && waterfall.element,
    stepPanel,
  ];
  return {
    test,
    run,
    content,
    showStep,
    scrollToStep,
    moveStep: waterfall.moveSelection,
    copyCurl,
  };
}

function renderHeading(test: ReportTest): HTMLElement {
  const { name, state, description, parameters, skipReason } = test;
  const [pageUrl] = location.href.split('#');
  const testUrl = `${pageUrl}${formatRoute({ test: test.key })}`;
  const skipMessage = skipReason ? `Skipped: ${skipReason}` : 'Skipped';
  return el(
    'header.test-heading',
    el('a.back', { href: formatRoute({ view: 'tests' }) }, '← All tests'),
    el('div.title', renderIcon(state), el('h2', name), renderCopyButton('Copy link', testUrl)),
    renderFacts(test),
    description && el('p.message', description),
    parameters && renderPairs(Object.entries(parameters)),
    state === 'skipped' && el('p.card.message', skipMessage),
  );
}

function renderFacts(test: ReportTest): HTMLElement {
  const { state, role, suite, location, tags } = test;
  const roleLabel = ROLE_LABELS[role];
  return el(
    'p.facts',
    suite && suite !== location.file && el('span', suite),
    el('span', formatLocation(location)),
    state !== 'skipped' && el('span.duration', describeTime(test)),
    renderChangeBadge(test),
    roleLabel && renderBadge(roleLabel),
    tags.map((tag) => renderBadge(tag)),
  );
}

/** `90 ms (41 ms in steps, 44 ms in earlier runs, 5 ms waiting)` */
function describeTime(test: ReportTest): string {
  const { total, steps, earlierRuns, waiting } = splitTestTime(test);
  if (steps === total) return formatDuration(test.duration);
  const parts = [`${formatDuration(steps)} in steps`];
  if (earlierRuns > 0) parts.push(`${formatDuration(earlierRuns)} in earlier runs`);
  if (waiting > 0) parts.push(`${formatDuration(waiting)} waiting`);
  return `${formatDuration(total)} (${parts.join(', ')})`;
}

function renderRunLinks(test: ReportTest, currentRun: ReportRun): HTMLElement {
  const links = test.runs.map((run, index) => {
    const href = formatRoute({ test: test.key, run: index + 1 });
    const icon = renderIcon(run === test.lastRun ? test.status : 'failed');
    return el(
      'a',
      { href, 'aria-current': run === currentRun && 'true' },
      icon,
      `Run ${index + 1}`,
    );
  });
  const summary =
    test.state === 'flaky'
      ? `Flaky: it passed only on run ${test.runs.length}.`
      : `Failed in ${test.runs.length === 2 ? 'both' : `all ${test.runs.length}`} runs.`;
  return el('nav.choices.runs', { 'aria-label': 'Runs' }, renderNote(summary), links);
}

function renderFailureCard(
  failure: FailedStep,
  onShowStep: () => void,
  getSourceLink: GetSourceLink,
): HTMLElement {
  const { step, similarStepsNote } = failure;
  const buttons = [renderButton('Show step', onShowStep), renderCurlButton(step.request)];
  return el(
    'article.card.failed.failure',
    el('div.title', el('h3', step.label), renderStepBadges(step), buttons),
    renderFailedChecks(step, getSourceLink),
    renderExchange(step),
    similarStepsNote && renderNote(similarStepsNote),
  );
}
