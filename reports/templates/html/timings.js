import { button, el, fill, note } from './dom.js';
import { linkTo } from './route.js';
import { figure, plural, timeText } from './words.js';

const MAX_TIMING_ROWS = 500;
const COLUMNS = { calls: 'Calls', median: 'Median', p95: '95%', longest: 'Longest', total: 'Total' };

/** One row for each task of each file, over the last run of every test. */
function timingRows(tests) {
  const groups = new Map();
  for (const test of tests) {
    for (const step of test.runs.at(-1).steps) {
      const key = `${test.location.file}\n${step.task}`;
      if (!groups.has(key)) groups.set(key, { task: step.task, file: test.location.file, times: [], longest: -1 });
      const group = groups.get(key);
      group.times.push(step.duration);
      if (step.duration <= group.longest) continue;
      Object.assign(group, { longest: step.duration, slowest: { test: test.key, step: step.id } });
    }
  }
  return [...groups.values()].map(({ times, ...group }) => {
    times.sort((a, b) => a - b);
    const quantile = (share) => times[Math.ceil(share * times.length) - 1];
    const total = times.reduce((sum, time) => sum + time, 0);
    return { ...group, calls: times.length, median: quantile(0.5), p95: quantile(0.95), total };
  });
}

function timingRow(row, share) {
  const cells = Object.keys(COLUMNS).map((key) => el('td.figure', (key === 'calls' ? figure : timeText)(row[key])));
  const name = el('td', el('a', { href: linkTo(row.slowest) }, row.task), el('small', row.file));
  return el('tr', name, cells, el('td.share', el('span', { style: { width: `${share * 100}%` } })));
}

export function timingsView(tests) {
  const rows = timingRows(tests);
  const body = el('tbody');
  const headings = Object.entries(COLUMNS).map(([key, label]) => {
    return el(
      'th.figure',
      { 'data-key': key },
      button(label, () => sortBy(key)),
    );
  });

  function sortBy(key) {
    for (const heading of headings) heading.ariaSort = heading.dataset.key === key ? 'descending' : null;
    const shown = rows.sort((a, b) => b[key] - a[key]).slice(0, MAX_TIMING_ROWS);
    const drawn = shown.map((row) => timingRow(row, row[key] / (shown[0][key] || 1)));
    fill(body, drawn);
  }

  sortBy('total');
  return el(
    'div.card',
    el('h2', 'Timings by step'),
    note('Each time is the exchange alone, without the wait for a free slot. A step links to its slowest call.'),
    el('div.table', el('table', el('thead', el('tr', el('th', 'Step'), headings, el('td.share'))), body)),
    rows.length > MAX_TIMING_ROWS && note(`The first ${MAX_TIMING_ROWS} of ${plural(rows.length, 'step')}.`),
  );
}
