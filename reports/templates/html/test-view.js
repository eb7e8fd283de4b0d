import { failedCheckViews } from './checks.js';
import { copy, copyButton, curlButton } from './clipboard.js';
import { stepWithId } from './data.js';
import { badge, button, el, fill, icon, note, pairList } from './dom.js';
import { go, linkTo } from './route.js';
import { exchangeView, stepBadges, stepView } from './step-view.js';
import { ROLES } from './test-list.js';
import { waterfall } from './waterfall.js';
import { placeText, plural, timeText } from './words.js';

const MAX_FAILURE_CARDS = 10;

function testHeading(test) {
  const { name, state, role, suite, location: place, duration, tags, description, parameters, skipReason } = test;
  const facts = [suite !== place.file && suite, placeText(place), state !== 'skipped' && timeText(duration)];
  const link = location.href.split('#')[0] + linkTo({ test: test.key });
  return el(
    'header.test-heading',
    el('a.back', { href: linkTo({ view: 'tests' }) }, '← All tests'),
    el('div.title', icon(state), el('h2', name), copyButton('Copy link', link)),
    el(
      'p.facts',
      facts.map((fact) => fact && el('span', fact)),
      ROLES[role] && badge(ROLES[role]),
      tags.map((tag) => badge(tag)),
    ),
    description && el('p.message', description),
    parameters && pairList(Object.entries(parameters)),
    state === 'skipped' && el('p.card.message', `Skipped${skipReason ? `: ${skipReason}` : ''}`),
  );
}

function runChoices({ key, state, status, runs }, shown) {
  const links = runs.map((run, index) => {
    const attributes = { href: linkTo({ test: key, run: index + 1 }), 'aria-current': run === shown && 'true' };
    return el('a', attributes, icon(index === runs.length - 1 ? status : 'failed'), `Run ${index + 1}`);
  });
  const story = state === 'flaky' ? 'Flaky: it passed only on run' : 'It failed on every run, up to run';
  return el('nav.choices.runs', { 'aria-label': 'Runs' }, note(`${story} ${runs.length}.`), links);
}

function failureCard(step, alike, reveal) {
  return el(
    'article.card.failed.failure',
    el('div.title', el('h3', step.label), stepBadges(step), button('Show step', reveal), curlButton(step.request)),
    failedCheckViews(step),
    exchangeView(step),
    alike && note(alike),
  );
}

/** One run of a test: its failures, its waterfall, and the step chosen there. */
export function testView(test, run) {
  const runNumber = run === test.runs.at(-1) ? undefined : test.runs.indexOf(run) + 1;
  const routeTo = (step) => ({ test: test.key, run: runNumber, step: step.id });
  const chooseStep = (step) => go(routeTo(step), { passing: true });
  const chart = waterfall(run, chooseStep);
  const panel = el('section.card.step', { 'aria-label': 'Step', hidden: run.steps.length === 0 && '' });
  // A lone step is always on show, so a card would only repeat it.
  const failures = run.steps.length > 1 ? run.failures : [];
  const carded = failures.slice(0, MAX_FAILURE_CARDS);
  const cards = carded.map(({ id, alike }) => {
    return failureCard(stepWithId(run, id), alike, () => {
      chooseStep(stepWithId(run, id));
      panel.scrollIntoView({ block: 'start' });
    });
  });
  const uncarded = failures.length - carded.length;
  let shown;

  function showStep(id) {
    const step = stepWithId(run, id) ?? stepWithId(run, run.failures[0]?.id) ?? run.steps[0];
    if (!step || step === shown) return;
    shown = step;
    chart.choose(step);
    const hasCard = carded.some((failure) => failure.id === step.id);
    fill(panel, stepView(step, { run, hasCard, linkToStep: (other) => linkTo(routeTo(other)) }));
  }

  const parts = [
    testHeading(test),
    test.runs.length > 1 && runChoices(test, run),
    cards,
    uncarded > 0 && note(`And ${plural(uncarded, 'more failure')}, among the steps below.`),
    run.steps.length > 1 && chart.node,
    panel,
  ];
  const copyCurl = () => shown?.request?.curl && copy(shown.request.curl);
  return { test, run, parts, showStep, moveStep: chart.move, copyCurl };
}
