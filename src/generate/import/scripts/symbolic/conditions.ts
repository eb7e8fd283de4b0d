import type { Value } from '../../../../language/value.js';
import { binary, limitKey, negate, type Code } from './code.js';
import { unsupported } from './unsupported.js';
import { ANY, isWithin, STRUCTURE, NULLISH, type Condition, type Term } from './values.js';

export const TRUE: Condition = { kind: 'constant', value: true, key: 'true' };
export const FALSE: Condition = { kind: 'constant', value: false, key: 'false' };

export const known = (value: boolean): Condition => (value ? TRUE : FALSE);

const OPPOSITES: Record<string, string> = {
  '==': '!=',
  '!=': '==',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  in: 'not in',
};

export function holds(code: Code, opposite: Code = negate(code)): Condition {
  return { kind: 'test', code, opposite, key: code.key };
}

export function compare(left: Code, operator: string, right: Code): Condition {
  const opposite = OPPOSITES[operator];
  const code = binary(left, operator, right);
  return holds(code, opposite === undefined ? undefined : binary(left, opposite, right));
}

/** Notes what else is so if the test passes, for later checks to rely on. */
export const proving = (proves: Condition, test: Condition): Condition =>
  test.kind === 'test' ? { ...test, proves } : test;

export function hasType(subject: Term, types: number): Condition {
  if (isWithin(subject.types, types)) return TRUE;
  if ((subject.types & types) === 0) return FALSE;
  const key = `${subject.code.key}:${types}`;
  return { kind: 'type', subject: subject.unnarrowed ?? subject, types, key };
}

export function isTruthy(subject: Term, isHeld = true): Condition {
  if (isWithin(subject.types, STRUCTURE | NULLISH)) {
    return hasType(subject, isHeld ? STRUCTURE : ANY & ~STRUCTURE);
  }
  const key = `${subject.code.key}:truthy:${isHeld}`;
  return { kind: 'truthy', subject: subject.unnarrowed ?? subject, holds: isHeld, key };
}

/** Whether the response, of which this is the body, is JSON. */
export function isJson(subject: Term, isHeld = true): Condition {
  return { kind: 'json', subject, holds: isHeld, key: `${subject.code.key}:json:${isHeld}` };
}

export function matchesSchema(schema: Value): Condition {
  return { kind: 'schema', schema, key: `schema:${JSON.stringify(schema)}` };
}

export function shortcut(plain: Condition, exact: Condition): Condition {
  if (exact.kind === 'constant' || plain.kind === 'constant') return exact;
  return plain.key === exact.key ? plain : { kind: 'shortcut', plain, exact, key: exact.key };
}

/** For a test that cannot pass unless the guard holds, so that an assertion can leave it out. */
export const implying = (guard: Condition, test: Condition): Condition =>
  shortcut(test, and(guard, test));

function combine(kind: 'and' | 'or', conditions: readonly Condition[]): Condition {
  const deciding = kind === 'or';
  const byKey = new Map<string, Condition>();
  for (const operand of conditions.flatMap((each) => (each.kind === kind ? each.operands : each))) {
    if (operand.kind !== 'constant') byKey.set(operand.key, byKey.get(operand.key) ?? operand);
    else if (operand.value === deciding) return operand;
  }
  const operands = [...byKey.values()];
  if (operands.length <= 1) return operands[0] ?? known(!deciding);
  return { kind, operands, key: limitKey(`${kind}(${[...byKey.keys()].join(';')})`) };
}

export const and = (...conditions: Condition[]): Condition => combine('and', conditions);
export const or = (...conditions: Condition[]): Condition => combine('or', conditions);

export function quantify(
  kind: 'every' | 'some',
  list: Term,
  item: Code,
  body: Condition,
): Condition {
  if (body === known(kind === 'every')) return body;
  return { kind, list, item, body, key: `${kind}(${list.code.key};${body.key})` };
}

export function not(condition: Condition): Condition {
  switch (condition.kind) {
    case 'constant':
      return known(!condition.value);
    case 'and':
      return or(...condition.operands.map(not));
    case 'or':
      return and(...condition.operands.map(not));
    case 'type':
      return hasType(condition.subject, ANY & ~condition.types);
    case 'truthy':
      return isTruthy(condition.subject, !condition.holds);
    case 'json':
      return isJson(condition.subject, !condition.holds);
    case 'test':
      return holds(condition.opposite, condition.code);
    case 'shortcut':
      return negateShortcut(condition);
    case 'every':
    case 'some': {
      const kind = condition.kind === 'every' ? 'some' : 'every';
      return quantify(kind, condition.list, condition.item, not(condition.body));
    }
    case 'schema':
      return unsupported('a schema can be asserted, but not negated or used as a condition');
  }
}

const beforeNegation = new WeakMap<Condition, Condition>();

/** Negating twice gives the plain form back. */
function negateShortcut(condition: Condition & { kind: 'shortcut' }): Condition {
  const original = beforeNegation.get(condition);
  if (original) return original;
  const exact = not(condition.exact);
  const negated: Condition = { kind: 'shortcut', plain: exact, exact, key: exact.key };
  beforeNegation.set(negated, condition);
  return negated;
}

export function either(condition: Condition, then: Condition, otherwise: Condition): Condition {
  if (then.key === otherwise.key) return then;
  if (then === TRUE || then.key === condition.key) return or(condition, otherwise);
  if (otherwise === FALSE || otherwise.key === condition.key) return and(condition, then);
  if (then === FALSE) return and(not(condition), otherwise);
  if (otherwise === TRUE) return or(not(condition), then);
  return or(and(condition, then), and(not(condition), otherwise));
}
