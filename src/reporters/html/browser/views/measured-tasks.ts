import type { FieldCheck, TaskFields } from '../../../../results/model.js';
import type { FindMeasuredTask } from '../blind-spots.js';
import { renderNote } from '../components.js';
import { el, setContent, type Content } from '../dom.js';
import { formatNumber } from '../format.js';
import type { ReportTest } from '../model.js';
import { formatRoute } from '../router.js';
import { groupByLevel, renderLegend, renderLevel } from './levels.js';
import { renderPagedList } from './paged-list.js';

const STATUS_NOTES = {
  exact: 'The status is checked exactly.',
  class: 'The status is checked only for success or error.',
  unchecked: 'The status is not checked.',
};

/** The tasks that `--blind-spots` measured. Each opens to show its fields. */
export function renderMeasuredTasks(
  tasks: TaskFields[],
  tests: ReportTest[],
  findTask: FindMeasuredTask,
): Content {
  const links = findResponseLinks(tests, findTask);
  return [
    renderLegend(tasks.flatMap((task) => task.fields)),
    renderPagedList(el('ol.measured'), tasks, (task) => renderTask(task, links.get(task))),
  ];
}

/** For each task, the first of its responses that the results hold. */
function findResponseLinks(
  tests: ReportTest[],
  findTask: FindMeasuredTask,
): Map<TaskFields, string> {
  const links = new Map<TaskFields, string>();
  for (const test of tests) {
    for (const step of test.lastRun.steps) {
      const task = findTask(step, test.location.file);
      if (task && !links.has(task)) links.set(task, formatRoute({ test: test.key, step: step.id }));
    }
  }
  return links;
}

function renderTask(task: TaskFields, responseLink: string | undefined): HTMLElement {
  const body = el('div.fields');
  const details = el('details', renderSummary(task), body);
  const fill = (): void => setContent(body, renderFields(task, responseLink));
  details.addEventListener('toggle', fill, { once: true });
  return el('li', details);
}

function renderSummary({ task, file, location, endpoint, fields }: TaskFields): HTMLElement {
  const place = location ? `${file}:${location.line}` : file;
  const checked = fields.filter(({ level }) => level !== 'unchecked' && level !== 'unknown');
  const count = `${formatNumber(checked.length)} of ${formatNumber(fields.length)} checked`;
  const shares = groupByLevel(fields).map(([level, { length }]) => {
    const style = { flexGrow: String(length) };
    return el(`span.level-${level}`, { style, title: `${level}: ${formatNumber(length)}` });
  });
  return el(
    'summary',
    el('span.task', el('b', task), ' ', endpoint && el('code', endpoint), el('small', place)),
    el('span.level-bar', { 'aria-hidden': 'true' }, shares.reverse()),
    el('span.figure', fields.length > 0 ? count : 'no fields'),
  );
}

function renderFields({ fields, status }: TaskFields, responseLink: string | undefined): Content {
  const weakestFirst = groupByLevel(fields).flatMap(([, group]) => group);
  const link = responseLink && el('a', { href: responseLink }, 'Show a response');
  return [
    renderPagedList(el('ul'), weakestFirst, renderField),
    renderNote(status && `${STATUS_NOTES[status]} `, link),
  ];
}

function renderField(field: FieldCheck): HTMLElement {
  return el('li', renderLevel(field), el('code', field.path));
}
