// The comparisons that convert their operands: `==`, `<` and the like.
import { call, literal, withDefault } from '../symbolic/code.js';
import {
  and,
  compare,
  either,
  FALSE,
  hasType,
  known,
  or,
  proving,
  shortcut,
  TRUE,
} from '../symbolic/conditions.js';
import {
  ask,
  isFilled,
  isOfType,
  toCode,
  toTerm,
  toText,
  type Settled,
} from '../symbolic/convert.js';
import {
  constant,
  DEFINED,
  isWithin,
  NULLISH,
  PRESENT,
  STRUCTURE,
  term,
  TYPE,
  typesOf,
  type Condition,
  type JsValue,
  type Scalar,
  type Term,
} from '../symbolic/values.js';
import { equals } from './equality.js';

export type Order = '<' | '<=' | '>' | '>=';
type Relation = Order | '==';

const NUMERIC_TEXT = literal(String.raw`^-?\d+(\.\d+)?(e[-+]?\d+)?$`);
const MIRRORED = { '<': '>', '<=': '>=', '>': '<', '>=': '<=', '==': '==' } as const;

function relate<T extends number | string>(a: T, relation: Relation, b: T): boolean {
  return { '<': a < b, '<=': a <= b, '>': a > b, '>=': a >= b, '==': a === b }[relation];
}

/** For two values that are known to be numbers. */
export function compareNumbers(left: JsValue, relation: Relation, right: JsValue): Condition {
  if (relation === '==') return equals(left, right);
  return ask(left, (a) =>
    ask(right, (b) => {
      if (a.kind === 'constant' && b.kind === 'constant') {
        return known(relate(Number(a.value), relation, Number(b.value)));
      }
      if (a.kind === 'constant') return compareNumbers(b, MIRRORED[relation], a);
      if (b.kind === 'constant' && Number.isNaN(Number(b.value))) return FALSE;
      const plain =
        a.kind === 'term' && b.kind === 'constant' && asPresence(a, relation, Number(b.value));
      return plain || compare(toCode(a), relation, toCode(b));
    }),
  );
}

/** `length > 0` and `indexOf(…) >= 0` ask only whether there is something. */
function asPresence({ origin }: Term, relation: Order, bound: number): Condition | undefined {
  if (origin?.kind !== 'length' && origin?.kind !== 'position') return undefined;
  const isPresent = origin.kind === 'position' ? origin.isFound : isFilled(origin.of);
  const none = origin.kind === 'position' ? -1 : 0;
  const ifPresent = relate(none + 1, relation, bound);
  if (ifPresent !== relate(Infinity, relation, bound)) return undefined;
  return either(isPresent, known(ifPresent), known(relate(none, relation, bound)));
}

/** Whether it is a number, or text that spells one. */
export function isNumeric(subject: Term): Condition {
  if (!(subject.types & TYPE.string)) return hasType(subject, TYPE.number);
  const code = subject.types & TYPE.undefined ? withDefault(subject.code) : subject.code;
  const spellsNumber = compare(
    subject.types === TYPE.string ? code : call('string', code),
    'matches',
    NUMERIC_TEXT,
  );
  return proving(hasType(subject.unnarrowed ?? subject, TYPE.number | TYPE.string), spellsNumber);
}

/** Asks a question of `Number(value)`. NaN answers no. */
function askAsNumber(value: Settled, question: (number: JsValue) => Condition): Condition {
  if (value.kind === 'constant') {
    return Number.isNaN(Number(value.value)) ? FALSE : question(constant(Number(value.value)));
  }
  if (value.kind === 'host' && value.toNumber) return question(value.toNumber());
  const subject = toTerm(value);
  if (subject.types === TYPE.number) return question(subject);
  const isNumber = isWithin(subject.types, TYPE.number | TYPE.undefined);
  const converted = question(
    term(isNumber ? subject.code : call('float', subject.code), TYPE.number),
  );
  const ifNumeric = and(isNumeric(subject), converted);
  // Of all else that converts to a number, only null is met in practice.
  const acceptsNull = subject.types & TYPE.null && question(constant(0)) === TRUE;
  if (!acceptsNull) return shortcut(converted, ifNumeric);
  const plain = or(compare(subject.code, '==', literal(null)), converted);
  return shortcut(plain, or(hasType(subject, TYPE.null), ifNumeric));
}

