import { el, fill, isPressed, note, toggle } from './dom.js';
import { longList, ROWS_A_SHIFT } from './long-list.js';
import { searchSteps } from './search.js';
import { scaleOf, STEP_HEIGHT, waterfallRow } from './waterfall-row.js';
import { plural, timeText } from './words.js';

/** Steps that fit without scrolling. Filters appear only for more. */
const STEPS_IN_VIEW = 12;
/** With more steps than this, each would be a sliver of the whole time line. */
const ZOOM_FROM = 100;

/** The steps of a run as bars on one time line. */
export function waterfall(run, onChoose) {
  const whole = scaleOf(run.steps);
  const chart = { awaited: new Set() };
  const axis = el('div');
  const noMatch = note('No step matches.');
  const search = el('input', {
    type: 'search',
    placeholder: 'Find a step',
    'aria-label': 'Find a step',
    oninput: show,
  });
  const failedOnly = toggle('Failed only', show);
  const zoom = toggle('Zoom', show, run.steps.length > ZOOM_FROM);
  zoom.title = 'Fit the time line to the steps in view';

  const drawRow = (step, index) => waterfallRow(step, index, chart);
  const list = longList({ name: 'step-list', label: 'Steps', rowHeight: STEP_HEIGHT, drawRow, onChoose, onShift });
  list.node.style.maxHeight = `${(STEPS_IN_VIEW + 0.5) * STEP_HEIGHT}px`;

  function onShift(row) {
    chart.scale = isPressed(zoom) ? scaleOf(chart.steps.slice(row, row + ROWS_A_SHIFT + STEPS_IN_VIEW + 1)) : whole;
    const { from, length } = chart.scale;
    const times = [timeText(from - whole.from), `+${timeText(length / 2)}`, `+${timeText(length)}`];
    const ticks = times.map((time) => el('span', time));
    fill(axis, ticks);
  }

  function show() {
    const wanted = isPressed(failedOnly) ? run.steps.filter(({ status }) => status === 'failed') : run.steps;
    chart.steps = searchSteps(wanted, search.value);
    chart.rowOfId = new Map(chart.steps.map(({ id }, row) => [id, row]));
    noMatch.hidden = chart.steps.length > 0;
    list.setItems(chart.steps);
  }

  function choose(step) {
    chart.awaited = new Set(step.after);
    list.choose(step);
  }

  show();
  const filters = run.steps.length > STEPS_IN_VIEW && [search, run.failures.length > 0 && failedOnly, zoom];
  const node = el(
    'section.card.waterfall',
    el('div.title', el('h3', plural(run.steps.length, 'step')), filters),
    el('div.axis', { 'aria-hidden': 'true' }, axis),
    list.node,
    noMatch,
  );
  return { node, choose, move: list.move };
}
