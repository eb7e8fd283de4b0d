import { literalText, type Expression } from '../../language/syntax/tree.js';
import { deepEqual, isNumber } from '../../language/value.js';
import type { Field } from '../changes/field-tree.js';
import type { AssertionLog } from './assertion-log.js';
import { contains, mayNeedTwoChanges } from './expression-kinds.js';
import { OperandProbe } from './operand-probe.js';
import { generateChanges, listCandidates, MAX_GROWN_LENGTH } from './targeted-changes.js';

/** An assertion that needs more is given the benefit of the doubt. */
const MAX_TRIALS = 400;
const MAX_TRIED_BYTES = 20e6;

/** The parts of a response that are never changed. */
const UNCHANGED_FIELDS = ['headers', 'trailers', 'cookies', 'duration', 'url', 'redirects'];
const UNCHANGED_READERS = ['output_headers', 'xpath', 'css'];
const PATH_PATTERN = /\b(?:match|search|test)\(|=~/;

/** Whether it is constant, or reads a JSON body or a status and holds whatever they are. */
export async function isIdle(assertion: Expression, log: AssertionLog): Promise<boolean> {
  if (log.sound.has(assertion) || contains(assertion, readsUnchangedPart)) return false;
  if (!contains(assertion, ({ kind }) => kind === 'name' || kind === 'item' || kind === 'call')) {
    return true;
  }
  if (mayNeedTwoChanges(assertion) || needsUntriedValue(assertion)) return false;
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
    const limits = contains(assertion, readsLength) ? candidates.filter(isNumber).map(Number) : [];
    if (contains(assertion, isLength) && limits.some((limit) => limit > MAX_GROWN_LENGTH)) {
      return false;
    }
    for (const response of generateChanges(trials, tracker, ownFields, { candidates, limits })) {
      triedBytes += response.body.size;
      if (++trialCount > MAX_TRIALS || triedBytes > MAX_TRIED_BYTES) return false;
      const probe = new OperandProbe(assertion);
      if ((await trials.replay(response, probe)).outcome === 'caught') return false;
      hasSeenChange ||= probe.operands.length > 0 && !deepEqual(probe.operands, control.operands);
    }
  }
  return hasSeenChange;
}

const isLength = (node: Expression): boolean =>
  node.kind === 'call' && (node.name === 'len' || node.name === 'length');

/** As `len(list) < 9` and `list[9] is not defined` do. */
const readsLength = (node: Expression): boolean =>
  node.kind === 'call' ||
  (node.kind === 'index' && !(node.index.kind === 'literal' && node.index.value === 0));

/** No change writes text for a pattern to find, or knows a limit such as `10 * 1024`. */
function needsUntriedValue(assertion: Expression): boolean {
  const isProduct = (node: Expression): boolean => node.kind === 'binary' && node.operator === '*';
  if (contains(assertion, isLength) && contains(assertion, isProduct)) return true;
  return contains(assertion, (node) => {
    if (node.kind === 'binary') return node.operator === 'matches';
    if (node.kind !== 'call') return false;
    const hasPattern = node.args.some((arg) => PATH_PATTERN.test(literalText(arg) ?? ''));
    return node.name === 'regex' || (node.name === 'jsonpath' && hasPattern);
  });
}

function readsUnchangedPart(node: Expression): boolean {
  if (node.kind === 'call') return UNCHANGED_READERS.includes(node.name);
  if (node.kind === 'name') return UNCHANGED_FIELDS.includes(node.name);
  const isStepField = node.kind === 'member' && node.object.kind === 'name';
  return isStepField && UNCHANGED_FIELDS.includes(node.name);
}
