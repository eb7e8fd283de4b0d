import { placed } from '../../language/errors.js';
import type { Context } from '../loading.js';
import type { Entry, SuiteFile, Task } from '../model.js';
import type { Environment } from '../settings/environment.js';
import type { Want } from './flow.js';
import { isTested } from './names.js';

/** Registers the secrets that a file names, and refuses to start a test that is sure to miss a variable. */
export function checkVariables(
  file: SuiteFile,
  wantsOf: (task: Task) => readonly Want[],
  environment: Environment,
  context: Context,
): void {
  if (file.tests.length === 0) return;
  const roots = [file.setup, file.teardown, ...file.tests].filter((entry) => entry !== undefined);
  const certain = new Set<Entry>(roots.filter(({ task }) => !task.when));
  for (const { fixtures } of certain) for (const id of fixtures) certain.add(file.fixtures.get(id)!);
  const certainTasks = new Set([...certain].map(({ task }) => task));
  for (const task of new Set([...roots, ...file.fixtures.values()].map((entry) => entry.task))) {
    const wants = wantsOf(task);
    for (const want of wants) {
      const { name, field, fieldSpan } = want;
      if ((name !== 'env' && name !== 'secrets') || field === undefined || environment.find(name, field) !== undefined)
        continue;
      if (certainTasks.has(task) && !want.guarded && !isTested(want, wants))
        context.fail(placed(environment.notSet(field), fieldSpan!));
    }
  }
}
