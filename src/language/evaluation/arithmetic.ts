import { asNumber } from '../convert.js';
import { UserError } from '../errors.js';
import { narrowInteger, type Value } from '../value.js';

type Numeric = number | bigint;
type Operation = (left: Value, right: Value) => Numeric;

const isExact = (number: Numeric): boolean => typeof number === 'bigint' || Number.isSafeInteger(number);

/** Integers stay exact at any size, unless `onIntegers` has no whole result for them. */
function arithmetic(
  onFloats: (a: number, b: number) => number,
  onIntegers: (a: bigint, b: bigint) => bigint | undefined,
): Operation {
  return (left, right) => {
    const [a, b] = [asNumber(left), asNumber(right)];
    const exact = isExact(a) && isExact(b) ? onIntegers(BigInt(a), BigInt(b)) : undefined;
    if (exact !== undefined) return narrowInteger(exact);
    const rough = onFloats(Number(a), Number(b));
    if (!Number.isFinite(rough)) throw new UserError('evaluation', 'the result is too large');
    return rough;
  };
}

function dividing(operation: Operation): Operation {
  return (left, right) => {
    if (right === 0) throw new UserError('evaluation', 'division by zero');
    return operation(left, right);
  };
}

export const add = arithmetic(
  (a, b) => a + b,
  (a, b) => a + b,
);
export const subtract = arithmetic(
  (a, b) => a - b,
  (a, b) => a - b,
);
export const multiply = arithmetic(
  (a, b) => a * b,
  (a, b) => a * b,
);
export const divide = dividing(
  arithmetic(
    (a, b) => a / b,
    (a, b) => (a % b === 0n ? a / b : undefined),
  ),
);
export const remainder = dividing(
  arithmetic(
    (a, b) => a % b,
    (a, b) => a % b,
  ),
);
