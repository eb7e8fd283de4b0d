import {
  describeNewBlindSpots,
  formatPaths,
  groupNewBlindSpots,
  IDLE_ASSERTION,
  listUncheckedPaths,
  listWeakTasks,
} from '../reporters/blind-spots.js';
import { escapeLogLine } from '../reporters/plain-text.js';
import type { Location, Results } from '../results/model.js';

export interface BlindSpotNote {
  title: string;
  location?: Location;
  text: string;
}

/** With a baseline, old blind spots are left out unless they fail the gate. */
export function listBlindSpotNotes(results: Results): BlindSpotNote[] {
  const { blindSpots, comparison, gates, shard } = results;
  // Another shard may check what this one does not.
  if (!blindSpots || (shard?.count ?? 1) > 1) return [];
  const newGroups = groupNewBlindSpots(results);
  const tasksWithNew = new Set(newGroups.map(({ task }) => task));
  const hasFailedGate = gates.some(({ name, passed }) => name === 'blind-spots' && !passed);
  const weakTasks = comparison && !hasFailedGate ? [] : listWeakTasks(blindSpots);
  const notes = [
    ...newGroups.map((group) => ({
      title: `new blind spot in ${group.task.task}`,
      location: group.task.location,
      text: describeNewBlindSpots(group),
    })),
    ...(blindSpots.assertions ?? []).map((location) => ({
      title: 'assertion cannot fail',
      location,
      text: IDLE_ASSERTION,
    })),
    ...weakTasks
      .filter((task) => !tasksWithNew.has(task))
      .map((task) => ({
        title: `blind spot in ${task.task}`,
        location: task.location,
        text: `nothing checks ${formatPaths(listUncheckedPaths(task))}`,
      })),
  ];
  return notes.map((note) => ({ ...note, text: escapeLogLine(note.text) }));
}
