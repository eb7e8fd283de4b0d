import type { StepResult } from '../../../results/model.js';
import type { ReportRun } from './model.js';

/** The step that a run opens on: its first failure, the attempt that ended its polling, or its first. */
export function chooseFirstStep({ steps, failures }: ReportRun): StepResult | undefined {
  if (failures[0]) return failures[0].step;
  const lastRetried = steps.findLast((step) => step.status === 'retried');
  if (!lastRetried) return steps[0];
  const later = steps.slice(steps.indexOf(lastRetried) + 1);
  // The arguments of a retried pipeline's step may differ from one attempt to the next.
  return (
    later.find((step) => step.label === lastRetried.label) ??
    later.find((step) => step.task === lastRetried.task) ??
    later[0] ??
    lastRetried
  );
}
