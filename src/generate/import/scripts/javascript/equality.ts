import { parseSpelledValue } from '../../../../language/doubts/spelled-values.js';
import { STATUS_CODES } from 'node:http';
import { call, field, listOf, literal, refer, withDefault, type Code } from '../symbolic/code.js';
import {
  and,
  compare,
  either,
  FALSE,
  hasType,
  implying,
  known,
  not,
  or,
  proving,
  shortcut,
  TRUE,
} from '../symbolic/conditions.js';
import {
  ask,
  isFilled,
  narrow,
  toCode,
  toStatic,
  toTerm,
  type Settled,
} from '../symbolic/convert.js';
import { assume, NO_FACTS } from '../symbolic/facts.js';
import {
  ANY,
  constant,
  DEFINED,
  isWithin,
  NULLISH,
  STRUCTURE,
  term,
  TYPE,
  typeOfScalar,
  typesOf,
  type Condition,
  type JsValue,
  type Scalar,
  type Term,
  type ValueOf,
} from '../symbolic/values.js';

const TYPEOF_NAMES = new Map<Scalar, number>([
  ['undefined', TYPE.undefined],
  ['boolean', TYPE.boolean],
  ['number', TYPE.number],
  ['string', TYPE.string],
  ['object', STRUCTURE | TYPE.null],
]);

/** Whether the language could take a value of another type for this one, as with 7 and '7'. */
export function isAmbiguous(value: unknown): boolean {
  if (typeof value === 'string') return parseSpelledValue(value) !== undefined;
  if (typeof value !== 'object') return true;
  return value !== null && Object.values(value).some(isAmbiguous);
}

export function hasStatus(status: Term, statuses: readonly number[]): Condition {
  const [only] = statuses;
  if (only === undefined) return FALSE;
  const test =
    statuses.length === 1
      ? compare(status.code, '==', literal(only))
      : compare(status.code, 'in', listOf(statuses.map(literal)));
  const areValid = statuses.every((each) => Number.isInteger(each) && each >= 100 && each < 600);
  return test.kind === 'test' && areValid ? { ...test, statuses } : test;
}

/** `===`, or with `isDeep` Chai's `eql`. */
export function equals(left: JsValue, right: JsValue, isDeep = false): Condition {
  if (left.kind === 'choice' && right.kind === 'term') {
    // What a branch rules out may be about the other side.
    const equalsIf = (condition: Condition, value: JsValue): Condition =>
      equals(value, narrow(right, assume(NO_FACTS, condition)), isDeep);
    return either(
      left.condition,
      equalsIf(left.condition, left.then),
      equalsIf(not(left.condition), left.otherwise),
    );
  }
  return ask(left, (a) => ask(right, (b) => equalsSettled(a, b, isDeep)));
}

function equalsSettled(a: Settled, b: Settled, isDeep: boolean): Condition {
  if (a.kind === 'constant' && b.kind === 'constant') return known(a.value === b.value);
  if (a === b) return TRUE;
  if (a.kind === 'host' && a.toJson && isDeep) return equals(a.toJson(), b, isDeep);
  if (b.kind === 'host' && b.toJson && isDeep) return equals(a, b.toJson(), isDeep);
  if ((typesOf(a) & typesOf(b)) === 0) return FALSE;
  if (a.kind === 'constant') return equalsSettled(b, a, isDeep);
  if (b.kind === 'constant') {
    if (a.kind === 'condition') return b.value ? a.condition : not(a.condition);
    return equalsScalar(toTerm(a), b.value);
  }
  const isWrittenOut = (value: Settled): boolean =>
    value.kind === 'array' || value.kind === 'object';
  // Two objects are never the same one.
  if (!isDeep && (isWrittenOut(a) || isWrittenOut(b))) return FALSE;
  if (b.kind === 'array' || b.kind === 'object') return equalsStructure(toTerm(a), b);
  if (a.kind === 'array' || a.kind === 'object') return equalsStructure(toTerm(b), a);
  return equalsTerm(toTerm(a), toTerm(b), isDeep);
}

