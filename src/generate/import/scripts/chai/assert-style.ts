// `assert.equal(a, b)` and the like, as the words of `expect` that they stand for.
import { getOwn } from '../../../../language/value.js';
import type { Script } from '../interpreter/script.js';
import { equalsLoosely } from '../javascript/comparisons.js';
import { hostFunction, padArguments } from '../javascript/hosts.js';
import { FALSE, not } from '../symbolic/conditions.js';
import { constant, UNDEFINED, type Host, type JsValue } from '../symbolic/values.js';
import { applyWords } from './assertion.js';

/** The words, and how many arguments after the subject they take. */
const WORDS: Record<string, readonly [string, number]> = {
  ok: ['ok', 0],
  isOk: ['ok', 0],
  isTrue: ['true', 0],
  isFalse: ['false', 0],
  isNull: ['null', 0],
  isUndefined: ['undefined', 0],
  isDefined: ['not.undefined', 0],
  exists: ['exist', 0],
  isEmpty: ['empty', 0],
  strictEqual: ['equal', 1],
  deepEqual: ['eql', 1],
  deepStrictEqual: ['eql', 1],
  isAbove: ['above', 1],
  isAtLeast: ['least', 1],
  isBelow: ['below', 1],
  isAtMost: ['most', 1],
  closeTo: ['closeTo', 2],
  approximately: ['closeTo', 2],
  typeOf: ['a', 1],
  include: ['include', 1],
  deepInclude: ['deep.include', 1],
  match: ['match', 1],
  property: ['property', 1],
  propertyVal: ['property', 2],
  deepPropertyVal: ['deep.property', 2],
  nestedProperty: ['nested.property', 1],
  nestedPropertyVal: ['nested.property', 2],
  lengthOf: ['lengthOf', 1],
  hasAllKeys: ['keys', 1],
  hasAnyKeys: ['any.keys', 1],
  containsAllKeys: ['contain.keys', 1],
  sameMembers: ['members', 1],
  sameDeepMembers: ['deep.members', 1],
  includeMembers: ['include.members', 1],
  oneOf: ['oneOf', 1],
};

export function createAssert(script: Script): Host {
  function get(name: string): JsValue | undefined {
    const positive = name
      .replace(/^not(.)/, (_, letter: string) => letter.toLowerCase())
      .replace(/^isNot/, 'is');
    const isNegated = positive !== name;
    if (name === 'fail') return hostFunction(name, () => script.assert(FALSE));
    if (positive === 'equal') {
      return hostFunction(name, (a, b) =>
        script.assert(isNegated ? not(equalsLoosely(a, b)) : equalsLoosely(a, b)),
      );
    }
    const type = /^is(Array|Object|String|Number|Boolean)$/.exec(positive)?.[1];
    const [words, count] = getOwn(WORDS, positive) ?? ['a', 0];
    if (!type && !getOwn(WORDS, positive)) return undefined;
    return hostFunction(name, (subject = UNDEFINED, ...rest) => {
      const args = type ? [constant(type)] : padArguments(rest, count).slice(0, count);
      applyWords(script, subject, isNegated ? `not.${words}` : words, args);
    });
  }
  return { ...hostFunction('assert', (value) => applyWords(script, value, 'ok', [])), get };
}
