import { and } from '../symbolic/conditions.js';
import { assume, NO_FACTS } from '../symbolic/facts.js';
import type { Condition, Path } from '../symbolic/values.js';

/** The entries of a path that `start` does not have, outermost first. */
export function entriesOf(path: Path | undefined, start?: Path): Path[] {
  const shared = new Set<Path>();
  for (let entry = start; entry; entry = entry.parent) shared.add(entry);
  const entries: Path[] = [];
  for (let entry = path; entry && !shared.has(entry); entry = entry.parent) entries.push(entry);
  return entries.reverse();
}

export const isBranch = ({ role }: Path): boolean => role === 'guard' || role === 'caught';

export function guardOf(path: Path | undefined, start?: Path): Condition {
  const entries = entriesOf(path, start).filter((each) => isBranch(each) || each.role === 'given');
  return and(...entries.map(({ condition }) => condition));
}

export function extendPath(
  parent: Path | undefined,
  role: Path['role'],
  condition: Condition,
): Path {
  return { parent, role, condition, facts: assume(parent?.facts ?? NO_FACTS, condition) };
}
