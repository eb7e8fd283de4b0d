import type { Span } from '../../language/source.js';
import type { Task } from '../model.js';

export type Dependencies = (task: Task) => readonly { task: Task; span: Span }[];

/**
 * `roots` and all that they depend on, each after its dependencies and otherwise in the order given. Without
 * recursion, since a chain may be 10,000 long.
 */
export function inOrder(
  roots: readonly Task[],
  dependenciesOf: Dependencies,
  onCycle: (cycle: Task[], span: Span) => void,
): Task[] {
  const done = new Set<Task>();
  const open = new Set<Task>();
  const path: { task: Task; left: ReturnType<Dependencies>[number][] }[] = [];
  const enter = (task: Task): void => {
    open.add(task);
    path.push({ task, left: dependenciesOf(task).toReversed() });
  };
  for (const root of roots) {
    if (!done.has(root)) enter(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const next = top.left.pop();
      if (!next) {
        done.add(top.task);
        open.delete(path.pop()!.task);
      } else if (open.has(next.task)) {
        const tasks = path.map(({ task }) => task);
        onCycle([...tasks.slice(tasks.indexOf(next.task)), next.task], next.span);
      } else if (!done.has(next.task)) enter(next.task);
    }
  }
  return [...done];
}
