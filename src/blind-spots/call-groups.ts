// Changes to many calls at once, for those of a large fan-out or table that are not tried one by one.
import type { Response } from '../protocols/protocol.js';
import { withBody } from './changes/changed-response.js';
import { applyEdit, listConfirmingEdits, toOneNewValue, type Edit } from './changes/edits.js';
import type { Field } from './changes/field-tree.js';
import { ReadTracker } from './changes/read-tracker.js';
import { getBody, type RecordedCall } from './recording/model.js';
import { isFailure } from './replay/outcome.js';
import { Trial } from './replay/trial.js';

type RunTrial = (trial: Trial) => Promise<void>;

/** What is read of each call. */
export async function trackGroupReads(
  calls: readonly RecordedCall[],
  root: Field,
  runTrial: RunTrial,
): Promise<Map<RecordedCall, ReadTracker>> {
  const trackers = new Map<RecordedCall, ReadTracker>();
  const responses = new Map<RecordedCall, Response>();
  for (const call of calls) {
    const tracker = new ReadTracker(getBody(call), root);
    trackers.set(call, tracker);
    responses.set(call, tracker.wrap(call.exchange.response));
  }
  await runTrial(new Trial(responses));
  return trackers;
}

/** Finds a check of the value in any one of the calls, such as a search of their results. */
export async function isValueCheckedInGroup(
  calls: readonly RecordedCall[],
  field: Field,
  runTrial: RunTrial,
): Promise<boolean> {
  const values = calls.flatMap((call) => field.listValues(getBody(call)));
  const toNewScalar = toOneNewValue(values);
  const toNewValue: Edit = (value) =>
    Array.isArray(value) && value.length > 0 ? [] : toNewScalar(value);
  for (const edit of [toNewValue, ...listConfirmingEdits(values)]) {
    if (!(await isCaughtInGroup(calls, field, edit, runTrial))) return false;
  }
  return true;
}

async function isCaughtInGroup(
  calls: readonly RecordedCall[],
  field: Field,
  edit: Edit,
  runTrial: RunTrial,
): Promise<boolean> {
  const responses = new Map<RecordedCall, Response>();
  for (const call of calls) {
    const body = getBody(call);
    const changed = applyEdit(body, field.listPositions(body), edit);
    if (changed !== undefined) responses.set(call, withBody(call.exchange.response, changed));
  }
  const trial = new Trial(responses);
  await runTrial(trial);
  return isFailure(trial.outcome);
}
