import type { Scope } from '../../language/evaluation/scope.js';
import type { Expression } from '../../language/syntax/tree.js';
import type { Response } from '../../protocols/protocol.js';
import type { Step } from '../../suite/model.js';
import type { Frame, RecordedCall } from '../recording/model.js';
import { pickStronger, type Outcome } from './outcome.js';

/** Makes a trial ask about one assertion, and pass over every other failure. */
export interface AssertionProbe {
  assertion: Expression;
  watch<Verdict>(scope: Scope, check: (scope: Scope) => Promise<Verdict>): Promise<Verdict>;
}

/** One replay of the suite, in which a call gets another response. Seldom, several do. */
export class Trial {
  outcome: Outcome = 'missed';
  /** The assertions that were checked again, and whether each failed. */
  readonly assertions = new Map<Expression, boolean>();
  /** Whether one of them has a `when`. */
  hasGuard = false;
  /** The steps that were run again because they read something new. */
  readonly readers = new Set<Step>();
  /** The frames of those calls and the ones around them, none of which can be skipped. */
  readonly enclosingFrames = new Set<Frame>();

  constructor(
    readonly responses: ReadonlyMap<RecordedCall, Response>,
    readonly probe?: AssertionProbe,
  ) {
    for (const call of responses.keys()) {
      for (let frame: Frame | undefined = call.frame; frame; frame = frame.parent) {
        this.enclosingFrames.add(frame);
      }
    }
  }

  get isOver(): boolean {
    return this.outcome === 'caught';
  }

  note(outcome: Outcome): void {
    this.outcome = pickStronger(this.outcome, outcome);
  }
}

/** What differs from the recording so far, in the replay of one entry. */
export class Differences {
  /** Step names that may have another value. */
  readonly changedNames = new Set<string>();
  /** Step names whose response came after another request, and so might have been any. */
  readonly unknownNames = new Set<string>();
  hasSentOther = false;
  hasFailed = false;
}
