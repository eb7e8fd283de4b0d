import { button, el, icon, note } from './dom.js';
import { longList } from './long-list.js';
import { searchSteps } from './search.js';
import { statusBadge } from './step-view.js';
import { plural, timeText } from './words.js';

const STEP_HEIGHT = 30;
/** Steps that fit without scrolling. Filters appear only for more. */
const STEPS_IN_VIEW = 12;
/** How many rows up a line is drawn. Beyond that it only needs to leave the view. */
const LINE_REACH = 30;

const endOf = (step) => step.start + step.duration;

/** The steps that this one waited for join where the last of them ends. From there a line leads down and across to it. */
function dependencyLines(step, index, rowOfId, steps, at) {
  const rows = step.after.flatMap((id) => rowOfId.get(id) ?? []);
  if (rows.length === 0) return undefined;
  const ready = rows.reduce((latest, row) => Math.max(latest, endOf(steps[row])), 0);
  const x = at(Math.min(ready, step.start));
  const yOf = (row) => (Math.max(row - index, -LINE_REACH) + 0.5) * STEP_HEIGHT;
  const across = (row, time) => el('svg:line.wait', { x1: x, x2: at(time), y1: yOf(row), y2: yOf(row) });
  const highest = rows.reduce((first, row) => Math.min(first, row));
  return el(
    'svg:svg',
    { 'aria-hidden': 'true' },
    rows.filter((row) => index - row < LINE_REACH).map((row) => across(row, endOf(steps[row]))),
    el('svg:line', { x1: x, x2: x, y1: yOf(highest), y2: yOf(index) }),
    across(index, step.start),
  );
}

/** The steps of a run as bars on one time line. */
export function waterfall(run, onChoose) {
  const began = run.steps.reduce((first, step) => Math.min(first, step.start), Infinity);
  const length = run.steps.reduce((last, step) => Math.max(last, endOf(step) - began), 0) || 1;
  const at = (time) => `${((time - began) / length) * 100}%`;
  let steps, rowOfId;
  let awaited = new Set();

  const drawRow = (step, index) => [
    icon(step.status),
    el(
      awaited.has(step.id) ? 'span.label.awaited' : 'span.label',
      { title: step.label },
      step.label,
      step.attempt && el('small', ` attempt ${step.attempt}`),
      step.cleanup && el('small', ' clean-up'),
    ),
    el('span.status', statusBadge(step.response)),
    el(
      'span.track',
      dependencyLines(step, index, rowOfId, steps, at),
      el(`span.bar.${step.status}`, { style: { left: at(step.start), width: at(began + step.duration) } }),
    ),
    el('span.time', timeText(step.duration)),
  ];
  const list = longList({ name: 'step-list', label: 'Steps', rowHeight: STEP_HEIGHT, drawRow, onChoose });
  list.node.style.maxHeight = `${(STEPS_IN_VIEW + 0.5) * STEP_HEIGHT}px`;

  const search = el('input', {
    type: 'search',
    placeholder: 'Find a step',
    'aria-label': 'Find a step',
    oninput: show,
  });
  const failedOnly = button('Failed only', toggleFailedOnly, { 'aria-pressed': 'false' });
  const noMatch = note('No step matches.');
  const isFailedOnly = () => failedOnly.getAttribute('aria-pressed') === 'true';

  function toggleFailedOnly() {
    failedOnly.setAttribute('aria-pressed', !isFailedOnly());
    show();
  }

  function show() {
    steps = searchSteps(
      isFailedOnly() ? run.steps.filter(({ status }) => status === 'failed') : run.steps,
      search.value,
    );
    rowOfId = new Map(steps.map(({ id }, row) => [id, row]));
    noMatch.hidden = steps.length > 0;
    list.setItems(steps);
  }

  function choose(step) {
    awaited = new Set(step.after);
    list.choose(step);
  }

  show();
  const filters = run.steps.length > STEPS_IN_VIEW && [search, run.failures.length > 0 && failedOnly];
  const ticks = [0, length / 2, length].map((time) => el('span', timeText(time)));
  const node = el(
    'section.card.waterfall',
    el('div.title', el('h3', plural(run.steps.length, 'step')), filters),
    el('div.axis', { 'aria-hidden': 'true' }, el('div', ticks)),
    list.node,
    noMatch,
  );
  return { node, choose, move: list.move };
}
