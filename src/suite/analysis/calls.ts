import { callsIn, type CallStep, type Step, type Task } from '../model.js';

/** The steps of a pipeline, then those of its `finally`. A request has none. */
export const stepsOf = ({ work }: Task): Step[] =>
  work.kind !== 'pipeline' ? [] : work.finally ? [work.steps, work.finally] : [work.steps];

export const callsOf = (task: Task): CallStep[] => stepsOf(task).flatMap(callsIn);

/** These tasks and all that they call, at any depth. */
export function withCallees(tasks: Iterable<Task>): Set<Task> {
  const reached = new Set(tasks);
  for (const task of reached) for (const call of callsOf(task)) reached.add(call.task);
  return reached;
}
