import type { StepResult } from '../../../results/model.js';
import type { ReportTest } from './model.js';

/** Milliseconds, rounded so that the three parts add up to `total` as they are shown. */
export interface TestTime {
  total: number;
  /** From the start of the last run's first step to the end of its last: the waterfall's axis. */
  steps: number;
  earlierRuns: number;
  /** For a fixture or a free slot, or for the checks of the last step. */
  waiting: number;
}

export function splitTestTime({ duration, runs, lastRun }: ReportTest): TestTime {
  const unit = getShownUnit(duration);
  const toUnits = (milliseconds: number): number => Math.round(milliseconds / unit);
  const earlierSpans = runs.slice(0, -1).map((run) => measureSpan(run.steps));
  const total = toUnits(duration);
  const steps = Math.min(total, toUnits(measureSpan(lastRun.steps)));
  const earlierRuns = Math.min(total - steps, toUnits(earlierSpans.reduce((a, b) => a + b, 0)));
  return {
    total: total * unit,
    steps: steps * unit,
    earlierRuns: earlierRuns * unit,
    waiting: (total - steps - earlierRuns) * unit,
  };
}

/** The last digit that `formatDuration` shows of this time. */
function getShownUnit(milliseconds: number): number {
  if (milliseconds >= 999.5) return 10;
  return milliseconds < 10 ? 0.1 : 1;
}

function measureSpan(steps: StepResult[]): number {
  const start = steps.reduce((min, step) => Math.min(min, step.start), Infinity);
  return steps.reduce((max, step) => Math.max(max, step.start + step.duration - start), 0);
}
