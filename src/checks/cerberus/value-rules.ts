import { messageOf } from '../../language/errors.js';
import { getOwn, isMap, isNumber, type Value } from '../../language/value.js';
import type { Apply, Subject } from './model.js';
import { compare, identityOf, lengthOf, membersOf, setOf, show, showSet } from './python.js';
import { pythonRegex } from './regex.js';
import { fail } from './validate.js';
import type { Written } from './written.js';

/** Checks a rule's constraint at load time. What it returns gives the messages for a field, if there are any. */
type ValueRule = (constraint: Written, type: Value | undefined) => (subject: Subject) => string | string[] | false;

const bound =
  (name: string, outside: number): ValueRule =>
  (constraint, type) => {
    const limit = constraint.value;
    // Cerberus passes over a bound that it cannot compare, so these could never fail.
    if (!isNumber(limit) && (type === 'integer' || type === 'float' || type === 'number'))
      throw constraint.expected('a number');
    if (isNumber(limit) && (type === 'string' || type === 'list' || type === 'dict'))
      throw constraint.error(`a number as "${name}" never applies to a ${type}; did you mean "${name}length"?`);
    if (!isNumber(limit) && typeof limit !== 'string') throw constraint.expected('a number or text');
    return ({ value }) => compare(value, limit) === outside && `${name} value is ${show(limit)}`;
  };

const lengthBound =
  (name: string, outside: number): ValueRule =>
  (constraint) => {
    const limit = constraint.value;
    if (typeof limit !== 'number' || !Number.isInteger(limit)) throw constraint.expected('a whole number');
    return ({ value }) => Math.sign((lengthOf(value) ?? limit) - limit) === outside && `${name} length is ${limit}`;
  };

const listed =
  (isAllowed: boolean): ValueRule =>
  (constraint) => {
    const list = setOf(constraint.items('a list of values').map(({ value }) => value));
    const isWrong = (value: Value): boolean => list.has(identityOf(value)) !== isAllowed;
    return ({ value }) => {
      if (!Array.isArray(value) && !(isAllowed && isMap(value)))
        return isWrong(value) && `unallowed value ${show(value)}`;
      const wrong = membersOf(value)!.filter(isWrong);
      return wrong.length > 0 && `unallowed values ${show([...setOf(wrong).values()])}`;
    };
  };

export const fieldNames = (constraint: Written): string[] =>
  constraint.oneOrMore().map((name) => name.text('the name of a field, or a list of them'));

/** `a.b` goes down from the field's own map, and `^a.b` from the root. `^^` is a name's own `^`. */
function lookUp(path: string, { document, settings }: Subject): Value | undefined {
  let found: Value | undefined = /^\^(?!\^)/.test(path) ? settings.root : document;
  for (const name of path.replace(/^\^/, '').split('.')) found = isMap(found) ? getOwn(found, name) : undefined;
  return found;
}

export const VALUE_RULES: Record<string, ValueRule> = {
  min: bound('min', -1),
  max: bound('max', 1),
  minlength: lengthBound('min', -1),
  maxlength: lengthBound('max', 1),
  allowed: listed(true),
  forbidden: listed(false),
  regex(constraint) {
    const pattern = constraint.text('a regular expression');
    try {
      const regex = pythonRegex(pattern);
      return ({ value }) =>
        typeof value === 'string' && !regex.test(value) && `value does not match regex '${pattern}'`;
    } catch (error) {
      const reason = messageOf(error).split(': ').at(-1)!.toLowerCase();
      throw constraint.error(`this regular expression is invalid or not supported: ${reason}`);
    }
  },
  contains(constraint) {
    if (constraint.value === null || isMap(constraint.value) || lengthOf(constraint.value) === 0)
      throw constraint.expected('a value, or a list of values');
    const wanted = [...setOf(constraint.oneOrMore().map(({ value }) => value))];
    return ({ value }) => {
      const members = membersOf(value);
      if (!members) return false;
      const present = setOf(members);
      const missing = wanted.filter(([identity]) => !present.has(identity)).map(([, member]) => member);
      return missing.length > 0 && `missing members ${showSet(missing)}`;
    };
  },
  dependencies(constraint) {
    if (!isMap(constraint.value)) {
      const paths = fieldNames(constraint);
      return (subject) =>
        paths.filter((path) => lookUp(path, subject) === undefined).map((path) => `field '${path}' is required`);
    }
    const wanted = Object.entries(constraint.value).map(([path, values]) => ({ path, values: setOf([values].flat()) }));
    return (subject) =>
      wanted.some(({ path, values }) => !values.has(identityOf(lookUp(path, subject) ?? null))) &&
      `depends on these values: ${show(constraint.value)}`;
  },
  excludes(constraint) {
    const names = fieldNames(constraint);
    return ({ document, place }) =>
      names.some((name) => Object.hasOwn(document, name)) &&
      `${names.map((name) => `'${name}'`).join(', ')} must not be present with '${place.key}'`;
  },
};

export function valueRule(name: string, constraint: Written, type: Value | undefined): Apply | undefined {
  const check = getOwn(VALUE_RULES, name)?.(constraint, type);
  if (!check) return undefined;
  return (subject) => {
    const messages = check(subject);
    if (messages) for (const message of [messages].flat()) fail(subject, constraint.where, message);
  };
}
