import { el, icon } from './dom.js';
import { statusBadge } from './step-view.js';
import { timeText } from './words.js';

export const STEP_HEIGHT = 30;
/** How many rows up a line is drawn. Beyond that it only needs to leave the view. */
const LINE_REACH = 30;

const endOf = (step) => step.start + step.duration;

/** The time line that just holds these steps. `at(time)` is a place on it, out of 100. */
export function scaleOf(steps) {
  const from = steps.reduce((first, step) => Math.min(first, step.start), steps[0]?.start ?? 0);
  const length = steps.reduce((last, step) => Math.max(last, endOf(step) - from), 0) || 1;
  return { from, length, at: (time) => Math.max(0, Math.min(100, ((time - from) / length) * 100)) };
}

/** The steps that this one waited for join where the last of them ends. From there a line leads down and across to it. */
function dependencyLines(step, index, { rowOfId, steps, scale }) {
  const rows = step.after.flatMap((id) => rowOfId.get(id) ?? []);
  if (rows.length === 0) return undefined;
  const at = (time) => `${scale.at(time)}%`;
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

/** `chart` has the `steps` on show, their `rowOfId`, the `scale`, and the ids `awaited` by the chosen step. */
export function waterfallRow(step, index, chart) {
  const [left, right] = [step.start, endOf(step)].map(chart.scale.at);
  const bar = el(`span.bar.${step.status}`, { style: { left: `${left}%`, width: `${right - left}%` } });
  return [
    icon(step.status),
    el(
      chart.awaited.has(step.id) ? 'span.label.awaited' : 'span.label',
      { title: step.label },
      step.label,
      step.attempt && el('small', ` attempt ${step.attempt}`),
      step.cleanup && el('small', ' clean-up'),
    ),
    el('span.status', statusBadge(step.response)),
    el('span.track', dependencyLines(step, index, chart), bar),
    el('span.time', timeText(step.duration)),
  ];
}
