import { getDoubts, MissingDataError, type Doubt } from '../doubts/doubt.js';
import { isMissing } from '../errors.js';
import { truncate } from '../preview.js';
import { print } from '../syntax/printer.js';
import type { Expression, NodeOf } from '../syntax/tree.js';
import { XPathMatches, type Value } from '../value.js';
import { isCollected, markCollected } from './collected.js';
import type { Evaluator } from './evaluator.js';

const MAX_SHOWN_LENGTH = 80;

/** `x is defined` and `x is not defined`. */
export async function evaluateDefined(
  { operand, negated }: NodeOf<'defined'>,
  evaluator: Evaluator,
): Promise<boolean> {
  const { evaluation } = evaluator;
  const start = evaluation.doubts.length;
  let value: Value;
  try {
    value = await evaluator.evaluateForEmptiness(operand, false);
  } catch (error) {
    if (!isMissing(error)) throw error;
    evaluation.addDoubt(findDoubt(error) ?? doubtMissingParent(error));
    return negated;
  }
  if (isEmptyXPath(value)) return negated;

  const isQuery = operand.kind === 'call' || getDoubts(value).length > 0;
  if (isQuery && isCollected(value) && value.length === 0) {
    evaluation.dropDoubts(start, evaluation.doubts.length);
    evaluation.addDoubt(doubtDefinedQuery(operand));
  }
  return !negated;
}

/** `default(subject, fallback)`, which is also how to say that a query may find nothing. */
export async function evaluateDefault(
  subject: Expression,
  fallback: Expression,
  evaluator: Evaluator,
): Promise<Value> {
  const { evaluation } = evaluator;
  const start = evaluation.doubts.length;
  let value: Value;
  try {
    value = await evaluator.evaluate(subject);
  } catch (error) {
    if (!isMissing(error)) throw error;
    evaluation.addDoubt(findDoubt(error));
    return evaluator.evaluate(fallback);
  }

  const own = getDoubts(value).filter(({ code }) => code === 'nothing-checked');
  evaluation.dropDoubts(start, evaluation.doubts.length, (doubt) => own.includes(doubt));
  if (isEmptyXPath(value)) return evaluator.evaluate(fallback);
  // A copy, since the list itself would bring its doubts back.
  return own.length > 0 && Array.isArray(value) ? markCollected([...value]) : value;
}

const isEmptyXPath = (value: Value): boolean => value instanceof XPathMatches && value.length === 0;

function findDoubt(error: unknown): Doubt | undefined {
  return error instanceof MissingDataError ? error.findDoubt() : undefined;
}

/** `body.user.ssn is not defined` would still pass after `user` is renamed. */
function doubtMissingParent(error: unknown): Doubt | undefined {
  if (!(error instanceof MissingDataError) || !error.isParent) return undefined;
  const hint =
    'if that part may be absent, test it first, as in "a is not defined or a.b is not defined"';
  const describe = (): string => `nothing was looked at, as ${error.message}; ${hint}`;
  return { code: 'nothing-checked', describe, onlyInAssertions: true };
}

function doubtDefinedQuery(query: Expression): Doubt {
  const describe = (): string =>
    `${truncate(print(query), MAX_SHOWN_LENGTH)} matches nothing, and an empty list is defined; ` +
    'to ask for a match write len(…) > 0, and for none, len(…) == 0';
  return { code: 'nothing-checked', describe };
}
