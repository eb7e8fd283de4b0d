import type { StepResult } from '../../../../results/model.js';
import { renderButton, renderNote } from '../components.js';
import { el, setContent } from '../dom.js';
import { formatDuration, formatNumber, pluralize } from '../format.js';
import type { ReportTest } from '../model.js';
import { formatRoute, type Route } from '../router.js';

const MAX_ROWS = 500;

const EXPLANATION =
  'Every call counts: each attempt and run, fixtures, set-up and clean-up. A time is the exchange alone, without the wait for a free slot. A task links to its slowest call.';

type Metric = 'calls' | 'median' | 'p95' | 'longest' | 'total';

const COLUMNS: { metric: Metric; label: string; format(value: number): string }[] = [
  { metric: 'calls', label: 'Calls', format: formatNumber },
  { metric: 'median', label: 'Median', format: formatDuration },
  { metric: 'p95', label: '95%', format: formatDuration },
  { metric: 'longest', label: 'Longest', format: formatDuration },
  { metric: 'total', label: 'Total', format: formatDuration },
];

/** The calls of one task of one file. */
interface TaskCalls {
  task: string;
  file: string;
  durations: number[];
  longest: number;
  slowestCall: Route;
}

type TimingRow = TaskCalls & Record<Metric, number>;

export function renderTimings(tests: ReportTest[]): HTMLElement {
  const rows = groupCallsByTask(tests).map((calls) => ({
    ...calls,
    ...summarizeDurations(calls.durations),
  }));
  const tableBody = el('tbody');
  const headings = COLUMNS.map(({ metric, label }) => {
    const button = renderButton(label, () => sortBy(metric));
    return el('th.figure', { 'data-key': metric }, button);
  });

  function sortBy(metric: Metric): void {
    for (const heading of headings) {
      heading.ariaSort = heading.dataset.key === metric ? 'descending' : null;
    }
    rows.sort((a, b) => b[metric] - a[metric]);
    const largest = rows[0]?.[metric] || 1;
    const tableRows = rows.slice(0, MAX_ROWS).map((row) => renderRow(row, row[metric] / largest));
    setContent(tableBody, tableRows);
  }

  sortBy('total');
  const tableHead = el('thead', el('tr', el('th', 'Task'), headings, el('td.share')));
  const taskCount = pluralize(rows.length, 'task');
  return el(
    'div.card',
    el('h2', 'Timings by task'),
    renderNote(EXPLANATION),
    el('div.table', el('table', tableHead, tableBody, renderTotals(rows))),
    rows.length > MAX_ROWS && renderNote(`The first ${MAX_ROWS} of ${taskCount}.`),
  );
}

/** A step that sends nothing, such as an assertion or a `sleep`, is not a call. */
function groupCallsByTask(tests: ReportTest[]): TaskCalls[] {
  const groups = new Map<string, TaskCalls>();

  function addCall(file: string, { task, duration }: StepResult, route: Route): void {
    const key = `${file}\n${task}`;
    const group = groups.get(key) ?? { task, file, durations: [], longest: -1, slowestCall: {} };
    groups.set(key, group);
    group.durations.push(duration);
    if (duration <= group.longest) return;
    group.longest = duration;
    group.slowestCall = route;
  }

  for (const test of tests) {
    for (const [index, { steps }] of test.runs.entries()) {
      const run = index + 1 < test.runs.length ? index + 1 : undefined;
      for (const step of steps) {
        if (step.request) addCall(test.location.file, step, { test: test.key, run, step: step.id });
      }
    }
  }
  return [...groups.values()];
}

function summarizeDurations(durations: number[]): Record<Metric, number> {
  const sorted = durations.toSorted((a, b) => a - b);
  return {
    longest: sorted.at(-1) ?? 0,
    calls: sorted.length,
    median: getQuantile(sorted, 0.5),
    p95: getQuantile(sorted, 0.95),
    total: sorted.reduce((sum, duration) => sum + duration, 0),
  };
}

function getQuantile(sorted: number[], fraction: number): number {
  return sorted[Math.ceil(fraction * sorted.length) - 1] ?? 0;
}

function renderRow(row: TimingRow, barFraction: number): HTMLElement {
  const link = el('a', { href: formatRoute(row.slowestCall) }, row.task);
  const bar = el('span', { style: { width: `${barFraction * 100}%` } });
  return el('tr', el('td', link, el('small', row.file)), renderFigures(row), el('td.share', bar));
}

function renderTotals(rows: TimingRow[]): HTMLElement {
  const totals = summarizeDurations(rows.flatMap((row) => row.durations));
  return el('tfoot', el('tr', el('td', 'All calls'), renderFigures(totals), el('td.share')));
}

function renderFigures(figures: Record<Metric, number>): HTMLElement[] {
  return COLUMNS.map(({ metric, format }) => el('td.figure', format(figures[metric])));
}
