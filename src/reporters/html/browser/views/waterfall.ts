import type { StepResult } from '../../../../results/model.js';
import { isPressed, renderNote, renderToggle } from '../components.js';
import { el, setContent } from '../dom.js';
import { formatDuration, pluralize } from '../format.js';
import type { ReportRun } from '../model.js';
import { searchSteps } from '../search.js';
import { SCROLL_STEP_ROWS, VirtualList } from '../virtual-list.js';
import {
  getTimeRange,
  renderWaterfallRow,
  ROW_HEIGHT,
  type WaterfallState,
} from './waterfall-row.js';

/** Steps that fit without scrolling. Filters appear only for more. */
const MAX_VISIBLE_STEPS = 12;

/** With more steps than this, each would be a sliver of the whole time axis. */
const MAX_STEPS_WITHOUT_ZOOM = 100;

/** The steps of a run as bars on one time axis. */
export interface Waterfall {
  element: HTMLElement;
  setSelected(step: StepResult): void;
  moveSelection(distance: number): void;
}

export function createWaterfall(run: ReportRun, onSelect: (step: StepResult) => void): Waterfall {
  const fullRange = getTimeRange(run.steps);
  const state: WaterfallState = {
    steps: [],
    rowsByStepId: new Map(),
    range: fullRange,
    highlightedIds: new Set(),
  };
  const axis = el('div');
  const noMatchNote = renderNote('No step matches.');
  const searchInput = el('input', {
    type: 'search',
    placeholder: 'Find a step',
    'aria-label': 'Find a step',
    oninput: applyFilters,
  });
  const failedOnlyToggle = renderToggle('Failed only', applyFilters);
  const zoomToggle = renderToggle('Zoom', applyFilters, run.steps.length > MAX_STEPS_WITHOUT_ZOOM);
  zoomToggle.title = 'Fit the time line to the steps in view';

  const list = new VirtualList<StepResult>({
    name: 'step-list',
    label: 'Steps',
    getRowHeight: () => ROW_HEIGHT,
    renderRow: (step, row) => renderWaterfallRow(step, row, state),
    onSelect,
    beforeRender: updateAxis,
  });
  list.element.style.maxHeight = `${(MAX_VISIBLE_STEPS + 0.5) * ROW_HEIGHT}px`;

  function updateAxis(topRow: number): void {
    const stepsInView = state.steps.slice(
      topRow,
      topRow + SCROLL_STEP_ROWS + MAX_VISIBLE_STEPS + 1,
    );
    state.range = isPressed(zoomToggle) ? getTimeRange(stepsInView) : fullRange;
    const { start, duration } = state.range;
    setContent(
      axis,
      el('span', formatDuration(start - fullRange.start)),
      el('span', `+${formatDuration(duration / 2)}`),
      el('span', `+${formatDuration(duration)}`),
    );
  }

  function applyFilters(): void {
    const failedOnly = isPressed(failedOnlyToggle);
    const steps = failedOnly ? run.steps.filter((step) => step.status === 'failed') : run.steps;
    state.steps = searchSteps(steps, searchInput.value);
    state.rowsByStepId = new Map(state.steps.map((step, row) => [step.id, row]));
    noMatchNote.hidden = state.steps.length > 0;
    list.setItems(state.steps);
  }

  function setSelected(step: StepResult): void {
    state.highlightedIds = new Set(step.after);
    list.setSelected(step);
  }

  applyFilters();
  const title = el('h3', pluralize(run.steps.length, 'step'));
  const filters = [searchInput, run.failures.length > 0 && failedOnlyToggle, zoomToggle];
  const element = el(
    'section.card.waterfall',
    el('div.title', title, run.steps.length > MAX_VISIBLE_STEPS && filters),
    el('div.axis', { 'aria-hidden': 'true' }, axis),
    list.element,
    noMatchNote,
  );
  return { element, setSelected, moveSelection: (distance) => list.moveSelection(distance) };
}
