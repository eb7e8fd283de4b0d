import { compareNumbers, equalsLoosely } from '../javascript/comparisons.js';
import { equals } from '../javascript/equality.js';
import { callMethod, callValue } from '../javascript/members.js';
import { typesOfClass } from '../javascript/operators.js';
import { asPattern, matches } from '../javascript/patterns.js';
import { includes, listIncludes, textIncludes } from '../javascript/sequence-methods.js';
import { and, FALSE, known, not, or, TRUE } from '../symbolic/conditions.js';
import { ask, isFilled, isOfType, staticText, toTerm, truthy } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  constant,
  PRESENT,
  STRUCTURE,
  term,
  TYPE,
  UNDEFINED,
  type Condition,
  type JsValue,
} from '../symbolic/values.js';
import type { Chain, ChainMethod } from './chain.js';
import {
  checkCloseTo,
  checkNumber,
  checkPlainly,
  compareWith,
  lengthOfSubject,
} from './number-words.js';
import { checkSchema, withoutNullable } from './schemas.js';

const TYPE_NAMES = new Map<string, number>([
  ['array', TYPE.list],
  ['object', TYPE.map],
  ...(['string', 'number', 'boolean', 'null', 'undefined'] as const).map(
    (name) => [name, TYPE[name]] as const,
  ),
]);

export function isEmpty(input: JsValue): Condition {
  return ask(input, (value) => {
    if (value.kind === 'constant') return known(value.value === '');
    if (value.kind === 'array') return known(value.items.length === 0);
    return not(isFilled(toTerm(value)));
  });
}

const is = (value: JsValue) => (chain: Chain) => chain.check((subject) => equals(subject, value));
const exists = (chain: Chain): void => chain.check((subject) => isOfType(subject, PRESENT));

export const PROPERTY_WORDS: Record<string, (chain: Chain) => void> = {
  ok: (chain) => chain.check(truthy),
  true: is(constant(true)),
  false: is(constant(false)),
  null: is(constant(null)),
  undefined: is(UNDEFINED),
  exist: exists,
  exists,
  // Whatever would give NaN is an error here, so that `not.NaN` fails then too.
  NaN: (chain) =>
    chain.check((input) =>
      ask(input, (subject) => {
        if (subject.kind === 'constant') return known(Number.isNaN(subject.value));
        if (subject.kind === 'host' || (subject.kind === 'term' && subject.owner)) return FALSE;
        const { code } = toTerm(subject);
        return chain.flags.has('negate')
          ? isOfType(term(code, TYPE.number | TYPE.undefined), TYPE.undefined)
          : unsupported('NaN has no counterpart');
      }),
    ),
  finite: (chain) => chain.check((subject) => isOfType(subject, TYPE.number)),
  empty: (chain) =>
    checkPlainly(chain, chain.current, isOfType(chain.current, STRUCTURE | TYPE.string), isEmpty),
};

const checkType: ChainMethod = (chain, name) => {
  const type = staticText(name, 'the name of the type').toLowerCase();
  const isDate = chain.subject.kind === 'host' && chain.subject.name === 'a date';
  chain.check((subject) =>
    isDate ? known(type === 'date') : isOfType(subject, TYPE_NAMES.get(type) ?? 0),
  );
};
const checkEqual: ChainMethod = (chain, expected) =>
  chain.check((subject) => equals(subject, expected, chain.flags.has('deep')));
const checkDeepEqual: ChainMethod = (chain, expected) =>
  chain.check((subject) => equals(subject, expected, true));
const checkMatch: ChainMethod = (chain, pattern) => {
  if (pattern.kind === 'constant') unsupported('match() is given text, which makes Chai throw');
  chain.check((subject) => matches(subject, asPattern(pattern)));
};
const checkInstance: ChainMethod = (chain, type) =>
  chain.check((subject) => isOfType(subject, typesOfClass(type)));
const checkSatisfy: ChainMethod = (chain, test) => {
  const result = callValue(chain.script, test, [chain.current]);
  chain.check(() => truthy(result));
};
const checkThrow: ChainMethod = ({ script, flags, current }, ...expected) => {
  if (!flags.has('negate') || expected.length > 0) {
    unsupported('"throw" is translated only as "not.throw()"');
  }
  callValue(script, current, []);
};

const checkOneOf: ChainMethod = (chain, list) => {
  const { script, flags } = chain;
  if (!flags.has('contains')) {
    script.require(isOfType(list, TYPE.list));
    return chain.check((subject) => listIncludes(script.narrow(list), subject, flags.has('deep')));
  }
  const items =
    list.kind === 'array' ? list.items : unsupported('the list for oneOf() comes from the run');
  chain.check(
    (subject) => or(...items.map((item) => includes(subject, item))),
    // With nothing to look for, Chai never touches the subject.
    items.length === 0 ? TRUE : isOfType(chain.current, TYPE.list | TYPE.string),
  );
};

const checkEnd =
  (method: string): ChainMethod =>
  (chain, part) => {
    chain.script.require(isOfType(chain.current, TYPE.string));
    chain.check((subject) => truthy(callMethod(chain.script, subject, method, [part])));
  };

function withAliases(entries: Record<string, ChainMethod>): Record<string, ChainMethod> {
  return Object.fromEntries(
    Object.entries(entries).flatMap(([names, method]) =>
      names.split(' ').map((name) => [name, method]),
    ),
  );
}

export const VALUE_WORDS: Record<string, ChainMethod> = withAliases({
  'a an': checkType,
  'equal equals eq': checkEqual,
  'eql eqls': checkDeepEqual,
  'above gt greaterThan': compareWith('>'),
  'least gte greaterThanOrEqual': compareWith('>='),
  'below lt lessThan': compareWith('<'),
  'most lte lessThanOrEqual': compareWith('<='),
  within: (chain, low, high) =>
    checkNumber(chain, [low, high], (number, from = low, to = high) =>
      and(compareNumbers(number, '>=', from), compareNumbers(number, '<=', to)),
    ),
  'closeTo approximately': checkCloseTo,
  'match matches': checkMatch,
  string: (chain, part) =>
    chain.check((subject) => textIncludes(subject, part), isOfType(chain.current, TYPE.string)),
  'startWith startsWith': checkEnd('startsWith'),
  'endWith endsWith': checkEnd('endsWith'),
  oneOf: checkOneOf,
  'instanceof instanceOf': checkInstance,
  'satisfy satisfies': checkSatisfy,
  'throw throws': checkThrow,
  jsonSchema(chain, schema) {
    const adapt = chain.script.dialect === 'postman' ? withoutNullable : undefined;
    chain.check((subject) => checkSchema(subject, schema, adapt));
  },
  'length lengthOf'(chain, expected) {
    const { length, demand } = lengthOfSubject(chain);
    chain.check(() => equalsLoosely(length, expected), demand);
  },
});
