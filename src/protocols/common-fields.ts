import { withDescription, type Field } from '../fields/field.js';
import { duration } from '../fields/scalars.js';
import { dynamic, type Dynamic } from '../fields/templated.js';
import { asBoolean, toMilliseconds, wrongTypeError } from '../language/convert.js';
import { isDecimal } from '../language/numbers/decimal.js';
import type { Value } from '../language/value.js';

export const DEFAULT_TIMEOUT_MS = 30_000;

function toTimeout(value: Value): number {
  const milliseconds = toMilliseconds(value);
  if (milliseconds === 0) throw wrongTypeError('a timeout above 0', value);
  return milliseconds;
}

export const timeoutField: Field<Dynamic<number>> = withDescription(
  'How long the whole exchange may take. Default: 30s.',
  dynamic(duration.schema, toTimeout),
);

function toEventCount(value: Value): number {
  const count = typeof value === 'string' || isDecimal(value) ? Number(value) : value;
  if (typeof count !== 'number' || !Number.isInteger(count) || count < 1) {
    throw wrongTypeError('a whole number of at least 1', value);
  }
  return count;
}

export const eventCountField: Field<Dynamic<number>> = dynamic(
  { type: 'integer', minimum: 1 },
  toEventCount,
);

export const booleanField: Field<Dynamic<boolean>> = dynamic({ type: 'boolean' }, asBoolean);

/**
 * For use while a task runs. A required key is absent only after a load error, and such a task
 * never runs.
 */
export function getRequired<Values, Key extends keyof Values & string>(
  values: Values,
  key: Key,
): NonNullable<Values[Key]> {
  const value = values[key];
  if (value === undefined || value === null) throw new Error(`a task ran without "${key}"`);
  return value;
}
