import type { Expression } from '../../language/syntax/tree.js';
import type { CallTrials } from '../call-trials.js';
import type { Trial } from '../replay/trial.js';

const MAX_CALLS_PER_ASSERTION = 10;

/** What the trials so far have shown of each assertion. */
export class AssertionLog {
  /** Those that some change made fail. */
  readonly sound = new Set<Expression>();
  private readonly callsByAssertion = new Map<Expression, Set<CallTrials>>();

  note(trial: Trial, trials?: CallTrials): void {
    for (const [assertion, hasFailed] of trial.assertions) {
      if (hasFailed) {
        this.sound.add(assertion);
        this.callsByAssertion.delete(assertion);
      }
      if (!trials || trial.probe || this.sound.has(assertion)) continue;
      const calls = this.callsByAssertion.get(assertion) ?? new Set();
      this.callsByAssertion.set(assertion, calls.add(trials));
    }
  }

  /** The calls whose responses may reach it. Undefined if there are too many to try. */
  listCalls(assertion: Expression): CallTrials[] | undefined {
    const calls = [...(this.callsByAssertion.get(assertion) ?? [])];
    const tasks = new Set(calls.map(({ call }) => call.task));
    if (tasks.size > MAX_CALLS_PER_ASSERTION) return undefined;
    // One call of each task first, so that a fan-out does not crowd out the others.
    const firsts = calls.filter(({ call }) => tasks.delete(call.task));
    return [...new Set([...firsts, ...calls])].slice(0, MAX_CALLS_PER_ASSERTION);
  }
}
