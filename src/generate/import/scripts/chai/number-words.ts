import { compareNumbers, type Order } from '../javascript/comparisons.js';
import { getMember } from '../javascript/members.js';
import { hasProperty } from '../javascript/objects.js';
import { calculate } from '../javascript/operators.js';
import { call } from '../symbolic/code.js';
import { and, FALSE, not, shortcut, TRUE } from '../symbolic/conditions.js';
import { isOfType, narrow, toCode } from '../symbolic/convert.js';
import { assume } from '../symbolic/facts.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  constant,
  term,
  TYPE,
  UNDEFINED,
  type Condition,
  type JsValue,
} from '../symbolic/values.js';
import type { Chain, ChainMethod } from './chain.js';

/** As `check`, for a test that fails by itself where the demand is not met. */
export function checkPlainly(
  chain: Chain,
  subject: JsValue,
  demand: Condition,
  test: (subject: JsValue) => Condition,
): void {
  const { script, flags } = chain;
  const condition = test(narrow(subject, assume(script.facts, demand)));
  const wanted = flags.has('negate') ? not(condition) : condition;
  const isSelfChecking = subject.kind === 'term' && (wanted.kind === 'test' || demand === TRUE);
  script.assert(isSelfChecking ? shortcut(wanted, and(demand, wanted)) : and(demand, wanted));
}

export function lengthOfSubject(chain: Chain): { length: JsValue; demand: Condition } {
  const { script, current } = chain;
  const demand =
    current.kind === 'term' && current.types === TYPE.map
      ? hasProperty(current, constant('length'))
      : isOfType(current, TYPE.list | TYPE.string);
  const length = script.isolate({}, () =>
    script.when(demand, () => getMember(script, current, constant('length'))),
  );
  return { length: length ?? UNDEFINED, demand };
}

/** The subject, or its length after `lengthOf`, must be a number, and so must the bounds. */
export function checkNumber(
  chain: Chain,
  bounds: JsValue[],
  test: (number: JsValue, ...bounds: JsValue[]) => Condition,
): void {
  const { current, script } = chain;
  if (current.kind === 'host' && current.toNumber) {
    const times = bounds.map(
      (bound) =>
        (bound.kind === 'host' && bound.toNumber?.()) ||
        unsupported('a date is compared with something else'),
    );
    const time = current.toNumber();
    return chain.check(() => test(time, ...times));
  }
  script.require(and(...bounds.map((bound) => isOfType(bound, TYPE.number))));
  const numbers = bounds.map((bound) => script.narrow(bound));
  if (!chain.flags.has('length')) {
    return checkPlainly(chain, current, isOfType(current, TYPE.number), (number) =>
      test(number, ...numbers),
    );
  }
  const { length, demand } = lengthOfSubject(chain);
  chain.check(() => (demand === FALSE ? FALSE : test(length, ...numbers)), demand);
}

export const compareWith =
  (order: Order): ChainMethod =>
  (chain, bound) =>
    checkNumber(chain, [bound], (number, limit = bound) => compareNumbers(number, order, limit));

export const checkCloseTo: ChainMethod = (chain, expected, delta) => {
  chain.flags.delete('length');
  checkNumber(chain, [expected, delta], (number) => {
    const difference = calculate(number, '-', expected);
    const distance =
      difference.kind === 'constant'
        ? constant(Math.abs(Number(difference.value)))
        : term(call('abs', toCode(difference)), TYPE.number);
    return compareNumbers(distance, '<=', delta);
  });
};
