import type { CheckLevel, StepResult, TaskFields } from '../../../results/model.js';

/** Weakest first. */
export const LEVEL_MEANINGS: Record<CheckLevel, string> = {
  unchecked: 'no change is noticed',
  unknown: 'a plugin reads it',
  used: 'only goes into a later request',
  presence: 'must be there',
  type: 'must keep its type',
  value: 'must keep its value',
};

export const LEVELS = Object.keys(LEVEL_MEANINGS) as CheckLevel[];

/** Finds the task of a step that was measured. `file` is that of the step's test. */
export type FindMeasuredTask = (step: StepResult, file: string) => TaskFields | undefined;

/** What ../blind-spots.ts wrote, weakest first. Empty for a run without `--blind-spots`. */
export function loadMeasuredTasks(): TaskFields[] {
  const json = document.getElementById('measured-tasks')?.textContent;
  return json ? (JSON.parse(json) as TaskFields[]) : [];
}

export function indexMeasuredTasks(tasks: TaskFields[]): FindMeasuredTask {
  const tasksByKey = new Map<string, TaskFields | undefined>();
  for (const task of tasks) {
    for (const file of [task.file, ...(task.calledFrom ?? [])]) {
      const key = `${file}::${task.task}`;
      // Tasks of two included files can share an id, and a step does not say which it ran.
      tasksByKey.set(key, tasksByKey.has(key) ? undefined : task);
    }
  }
  return (step, file) => {
    const isMeasured = step.status === 'passed' && step.response?.body?.kind === 'json';
    return isMeasured ? tasksByKey.get(`${file}::${step.task}`) : undefined;
  };
}
