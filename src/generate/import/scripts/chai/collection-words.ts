import { equals } from '../javascript/equality.js';
import { getMember } from '../javascript/members.js';
import { followPath, hasProperty, hasSize, memberOf } from '../javascript/objects.js';
import { createOwnItem, includes, listIncludes, slice } from '../javascript/sequence-methods.js';
import { call, lambda, listOf, literal, type Code } from '../symbolic/code.js';
import { and, FALSE, holds, or, quantify, shortcut } from '../symbolic/conditions.js';
import { ask, isOfType, staticText, toCode, toTerm } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  constant,
  DEFINED,
  PRESENT,
  STRUCTURE,
  TYPE,
  typesOf,
  type Condition,
  type JsValue,
} from '../symbolic/values.js';
import type { Chain, ChainMethod } from './chain.js';

function readProperty({ flags, script }: Chain, owner: JsValue, name: JsValue): JsValue {
  return script.split(owner, (value) => {
    if (flags.has('nested')) return followPath(value, staticText(name, 'the path of the property'));
    if (value.kind === 'host') return getMember(script, value, name);
    if (value.kind === 'object' && name.kind === 'constant')
      return value.fields.get(String(name.value)) ?? constant(undefined);
    return value.kind === 'constant' && typeof value.value !== 'string'
      ? constant(undefined)
      : memberOf(toTerm(value), name);
  });
}

function hasPropertyValue(
  chain: Chain,
  owner: JsValue,
  name: JsValue,
  expected?: JsValue,
): Condition {
  const value = readProperty(chain, owner, name);
  const isThere = chain.flags.has('nested') ? isOfType(value, DEFINED) : hasProperty(owner, name);
  return expected ? and(isThere, equals(value, expected, chain.flags.has('deep'))) : isThere;
}

/** Declared with a rest parameter, since an expected `undefined` differs from none. */
const checkProperty: ChainMethod = (chain, name, ...rest) => {
  chain.script.require(isOfType(chain.current, PRESENT));
  chain.check((owner) => hasPropertyValue(chain, owner, name, rest[0]));
  chain.subject = readProperty(chain, chain.current, name);
};

const checkInclude: ChainMethod = (chain, wanted) => {
  const { current, flags, script } = chain;
  const isDeep = flags.has('deep');
  if (wanted.kind === 'term' && wanted.types === TYPE.map && typesOf(current) & TYPE.map) {
    unsupported('the object to look for comes from the run');
  }
  if (wanted.kind !== 'object') {
    const isSequence = isOfType(current, TYPE.list | TYPE.string);
    if (flags.has('negate'))
      return chain.check((whole) => includes(whole, wanted, isDeep), isSequence);
    return script.assert(includes(current, wanted, isDeep));
  }
  const hasFields = (owner: JsValue): Condition =>
    and(
      ...[...wanted.fields].map(([name, value]) =>
        hasPropertyValue(chain, owner, constant(name), value),
      ),
    );
  script.require(isOfType(current, PRESENT));
  chain.check((input) =>
    ask(input, (whole) => {
      const asItem =
        isDeep && typesOf(whole) & TYPE.list
          ? and(isOfType(whole, TYPE.list), listIncludes(whole, wanted, true))
          : FALSE;
      return or(asItem, and(isOfType(whole, TYPE.map), hasFields(whole)));
    }),
  );
};

function listExpectedKeys(args: readonly JsValue[]): string[] {
  const [first] = args;
  if (first?.kind === 'object') return [...first.fields.keys()];
  const names = (first?.kind === 'array' ? first.items : args).map((each) =>
    staticText(each, 'the list of keys'),
  );
  return names.length > 0 ? names : unsupported('keys() is given no keys, which makes Chai throw');
}

const checkKeys: ChainMethod = (chain, ...args) => {
  const names = listExpectedKeys(args);
  const { flags, script } = chain;
  script.require(isOfType(chain.current, PRESENT));
  chain.check((subject) => {
    const found = names.map((name) => hasProperty(subject, constant(name)));
    const isMap = isOfType(subject, TYPE.map);
    if (flags.has('any')) return and(isMap, or(...found));
    if (flags.has('contains')) return and(isMap, ...found);
    const owner = toTerm(subject);
    const areSame = holds(call('same_items', call('keys', owner.code), listOf(names.map(literal))));
    return shortcut(areSame, and(isMap, ...found, hasSize(owner, names.length)));
  });
};

function hasAllMembers(list: JsValue, wanted: JsValue, isDeep: boolean): Condition {
  if (wanted.kind === 'array')
    return and(...wanted.items.map((item) => listIncludes(list, item, isDeep)));
  const item = createOwnItem('wanted');
  return quantify('every', toTerm(wanted), item.code, listIncludes(list, item, isDeep));
}

const checkMembers: ChainMethod = (chain, input) => {
  const { flags, script } = chain;
  const isDeep = flags.has('deep');
  script.require(isOfType(input, TYPE.list));
  const wanted = script.narrow(input);
  const holdsObjects =
    wanted.kind === 'array' && wanted.items.some((item) => !(typesOf(item) & ~STRUCTURE));
  chain.check(
    (list) => {
      if (!(typesOf(list) & TYPE.list) || (holdsObjects && !isDeep)) return FALSE;
      if (flags.has('ordered')) {
        const size = flags.has('contains')
          ? getMember(script, wanted, constant('length'))
          : undefined;
        return equals(size ? slice(list, constant(0), size) : list, wanted, true);
      }
      if (flags.has('contains')) return hasAllMembers(list, wanted, isDeep);
      const areSame = holds(call('same_items', toCode(list), toCode(wanted)));
      if (holdsObjects) return areSame;
      // As JSON, 7 and '7' plainly differ.
      const item = createOwnItem().code;
      const asJson = (value: JsValue): Code =>
        call('map', toCode(value), lambda(item, call('to_json', item)));
      return shortcut(areSame, holds(call('same_items', asJson(list), asJson(wanted))));
    },
    isOfType(chain.current, TYPE.list),
  );
};

export const COLLECTION_WORDS: Record<string, ChainMethod> = {
  property: checkProperty,
  ownProperty: checkProperty,
  haveOwnProperty: checkProperty,
  include: checkInclude,
  includes: checkInclude,
  contain: checkInclude,
  contains: checkInclude,
  key: checkKeys,
  keys: checkKeys,
  members: checkMembers,
};
