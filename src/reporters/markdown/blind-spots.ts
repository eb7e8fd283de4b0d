import type { Results } from '../../results/model.js';
import { describeNewBlindSpots, listDistinctNewBlindSpots, listWeakTasks } from '../blind-spots.js';
import { formatPaths, listUncheckedPaths } from '../blind-spots.js';
import { createList, type CollapsibleList } from './collapsible-list.js';
import { formatInlineCode } from './escape.js';
import { formatLocationLink, type GetLocationUrl } from './location-link.js';

export function buildBlindSpotLists(results: Results, getUrl: GetLocationUrl): CollapsibleList[] {
  const { blindSpots, gates } = results;
  if (!blindSpots) return [];
  const newSpots = createList(
    'new blind spot',
    listDistinctNewBlindSpots(results),
    (group) => describeNewBlindSpots(group, formatInlineCode),
    { expanded: true },
  );
  // The rest explains a failed gate, and would only lengthen any other comment.
  if (!gates.some(({ name, passed }) => name === 'blind-spots' && !passed)) return [newSpots];
  const weakTasks = createList(
    'task with unchecked fields',
    listWeakTasks(blindSpots),
    (task) => {
      const place = task.location ? ` at ${formatLocationLink(task.location, getUrl)}` : '';
      const paths = formatPaths(listUncheckedPaths(task), formatInlineCode);
      return `${formatInlineCode(task.task)}${place}: ${paths}`;
    },
    { plural: 'tasks with unchecked fields' },
  );
  return [newSpots, weakTasks];
}
