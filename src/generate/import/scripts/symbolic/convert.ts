// JavaScript's conversions, on values that may be known only in the run.
import { setOwn, type Value, type ValueMap } from '../../../../language/value.js';
import { binary, call, conditional, listOf, literal, mapOf, type Code } from './code.js';
import { either, hasType, isTruthy, known, not, or, TRUE } from './conditions.js';
import { assume, decide, NO_FACTS, possibleTypes } from './facts.js';
import { render } from './render.js';
import { unsupported } from './unsupported.js';
import {
  constant,
  DEFINED,
  isNamedLikeList,
  isUndefined,
  isWithin,
  term,
  TYPE,
  typesOf,
  type Condition,
  type Facts,
  type JsValue,
  type Term,
} from './values.js';

export type Settled = Exclude<JsValue, { kind: 'choice' | 'unknown' }>;

export function fromCondition(condition: Condition): JsValue {
  return condition.kind === 'constant'
    ? constant(condition.value)
    : { kind: 'condition', condition };
}

function isSame(a: JsValue, b: JsValue): boolean {
  if (a.kind === 'constant' && b.kind === 'constant') return a.value === b.value;
  return a === b;
}

const isBoolean = (value: JsValue): boolean =>
  value.kind !== 'term' && value.kind !== 'choice' && typesOf(value) === TYPE.boolean;

export function choose(condition: Condition, then: JsValue, otherwise: JsValue): JsValue {
  if (condition.kind === 'constant') return condition.value ? then : otherwise;
  if (isSame(then, otherwise)) return then;
  if (isBoolean(then) && isBoolean(otherwise)) {
    return fromCondition(either(condition, truthy(then), truthy(otherwise)));
  }
  // `a && a.b` and `a?.b` are missing exactly when `a.b` is.
  if (then.kind === 'term' && then.owner && isUndefined(otherwise)) {
    const { unnarrowed = then } = then;
    const widened = { ...unnarrowed, types: unnarrowed.types | TYPE.undefined, isOptional: true };
    if (decide(condition, assume(NO_FACTS, hasType(widened, DEFINED)))) return widened;
  }
  return { kind: 'choice', condition, then, otherwise };
}

/** The value as it is now: with its changes, and with what the facts settle. */
export function narrow(value: JsValue, facts: Facts): JsValue {
  const replacement = 'cell' in value ? value.cell?.replacement : undefined;
  if (replacement) return narrow(replacement, facts);
  if (value.kind === 'term') {
    const types = possibleTypes(value, facts);
    if (types === value.types || types === 0) return value;
    return { ...value, types, unnarrowed: value.unnarrowed ?? value };
  }
  if (value.kind !== 'choice') return value;
  const decided = decide(value.condition, facts);
  return decided === undefined ? value : narrow(decided ? value.then : value.otherwise, facts);
}

/** Asks a question of each value that this one may turn out to be. */
export function ask(input: JsValue, question: (value: Settled) => Condition): Condition {
  const value = narrow(input, NO_FACTS);
  if (value.kind === 'unknown') return unsupported(value.reason);
  if (value.kind !== 'choice') return question(value);
  return either(value.condition, ask(value.then, question), ask(value.otherwise, question));
}

export function truthy(input: JsValue): Condition {
  return ask(input, (value) => {
    if (value.kind === 'constant') return known(Boolean(value.value));
    if (value.kind === 'condition') return value.condition;
    if (value.kind === 'host' && value.toJson && !value.toNumber) return truthy(value.toJson());
    if (value.kind !== 'term') return TRUE;
    if (value.origin?.kind !== 'length') return isTruthy(value);
    return isFilled(value.origin.of);
  });
}

export function isFilled({ code, types }: Term): Condition {
  // Counting a map that holds a list gets a warning, unless its keys are asked for.
  const size = call('len', types === TYPE.map ? call('keys', code) : code);
  const test = binary(size, '>', literal(0));
  return { kind: 'test', code: test, opposite: binary(size, '==', literal(0)), key: test.key };
}

