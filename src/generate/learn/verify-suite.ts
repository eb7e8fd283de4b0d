import type { NamedCheck } from '../../checks/expectation.js';
import type { Scope } from '../../language/evaluation/scope.js';
import { groupBy } from '../../results/grouping.js';
import type { Problem } from '../../results/model.js';
import { toTaskKey, type Candidate, type LoadedSuites } from './model.js';
import { getChecks, listTaskUses } from './select-tasks.js';

/**
 * Whether the edited project has no new error or warning, every task has the checks that it had,
 * and each new schema accepts the responses that it was inferred from.
 */
export async function isEditSound(
  before: LoadedSuites,
  after: LoadedSuites,
  edited: readonly Candidate[],
): Promise<boolean> {
  if (after.suites.length < before.suites.length) return false;
  if (hasMoreProblems(before.problems, after.problems)) return false;

  const editedKeys = new Set(edited.map(({ task }) => toTaskKey(task)));
  const usesAfter = listTaskUses(after.suites);
  for (const [key, uses] of listTaskUses(before.suites)) {
    const isOld = ({ kind }: NamedCheck): boolean => kind !== 'schema' || !editedKeys.has(key);
    const oldChecks = uses.map(({ task }) => getChecks(task).map(describeCheck));
    const newChecks = usesAfter
      .get(key)
      ?.map(({ task }) => getChecks(task).filter(isOld).map(describeCheck));
    if (JSON.stringify(oldChecks) !== JSON.stringify(newChecks)) return false;
  }
  for (const { task, exchanges } of edited) {
    const copy = usesAfter.get(toTaskKey(task))?.[0]?.task;
    const check = copy && getChecks(copy).find(({ kind }) => kind === 'schema');
    if (!check || !(await acceptsAll(check, exchanges))) return false;
  }
  return true;
}

const describeCheck = ({ kind, node }: NamedCheck): string => (node ? kind : `default ${kind}`);

/** By code, since a message may name a line that has moved. */
function hasMoreProblems(before: readonly Problem[], after: readonly Problem[]): boolean {
  const known = groupBy(before, ({ code }) => code);
  const found = groupBy(after, ({ code }) => code);
  return [...found].some(([code, { length }]) => length > (known.get(code)?.length ?? 0));
}

async function acceptsAll(
  { verify }: NamedCheck,
  exchanges: Candidate['exchanges'],
): Promise<boolean> {
  let hasWarned = false;
  const scope: Scope = {
    lookup: () => undefined,
    functions: new Map(),
    testUuid: () => '',
    warn: () => {
      hasWarned = true;
    },
  };
  for (const exchange of exchanges) {
    const findings = await verify(exchange, scope);
    if (hasWarned || findings.some(({ passed }) => !passed)) return false;
  }
  return true;
}
