import { mapField } from '../fields/field.js';
import { dynamic } from '../fields/templated.js';
import { wrongTypeError } from '../language/convert.js';
import type { Span } from '../language/source.js';
import { didYouMean } from '../language/suggest.js';
import { isNumber, type Value } from '../language/value.js';
import type { Response, StatusNames } from '../protocols/protocol.js';
import type { Check, Finding, Verify } from './check.js';
import { isAnyStatus, status } from './status.js';

/** No number is accepted: 200 or 404 would mean HTTP's, which such a response does not have. */
function toName(value: Value, names: StatusNames): string {
  const text = typeof value === 'string' ? value.trim().toUpperCase() : '';
  if (names.includes(text)) return text;
  const error = wrongTypeError(`the name of a status, such as ${names[0]}, or any`, value);
  const numbered = isNumber(value) ? names[Number(value)] : undefined;
  error.message += numbered ? `; write ${numbered}` : didYouMean(text, names);
  throw error;
}

function toNames(value: Value, names: StatusNames): string[] | 'any' {
  if (isAnyStatus(value)) return 'any';
  const items = Array.isArray(value) && value.length > 0 ? value : [value];
  return items.map((item) => toName(item, names));
}

function compare(expectedNames: string[], response: Response, span: Span, hint = ''): Finding {
  const found = response.statusName ?? 'none';
  if (expectedNames.includes(found)) return { passed: true, span, message: `status is ${found}` };
  const expected = expectedNames.join(' or ');
  const message = `expected status ${expected}, found ${found}${hint}`;
  return { passed: false, span, message, expected, found };
}

/** `expect.status` for a protocol whose statuses have names. */
export function createNamedStatusCheck(names: StatusNames): Check {
  const field = dynamic(status.schema, (value) => toNames(value, names));
  return mapField(field, (render, { span }): Verify => {
    return async ({ response }, scope) => {
      const expected = await render(scope);
      if (expected !== 'any') return [compare(expected, response, span)];
      const message = `any status is accepted, found ${response.statusName ?? 'none'}`;
      return [{ passed: true, acceptsAnything: true, span, message }];
    };
  });
}

/** The check that applies when `expect` names no status. */
export function defaultNamedStatus(names: StatusNames, span: Span, hasAssertions: boolean): Verify {
  const hint = hasAssertions ? '; to expect it, set "status"' : '';
  return ({ response }) => [compare([names[0]], response, span, hint)];
}
