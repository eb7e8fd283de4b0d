import type { Expression } from '../../../language/syntax/tree.js';
import { removeParentheses, tryParseExpression } from '../templates.js';

/**
 * Drops from the start of a guard what the task checks anyway: whenever that is false, the task has
 * failed already. Undefined when nothing is left.
 */
export function removeImplied(guard: string, checked: readonly string[]): string | undefined {
  if (checked.includes(guard)) return undefined;
  const start = checked.find((test) => guard.startsWith(`${test} and `) && !test.includes(' or '));
  if (start === undefined || !isConjunction(tryParseExpression(guard))) return guard;
  return removeParentheses(guard.slice(`${start} and `.length));
}

const isConjunction = (node: Expression | undefined): boolean =>
  node?.kind === 'binary' && node.operator === 'and';
