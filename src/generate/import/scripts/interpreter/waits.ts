// Loops that only pass the time: `while (Date.now() < start + 500);`.
import type { DoWhileStatement, WhileStatement } from 'acorn';
import { calculate } from '../javascript/operators.js';
import { toNumber } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import { evaluate } from './expressions.js';
import type { Scope } from './scope.js';

export function executeWait({ test, body }: WhileStatement | DoWhileStatement, scope: Scope): void {
  const isEmpty =
    body.type === 'EmptyStatement' || (body.type === 'BlockStatement' && body.body.length === 0);
  if (isEmpty && test.type === 'BinaryExpression' && /^[<>]=?$/.test(test.operator)) {
    const left = toNumber(evaluate(test.left, scope));
    const right = toNumber(evaluate(test.right, scope));
    const remaining = test.operator.startsWith('<')
      ? calculate(right, '-', left)
      : calculate(left, '-', right);
    const times = remaining.kind === 'term' ? remaining.times : undefined;
    if (times?.present === -1 && times.earlier === 1 && times.offset > 0) {
      scope.script.emit({ kind: 'sleep', milliseconds: times.offset });
      return;
    }
  }
  unsupported('"while" is translated only where it waits for a fixed time');
}