function equalsScalar(subject: Term, value: Scalar): Condition {
  const { origin, code } = subject;
  const type = typeOfScalar(value);
  if (value === undefined || value === null) return hasType(subject, type);
  if (Number.isNaN(value)) return FALSE;
  if (origin?.kind === 'typeof') return hasType(origin.of, TYPEOF_NAMES.get(value) ?? 0);
  if (origin?.kind === 'length' && value === 0) return not(isFilled(origin.of));
  if (origin?.kind === 'position' && value === -1) return not(origin.isFound);
  if (origin?.kind === 'status' && typeof value === 'number') return hasStatus(subject, [value]);
  if (origin?.kind === 'reason') return hasReason(subject, value);
  if (origin?.kind === 'fixed' && Number(value).toFixed(origin.places) === value) {
    return equalsScalar(origin.number, Number(value));
  }

  const test = compare(code, '==', literal(value));
  if (isAmbiguous(value) && !isWithin(subject.types, type | NULLISH)) {
    return implying(hasType(subject, type), test);
  }
  const proof = hasType(subject.unnarrowed ?? subject, type);
  if (!(subject.types & TYPE.undefined)) return proving(proof, test);
  return shortcut(test, proving(proof, compare(withDefault(code), '==', literal(value))));
}

/** The reason phrase is not kept, so it stands for the status that has it. */
function hasReason(reason: Term, phrase: Scalar): Condition {
  const part = reason.code.parts.find((each) => typeof each !== 'string');
  const codes = Object.keys(STATUS_CODES).filter((code) => STATUS_CODES[code] === phrase);
  if (!part || codes.length === 0) return compare(reason.code, '==', toCode(constant(phrase)));
  return hasStatus(term(refer(part), TYPE.number), codes.map(Number));
}

function equalsStructure(subject: Term, expected: ValueOf<'array' | 'object'>): Condition {
  const test = compare(subject.code, '==', toCode(expected));
  const hasSameType = hasType(subject, typesOf(expected));
  const written = toStatic(expected);
  if (written !== undefined && !isAmbiguous(written)) return implying(hasSameType, test);

  const members = expected.kind === 'array' ? [...expected.items.entries()] : [...expected.fields];
  const parts = members.map(([key, value]) => {
    const member = term(field(subject.code, key), ANY);
    return equals(member, value, true);
  });
  const hasSameSize = compare(call('len', subject.code), '==', literal(members.length));
  return shortcut(test, and(hasSameType, hasSameSize, ...parts));
}

function equalsTerm(a: Term, b: Term, isDeep: boolean): Condition {
  if (a.code.key === b.code.key) return TRUE;
  if (a.origin?.kind === 'fixed' && b.origin?.kind === 'fixed') {
    if (a.origin.places === b.origin.places) return equals(a.origin.number, b.origin.number);
  }
  if ((a.types & b.types) === TYPE.undefined)
    return and(hasType(a, TYPE.undefined), hasType(b, TYPE.undefined));
  const test = compare(a.code, '==', b.code);
  const common = a.types & b.types & DEFINED;
  const isOneType = (common & (common - 1)) === 0;
  const haveSameType = isOneType
    ? and(hasType(a, common), hasType(b, common))
    : and(
        hasType(a, DEFINED),
        hasType(b, DEFINED),
        compare(call('type', a.code), '==', call('type', b.code)),
      );
  const areEqual = implying(haveSameType, test);
  if (!(a.types & b.types & TYPE.undefined)) return areEqual;
  const isMissing = (subject: Term): Condition => hasType(subject, TYPE.undefined);
  const exact = or(and(isMissing(a), isMissing(b)), areEqual);
  // A variable that a check relies on is set, in any run that is meant to pass.
  const readsVariable = a.origin?.kind === 'variable' || b.origin?.kind === 'variable';
  if (!readsVariable) return exact;
  const asJson = ({ code }: Term): Code => call('to_json', withDefault(code));
  return shortcut(test, isDeep ? exact : compare(asJson(a), '==', asJson(b)));
}
