import { findCalls, type Step } from '../../suite/model.js';

const cache = new WeakMap<Step, readonly string[]>();

/** The names that a step may give a value: those of its calls, also inside called pipelines. */
export function listBoundNames(step: Step): readonly string[] {
  const cached = cache.get(step);
  if (cached) return cached;
  const names = new Set<string>();
  const bodies = new Set([step]);
  // The loop also visits the bodies that it adds.
  for (const body of bodies) {
    for (const { task, alias } of findCalls(body)) {
      names.add(task.id).add(alias ?? task.id);
      if (task.work.kind !== 'pipeline') continue;
      bodies.add(task.work.steps);
      if (task.work.finally) bodies.add(task.work.finally);
    }
  }
  const list = [...names];
  cache.set(step, list);
  return list;
}
