import { countFields } from '../../results/blind-spots/score.js';
import type { BlindSpots, Results, TaskFields } from '../../results/model.js';
import {
  describeBlindSpots,
  describeNewBlindSpots,
  listDistinctNewBlindSpots,
} from '../blind-spots.js';
import { escapeLogLine } from '../plain-text.js';
import { toScriptJson } from './data.js';
import { limitList } from './limited-list.js';
import { buildSourceView } from './source-view.js';

/** The view of blind-spots.hbs. The page's script lists the tasks. */
export function buildBlindSpotsView(blindSpots: BlindSpots, results: Results): object {
  const { score, minimum = 0, tasks, assertions = [] } = blindSpots;
  const { checked, total } = countFields(tasks);
  return {
    score,
    isBelowMinimum: score < minimum,
    blindCount: total - checked,
    summary: escapeLogLine(describeBlindSpots(blindSpots)),
    added: limitList(listDistinctNewBlindSpots(results), (group) => {
      return escapeLogLine(describeNewBlindSpots(group));
    }),
    assertions: limitList(assertions, buildSourceView),
    tasksJson: toScriptJson(JSON.stringify(sortWeakestFirst(tasks))),
  };
}

/** By the share of fields that are checked, then by the number that are not. */
function sortWeakestFirst(tasks: readonly TaskFields[]): TaskFields[] {
  const ranked = tasks.map((task) => {
    const { checked, total } = countFields([task]);
    // A task without fields has nothing to improve, so it goes last.
    return { task, share: total === 0 ? 2 : checked / total, missed: total - checked };
  });
  return ranked.sort((a, b) => a.share - b.share || b.missed - a.missed).map(({ task }) => task);
}