function compareAsNumbers(a: Settled, relation: Relation, b: Settled): Condition {
  return askAsNumber(a, (x) => askAsNumber(b, (y) => compareNumbers(x, relation, y)));
}

export function compareLoosely(left: JsValue, order: Order, right: JsValue): Condition {
  return ask(left, (a) =>
    ask(right, (b) => {
      const areTexts = and(isOfType(a, TYPE.string), isOfType(b, TYPE.string));
      const isDate = (value: Settled): boolean => value.kind === 'host';
      if (areTexts === FALSE || isDate(a) || isDate(b)) return compareAsNumbers(a, order, b);
      if (a.kind === 'constant' && b.kind === 'constant') {
        return known(relate(String(a.value), order, String(b.value)));
      }
      // string() on both sides asks for the order of the letters.
      const asTexts = compare(call('string', toCode(a)), order, call('string', toCode(b)));
      if (areTexts === TRUE) return asTexts;
      const asNumbers = compare(call('float', toCode(a)), order, call('float', toCode(b)));
      const areNumeric = and(isNumeric(toTerm(a)), isNumeric(toTerm(b)));
      return either(areTexts, asTexts, shortcut(asNumbers, and(areNumeric, asNumbers)));
    }),
  );
}

/** `==`. */
export function equalsLoosely(left: JsValue, right: JsValue): Condition {
  return ask(left, (a) => ask(right, (b) => equalsSettledLoosely(a, b)));
}

function areLooselyEqual(a: Scalar, b: Scalar): boolean {
  if (typeof a === typeof b) return a === b;
  const isNullish = (value: Scalar): boolean => value === null || value === undefined;
  return isNullish(a) || isNullish(b) ? isNullish(a) && isNullish(b) : Number(a) === Number(b);
}

function equalsSettledLoosely(a: Settled, b: Settled): Condition {
  if (a.kind === 'constant' && b.kind === 'constant')
    return known(areLooselyEqual(a.value, b.value));
  if (a.kind === 'constant') return equalsSettledLoosely(b, a);
  if (isWithin(typesOf(b), NULLISH)) return isOfType(a, NULLISH);
  const types = (typesOf(a) | typesOf(b)) & DEFINED;
  if ((types & (types - 1)) === 0 || isWithin(typesOf(b), STRUCTURE)) return equals(a, b);

  if (b.kind === 'constant') {
    const number = Number(b.value);
    if (Number.isNaN(number)) return equals(a, b);
    if (typeof b.value === 'string') {
      const ifBoolean = number === 0 || number === 1 ? equals(a, constant(number === 1)) : FALSE;
      return or(equals(a, constant(number)), ifBoolean, equals(a, b));
    }
    const subject = toTerm(a);
    const alike = number === 0 ? [false, ''] : number === 1 ? [true] : [];
    const converted = subject.types & TYPE.string ? call('float', subject.code) : subject.code;
    const test = compare(converted, '==', literal(number));
    const asNumber =
      subject.types === TYPE.number
        ? equals(a, constant(number))
        : shortcut(test, and(isNumeric(subject), test));
    return or(...alike.map((value) => equals(a, constant(value))), asNumber);
  }
  const areNullish = and(isOfType(a, NULLISH), isOfType(b, NULLISH));
  const areScalars = and(isOfType(a, PRESENT & ~STRUCTURE), isOfType(b, PRESENT & ~STRUCTURE));
  const haveSameText = compare(toCode(toText(a)), '==', toCode(toText(b)));
  const exact = or(areNullish, and(areScalars, haveSameText));
  const readsVariable = [a, b].some(
    (each) => each.kind === 'term' && each.origin?.kind === 'variable',
  );
  return readsVariable || areNullish === FALSE ? shortcut(haveSameText, exact) : exact;
}
