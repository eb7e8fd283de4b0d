import { childrenOf, type Expression } from '../../language/syntax/tree.js';
import { deepEqual } from '../../language/value.js';
import type { Field } from '../changes/field-tree.js';
import type { AssertionLog } from './assertion-log.js';
import { OperandProbe } from './operand-probe.js';
import { generateChanges, listCandidates } from './targeted-changes.js';

/** An assertion that needs more is given the benefit of the doubt. */
const MAX_TRIALS = 400;
const MAX_TRIED_BYTES = 20e6;

/** The parts of a response that are never changed. */
const UNCHANGED_FIELDS = ['headers', 'trailers', 'cookies', 'duration', 'url', 'redirects'];
const UNCHANGED_READERS = ['output_headers', 'xpath', 'css'];

/** Whether it is constant, or reads a JSON body or a status and holds whatever they are. */
export async function isIdle(assertion: Expression, log: AssertionLog): Promise<boolean> {
  if (log.sound.has(assertion) || contains(assertion, readsUnchangedPart)) return false;
  if (!contains(assertion, ({ kind }) => kind === 'name' || kind === 'item' || kind === 'call')) {
    return true;
  }
  let trialCount = 0;
  let triedBytes = 0;
  let hasSeenChange = false;
  for (const trials of log.listCalls(assertion) ?? []) {
    const control = new OperandProbe(assertion);
    const ownFields = new Set<Field>();
    const tracker = await trials.trackReads(control, (field) => {
      if (control.isChecking) ownFields.add(field);
    });
    if (log.sound.has(assertion)) return false;
    const candidates = listCandidates(assertion, control.operands);
    for (const response of generateChanges(trials, tracker, ownFields, candidates)) {
      triedBytes += response.body.size;
      if (++trialCount > MAX_TRIALS || triedBytes > MAX_TRIED_BYTES) return false;
      const probe = new OperandProbe(assertion);
      if ((await trials.replay(response, probe)).outcome === 'caught') return false;
      hasSeenChange ||= probe.operands.length > 0 && !deepEqual(probe.operands, control.operands);
    }
  }
  return hasSeenChange;
}

function contains(node: Expression, isMatch: (node: Expression) => boolean): boolean {
  return isMatch(node) || childrenOf(node).some((child) => contains(child, isMatch));
}

function readsUnchangedPart(node: Expression): boolean {
  if (node.kind === 'call') return UNCHANGED_READERS.includes(node.name);
  if (node.kind === 'name') return UNCHANGED_FIELDS.includes(node.name);
  const isStepField = node.kind === 'member' && node.object.kind === 'name';
  return isStepField && UNCHANGED_FIELDS.includes(node.name);
}
