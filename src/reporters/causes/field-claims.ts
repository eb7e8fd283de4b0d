import { childPath } from '../../language/preview.js';
import type { CheckResult, StepResult } from '../../results/model.js';
import { findField, getType, type BodyField } from './body-fields.js';
import { getOperationName, getResponseJson, getTarget, type Target } from './exchanges.js';
import type { Symptom } from './model.js';

/** What a failed check holds against a field of a response. */
export interface FieldClaim {
  target: Target;
  field: BodyField;
  /** `value` is a right type with a wrong value. With `unclear`, it may be either. */
  fault: 'missing' | 'unexpected' | 'type' | 'value' | 'unclear';
}

export type FindStep = (testId: string, stepId: number) => StepResult | undefined;

// Stored results have only the messages, of the checks that do not give `expected`.
const REQUIRED_BY_SCHEMA = /: must have the field "([^"\\]*)"/;
const MISSING = /: required field|, found no such field/;
const UNEXPECTED = /: must not be there|: unknown field|^expected no body/;
const JSON_TYPE = '(?:string|number|integer|boolean|null|array|object)';
const WRONG_TYPE = new RegExp(
  `: must be ${JSON_TYPE}(?: or ${JSON_TYPE})*,|: must be of .+ type|: null value not allowed`,
);

/** One for a check of a field, and one for each field that an assertion reads. */
export function listFieldClaims(symptom: Symptom, findStep: FindStep): FieldClaim[] {
  const { test, step, check } = symptom;
  const isExpression = check.kind === 'assert' || check.kind === 'request';
  if (!isExpression) return check.path ? listCheckedField(step, check, check.path) : [];

  const ownPaths = check.reads ?? (check.path ? [check.path] : []);
  const reads = step.request ? [{ request: step.request, step, paths: ownPaths }] : [];
  const sourceReads = (check.sources ?? []).map(
    ({ test: testId, step: id, method, url, paths }) => {
      const found = findStep(testId, id) ?? findStep(test.id, id);
      // Of a fixture that several shards ran, merged results have only one run.
      const source = found?.request?.url === url ? found : undefined;
      const request = source?.request ?? { method, url, headers: [] };
      return { request, step: source, paths: paths ?? [] };
    },
  );
  const claims = [...reads, ...sourceReads].flatMap((read) =>
    read.paths.map((path) => {
      const field = findField(getResponseJson(read.step), path);
      return { target: getOperationTarget(read.request), field };
    }),
  );
  // With one operand, what was expected of it is known.
  const isOnlyOperand = claims.length === 1;
  return claims.map(({ target, field }) => ({
    target,
    field,
    fault: judgeRead(field, check, isOnlyOperand),
  }));
}

export function getOperationTarget(request: NonNullable<StepResult['request']>): Target {
  const target = getTarget(request);
  return { ...target, key: `${target.key} ${getOperationName(request)}` };
}

function listCheckedField(step: StepResult, check: CheckResult, path: string): FieldClaim[] {
  if (!step.request) return [];
  const [headline = ''] = check.message.split('\n', 1);
  const required = REQUIRED_BY_SCHEMA.exec(headline)?.[1];
  const fieldPath = required === undefined ? path : childPath(path, required);
  const field = findField(getResponseJson(step), fieldPath);
  const target = getOperationTarget(step.request);
  const withType = (type: string | undefined): BodyField => ({ type, ...field });

  if (required !== undefined || MISSING.test(headline) || field.type === 'missing') {
    return [{ target, field, fault: 'missing' }];
  }
  if (UNEXPECTED.test(headline)) return [{ target, field, fault: 'unexpected' }];
  const found = parseValue(check.found);
  const typed = withType(found === undefined ? readFoundType(headline) : getType(found));
  const isWrongType = WRONG_TYPE.test(headline) || differsInType(parseValue(check.expected), found);
  return [{ target, field: typed, fault: isWrongType ? 'type' : 'value' }];
}

function judgeRead(
  field: BodyField,
  { expected: expectedText, found: foundText, message }: CheckResult,
  isOnlyOperand: boolean,
): FieldClaim['fault'] {
  if (field.type === 'missing') {
    // `x is not defined or …` reads a missing field on purpose.
    return isOnlyOperand || /has no field|is not defined/.test(message) ? 'missing' : 'unclear';
  }
  if (field.isDeadEnd) return 'type';
  const [expected, found] = [parseValue(expectedText), parseValue(foundText)];
  if (expected === undefined || found === undefined) return 'unclear';
  const text = JSON.stringify(field.value);
  const sides = [expected, found].map((side) => JSON.stringify(side));
  if (!sides.includes(text)) return 'unclear';
  if (!differsInType(expected, found)) return 'value';
  // Of two fields that are compared, either may have the wrong type.
  return isOnlyOperand ? 'type' : 'unclear';
}

/** `"8"` in place of 7 is not this: with the type put right, it would still be wrong. */
function differsInType(expected: unknown, found: unknown): boolean {
  if (expected === undefined || found === undefined) return false;
  if (getType(expected) === getType(found)) return false;
  const areNumbers = [expected, found].every(isNumeric);
  return !areNumbers || Number(expected) === Number(found);
}

function isNumeric(value: unknown): boolean {
  return typeof value === 'number' || (typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value));
}

function readFoundType(message: string): string | undefined {
  if (/found null$|null value not allowed/.test(message)) return 'null';
  return /found .*\((string|number|boolean)\)/.exec(message)?.[1];
}

/** A list or an object that was cut short still shows its type. */
export function parseValue(text: string | undefined): unknown {
  if (text === undefined) return undefined;
  try {
    return JSON.parse(text);
  } catch {
    if (text.startsWith('[')) return [text];
    return text.startsWith('{') ? { text } : undefined;
  }
}
