import type { Results, TaskFields } from '../../results/model.js';
import {
  describeBlindSpots,
  describeNewBlindSpots,
  formatPaths,
  listDistinctNewBlindSpots,
  listUncheckedPaths,
  listWeakTasks,
} from '../blind-spots.js';
import { escapeLogLine } from '../plain-text.js';
import { formatList } from './list.js';

export function formatBlindSpots(results: Results): string[] {
  const { blindSpots } = results;
  if (!blindSpots) return [];
  const { tasks, assertions = [] } = blindSpots;
  const idleLines = assertions.map(
    ({ file, line, text, mark }) => `cannot fail: ${file}:${line}: ${text.slice(...mark)}`,
  );
  return [
    `Blind spots: ${escapeLogLine(describeBlindSpots(blindSpots))}`,
    ...formatList(listDistinctNewBlindSpots(results).map((group) => describeNewBlindSpots(group))),
    ...formatList(listWeakTasks(blindSpots).map(describeUnchecked)),
    ...formatList(tasks.flatMap(describePartlyChecked)),
    ...formatList(idleLines),
    '',
  ];
}

function formatTask({ task, file, location }: TaskFields): string {
  return `${task} (${location ? `${file}:${location.line}` : file})`;
}

function describeUnchecked(task: TaskFields): string {
  return `unchecked in ${formatTask(task)}: ${formatPaths(listUncheckedPaths(task))}`;
}

function describePartlyChecked(task: TaskFields): string[] {
  const fields = task.fields.filter(({ level, someItems }) => someItems && level !== 'used');
  if (fields.length === 0) return [];
  return [`only some items in ${formatTask(task)}: ${formatPaths(fields.map(({ path }) => path))}`];
}
