import { getEntryId } from '../included-files.js';
import type { HiddenTest, SuiteFile, Task } from '../model.js';
import type { TaskDraft } from '../tasks/draft.js';
import { collectCallees } from './call-graph.js';
import { looksLikeTest } from './find-tests.js';
import { hasAssertions } from './idle-tests.js';

/**
 * The tasks that have checks of their own and would be tests, were they not imported or called by
 * set-up or clean-up. Only the run can tell whether those calls are reached.
 */
export function findHiddenTests(drafts: readonly TaskDraft[], file: SuiteFile): HiddenTest[] {
  const testTasks = new Set(file.tests.map(({ task }) => task));
  const hidden = drafts
    .filter((draft) => !testTasks.has(draft.task) && looksLikeTest(draft))
    .filter(({ task, hasOwnExpect }) => hasOwnExpect || hasAssertions(task));
  if (hidden.length === 0) return [];

  const entryIds = listEntryIds(file);
  const reach = [...entryIds].map(([task, ids]) => ({ callees: collectCallees([task]), ids }));
  return hidden.flatMap(({ task, isImported }) => {
    const callerIds = reach.filter(({ callees }) => callees.has(task)).flatMap(({ ids }) => ids);
    return callerIds.length > 0 ? [{ task, isImported, callerIds }] : [];
  });
}

/** For each task that runs on its own, the ids of the results on which its branches depend. */
function listEntryIds(file: SuiteFile): Map<Task, string[]> {
  const { setup, teardown, tests, fixtures } = file;
  const entryIds = new Map<Task, string[]>();
  for (const { task, id } of tests) {
    const ids = entryIds.get(task) ?? [];
    ids.push(id);
    entryIds.set(task, ids);
  }
  for (const entry of [setup, teardown, ...fixtures.values()]) {
    if (entry) entryIds.set(entry.task, [getEntryId(entry.task, file)]);
  }
  if (teardown) {
    // It may ask which of the tests ran.
    const ownIds = entryIds.get(teardown.task) ?? [];
    entryIds.set(teardown.task, [...ownIds, ...tests.map(({ id }) => id)]);
  }
  return entryIds;
}
