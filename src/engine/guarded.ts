import { failedBy } from '../checks/check.js';
import { messageOf, UserError } from '../language/errors.js';
import type { Span } from '../language/source.js';
import type { Lane } from './lane.js';
import { record } from './record.js';
import { Unavailable } from './test-state.js';

/** Runs `work`, and makes a failed step of any fault in evaluating it. A fixture that is unavailable skips the test. */
export async function guarded(
  { task, label, span }: { task: string; label: string; span: Span },
  lane: Lane,
  work: () => Promise<boolean>,
): Promise<boolean> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Unavailable && !lane.isCleanup) {
      lane.test.skipReason ??= error.message;
      return false;
    }
    // Even a fault of ours must cost only this step, and not the results of the run.
    const cause = error instanceof Unavailable ? '' : 'an unexpected error: ';
    const finding = failedBy(
      error instanceof UserError ? error : new UserError('internal', cause + messageOf(error)),
      span,
    );
    return record(
      { task, label, start: lane.test.run.now(), duration: 0, findings: [{ kind: 'request', ...finding }] },
      lane,
    );
  }
}