export function isOfType(input: JsValue, types: number): Condition {
  return ask(input, (value) => {
    if (value.kind === 'term') return hasType(value, types);
    if (value.kind === 'host' && value.toJson) return isOfType(value.toJson(), types);
    return known(isWithin(typesOf(value), types));
  });
}

export function toTerm(input: JsValue): Term {
  const value = narrow(input, NO_FACTS);
  switch (value.kind) {
    case 'term':
      return value;
    case 'constant':
      // The language has no word for a missing value.
      if (value.value === undefined) return term(call('first', listOf([])), TYPE.undefined);
      return term(literal(value.value), typesOf(value));
    case 'array':
      return term(listOf(value.items.map(toCode)), TYPE.list);
    case 'object': {
      const fields = [...value.fields].filter(([, each]) => !isUndefined(each));
      return term(mapOf(fields.map(([name, each]) => [name, toCode(each)])), TYPE.map);
    }
    case 'condition':
      return term(render(value.condition, NO_FACTS, 'condition'), TYPE.boolean);
    case 'choice': {
      const { condition, then, otherwise } = value;
      if (then.kind === 'term' && then.origin?.kind === 'length' && isUndefined(otherwise)) {
        return then;
      }
      const test = render(condition, NO_FACTS, 'condition');
      return term(conditional(test, toCode(then), toCode(otherwise)), typesOf(value));
    }
    case 'host':
      return toTerm(value.toJson?.() ?? unsupported(`${value.name} cannot be used as a value`));
    case 'pattern':
      return unsupported('a regular expression cannot be used as a value');
    case 'unknown':
      return unsupported(value.reason);
  }
}

export const toCode = (value: JsValue): Code => toTerm(value).code;

/** `String(value)`. */
export function toText(input: JsValue): JsValue {
  const value = narrow(input, NO_FACTS);
  if (value.kind === 'constant') return constant(String(value.value));
  if (value.kind === 'object') return constant('[object Object]');
  if (value.kind === 'host') {
    return toText(value.toText?.() ?? unsupported(`${value.name} cannot be used as text`));
  }
  const types = typesOf(value) & DEFINED;
  if (types === TYPE.string && value.kind === 'choice') return value;
  const { code } = toTerm(value);
  if (types === TYPE.string) return value.kind === 'term' ? { ...value, types } : value;
  const joined = call('join', code, literal(','));
  if (types === TYPE.list) return term(joined, TYPE.string);
  const text = call('string', code);
  if (value.kind !== 'term' || !isNamedLikeList(value)) return term(text, TYPE.string);
  const isList = binary(call('type', code), '==', literal('list'));
  return term(conditional(isList, joined, text), TYPE.string);
}

/** `Number(value)`. What would be NaN there is an error here. */
export function toNumber(input: JsValue): JsValue {
  const value = narrow(input, NO_FACTS);
  if (value.kind === 'constant') return constant(Number(value.value));
  if (value.kind === 'host' && value.toNumber) return value.toNumber();
  if (value.kind === 'condition') return choose(value.condition, constant(1), constant(0));
  const converted = toTerm(value);
  if (converted.origin?.kind === 'fixed') return converted.origin.number;
  if ((converted.types & DEFINED) === TYPE.number) return converted;
  return term(call('float', converted.code), TYPE.number);
}

/** The value as JSON, if all of it is known. */
export function toStatic(input: JsValue): Value | undefined {
  const value = narrow(input, NO_FACTS);
  if (value.kind === 'constant') return value.value;
  if (value.kind === 'array') {
    const items = value.items.map(toStatic);
    return items.every((item) => item !== undefined) ? items : undefined;
  }
  if (value.kind !== 'object') return undefined;
  const map: ValueMap = {};
  for (const [name, each] of value.fields) {
    const converted = toStatic(each);
    if (converted === undefined) return undefined;
    setOwn(map, name, converted);
  }
  return map;
}

export function staticText(value: JsValue | undefined, what: string): string {
  if (value?.kind === 'unknown') return unsupported(value.reason);
  if (value?.kind === 'constant' && value.value !== undefined) return String(value.value);
  return unsupported(`${what} is computed while the script runs`);
}

export const implies = (guard: Condition, condition: Condition): Condition =>
  or(not(guard), condition);
