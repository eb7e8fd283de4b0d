import type { Finding } from '../../checks/check.js';
import { NotRecordedError } from '../../language/evaluation/tracer.js';

/**
 * What one change does to the suite, weakest first. `used`: another request would be sent. `broken`:
 * a later step could not be carried out. `caught`: a check would fail.
 */
const OUTCOMES = ['missed', 'unknown', 'used', 'broken', 'caught'] as const;

export type Outcome = (typeof OUTCOMES)[number];

export function pickStronger(one: Outcome, other: Outcome): Outcome {
  return OUTCOMES.indexOf(other) > OUTCOMES.indexOf(one) ? other : one;
}

export const isFailure = (outcome: Outcome): boolean =>
  outcome === 'caught' || outcome === 'broken';

/** Told by the message, which is all that is left of an error once it is a finding. */
export function isUnknown({ message }: Pick<Finding, 'message'>): boolean {
  return message.includes(NotRecordedError.MESSAGE) || message.startsWith('an unexpected error');
}

export function judgeFindings(findings: readonly Finding[], failure: Outcome): Outcome {
  let outcome: Outcome = 'missed';
  for (const finding of findings) {
    if (finding.passed) continue;
    if (!isUnknown(finding)) return failure;
    outcome = 'unknown';
  }
  return outcome;
}
