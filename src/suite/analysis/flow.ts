import { LIMITS } from '../../language/limits.js';
import type { Span } from '../../language/source.js';
import type { Context } from '../loading.js';
import { partsOf, type Step, type Task } from '../model.js';
import type { Draft } from '../tasks/draft.js';
import type { Names } from './names.js';
import type { NameRead } from './reads.js';
import type { StepReads } from './steps.js';

/** A read that a task cannot satisfy itself. `isNeed` marks one that comes from `needs`. */
export type Want = NameRead & { isNeed?: boolean };

export interface Flow {
  /** One for each name and field. */
  wants: Want[];
  /** The results that its caller can read afterwards. */
  provides: ReadonlySet<string>;
  height: number;
}

const NOTHING: Flow = { wants: [], provides: new Set(), height: 0 };

/** Follows each task through the tasks that it calls, to learn what it reads without having called it. */
export class FlowAnalysis {
  private readonly flows = new Map<Task, Flow>();
  private readonly calling: Task[] = [];

  constructor(
    private readonly drafts: ReadonlyMap<Task, Draft>,
    private readonly stepReads: StepReads,
    private readonly names: Names,
    private readonly context: Context,
  ) {}

  of(task: Task, calledAt: Span = task.span): Flow {
    let flow = this.flows.get(task);
    if (this.calling.includes(task)) {
      const cycle = [...this.calling.slice(this.calling.indexOf(task)), task].map(({ id }) => id).join(' → ');
      this.context.report('cycle', `a pipeline cannot call itself: ${cycle}`, calledAt);
      return NOTHING;
    }
    if (this.calling.length + (flow?.height ?? 0) > LIMITS.expressionDepth) {
      this.context.report('limit', `pipelines may call each other at most ${LIMITS.expressionDepth} deep`, calledAt);
      return NOTHING;
    }
    if (!flow) {
      this.calling.push(task);
      this.flows.set(task, (flow = this.follow(this.drafts.get(task)!)));
      this.calling.pop();
    }
    return flow;
  }

  private follow({ task, needs, reads, laterReads }: Draft): Flow {
    const { work } = task;
    const steps = work.kind === 'pipeline' ? [work.steps, ...(work.finally ? [work.finally] : [])] : [];
    const readsIn = (step: Step): NameRead[] => [
      ...(this.stepReads.get(step) ?? []),
      ...partsOf(step).flatMap(readsIn),
    ];
    const tests = [...reads, ...laterReads, ...steps.flatMap(readsIn)].filter(({ tested }) => tested);
    const wants = new Map<string, Want>();
    const called = new Set<string>();
    /** `called` in order, so that a parallel branch can take back what it added. */
    const added: string[] = [];
    let height = 0;

    const want = (read: Want): void => {
      const { name, field = '' } = read;
      // A polling task may read its own last result, if it allows for there being none.
      if (called.has(name) || (name === task.id && read.guarded)) return;
      if (name === 'pipeline_context' && work.kind === 'pipeline' && Object.keys(work.context).length > 0) {
        if (field === '' || Object.hasOwn(work.context, field)) return;
      }
      wants.set(
        JSON.stringify([name, field, read.guarded, read.tested, read.isNeed, name === 'case' && read.span.start]),
        read,
      );
    };
    const read = (own: readonly NameRead[]): void => this.names.outward(task, own, tests).forEach(want);
    const provide = (name: string | undefined): void => {
      if (name !== undefined && !called.has(name)) added.push(name);
      if (name !== undefined) called.add(name);
    };
    const walk = (step: Step): void => {
      read(this.stepReads.get(step) ?? []);
      if (step.kind === 'call') {
        const callee = this.of(step.task, step.span);
        height = Math.max(height, callee.height + 1);
        callee.wants.forEach(want);
        [...callee.provides, step.task.id, step.alias].forEach(provide);
      } else if (step.kind === 'parallel' || step.kind === 'choice') {
        const branches = partsOf(step).map((branch) => {
          const mark = added.length;
          walk(branch);
          const own = added.splice(mark);
          for (const name of own) called.delete(name);
          return own;
        });
        branches.flat().forEach(provide);
      } else partsOf(step).forEach(walk);
    };

    for (const { value: name, span } of needs)
      want({ name, span, guarded: false, tested: false, inTemplate: false, isNeed: true });
    read(reads);
    if (steps[0]) walk(steps[0]);
    read(laterReads);
    if (steps[1]) walk(steps[1]);
    return { wants: [...wants.values()], provides: called, height };
  }
}
