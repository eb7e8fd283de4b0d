import type { StepResult } from '../../../../results/model.js';
import { renderIcon } from '../components.js';
import { el, svgEl, type Content } from '../dom.js';
import { formatDuration } from '../format.js';
import { renderStatusBadge } from './step-details.js';

export const ROW_HEIGHT = 30;

/** How many rows up a line is drawn. Beyond that it only needs to leave the view. */
const MAX_LINE_ROWS = 30;

export interface TimeRange {
  start: number;
  duration: number;
}

export interface WaterfallState {
  /** The steps that pass the filters, one a row. */
  steps: StepResult[];
  rowsByStepId: Map<number, number>;
  /** What the time axis covers. */
  range: TimeRange;
  /** The ids of the steps that the selected one waited for. */
  highlightedIds: Set<number>;
}

/** The shortest range that holds these steps. */
export function getTimeRange(steps: StepResult[]): TimeRange {
  const start = steps.reduce((min, step) => Math.min(min, step.start), steps[0]?.start ?? 0);
  const duration = steps.reduce((max, step) => Math.max(max, getEnd(step) - start), 0);
  return { start, duration: duration || 1 };
}

export function renderWaterfallRow(step: StepResult, row: number, state: WaterfallState): Content {
  const label = el(
    state.highlightedIds.has(step.id) ? 'span.label.awaited' : 'span.label',
    { title: step.label },
    step.label,
    step.attempt && el('small', ` attempt ${step.attempt}`),
    step.cleanup && el('small', ' clean-up'),
  );
  const left = toPercent(step.start, state.range);
  const right = toPercent(getEnd(step), state.range);
  const style = { left: `${left}%`, width: `${right - left}%` };
  const bar = el(`span.bar.${step.status}`, { style });
  return [
    renderIcon(step.status),
    label,
    el(
      step.response?.statusName ? 'span.status.named' : 'span.status',
      renderStatusBadge(step.response),
    ),
    el('span.track', renderDependencyLines(step, row, state), bar),
    el('span.time', formatDuration(step.duration)),
  ];
}

/**
 * The steps that this one waited for join where the last of them ends. From there a line leads
 * down and across to it.
 */
function renderDependencyLines(step: StepResult, row: number, state: WaterfallState): Content {
  const dependencies = findDependencies(step, state);
  if (dependencies.length === 0) return undefined;

  const toX = (time: number): string => `${toPercent(time, state.range)}%`;
  const toY = (otherRow: number): number =>
    (Math.max(otherRow - row, -MAX_LINE_ROWS) + 0.5) * ROW_HEIGHT;
  const lastEnd = dependencies.reduce((max, dependency) => Math.max(max, dependency.end), 0);
  const topRow = dependencies.reduce((min, dependency) => Math.min(min, dependency.row), Infinity);
  const joinX = toX(Math.min(lastEnd, step.start));

  function renderHorizontalLine(lineRow: number, time: number): SVGElement {
    const y = toY(lineRow);
    return svgEl('line.wait', { x1: joinX, x2: toX(time), y1: y, y2: y });
  }

  const nearby = dependencies.filter((dependency) => row - dependency.row < MAX_LINE_ROWS);
  return svgEl(
    'svg',
    { 'aria-hidden': 'true' },
    nearby.map((dependency) => renderHorizontalLine(dependency.row, dependency.end)),
    svgEl('line', { x1: joinX, x2: joinX, y1: toY(topRow), y2: toY(row) }),
    renderHorizontalLine(row, step.start),
  );
}

/** Leaves out those that a filter hides. */
function findDependencies(step: StepResult, state: WaterfallState): { row: number; end: number }[] {
  return step.after.flatMap((id) => {
    const row = state.rowsByStepId.get(id);
    if (row === undefined) return [];
    const dependency = state.steps[row];
    return dependency ? [{ row, end: getEnd(dependency) }] : [];
  });
}

function toPercent(time: number, range: TimeRange): number {
  const percent = ((time - range.start) / range.duration) * 100;
  return Math.max(0, Math.min(100, percent));
}

function getEnd(step: StepResult): number {
  return step.start + step.duration;
}
