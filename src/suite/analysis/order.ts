import type { Span } from '../../language/source.js';

export interface Dependency<T> {
  on: T;
  span: Span;
}

/** How much of each end of a long cycle is shown. */
const SHOWN = 10;

/**
 * `roots` and all that they depend on, each after its dependencies and otherwise in the order given. Without
 * recursion, since a chain may be 10,000 long. A cycle is given as `a → b → a`.
 */
export function inOrder<T>(
  roots: readonly T[],
  dependenciesOf: (item: T) => readonly Dependency<T>[],
  nameOf: (item: T) => string,
  onCycle: (cycle: string, span: Span) => void,
): T[] {
  const done = new Set<T>();
  const path: { item: T; left: Dependency<T>[] }[] = [];
  const placeInPath = new Map<T, number>();
  const enter = (item: T): void => {
    placeInPath.set(item, path.length);
    path.push({ item, left: dependenciesOf(item).toReversed() });
  };
  const names = (start: number, end?: number): string[] => path.slice(start, end).map(({ item }) => nameOf(item));
  const cycleFrom = (start: number): string[] =>
    path.length - start > 2 * SHOWN ? [...names(start, start + SHOWN), '…', ...names(-SHOWN)] : names(start);
  for (const root of roots) {
    if (!done.has(root)) enter(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const next = top.left.pop();
      if (!next) done.add(path.pop()!.item);
      else if (done.has(next.on)) continue;
      else if (!placeInPath.has(next.on)) enter(next.on);
      else onCycle([...cycleFrom(placeInPath.get(next.on)!), nameOf(next.on)].join(' → '), next.span);
    }
  }
  return [...done];
}
