// The methods that both texts and lists have.
import { binary, call, index, lambda, listOf, literal, refer } from '../symbolic/code.js';
import {
  and,
  compare,
  hasType,
  holds,
  implying,
  known,
  or,
  quantify,
  shortcut,
} from '../symbolic/conditions.js';
import {
  ask,
  choose,
  fromCondition,
  isOfType,
  toCode,
  toNumber,
  toStatic,
  toTerm,
  toText,
} from '../symbolic/convert.js';
import { NO_FACTS } from '../symbolic/facts.js';
import { render } from '../symbolic/render.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  ANY,
  arrayOf,
  constant,
  DEFINED,
  isUndefined,
  STRUCTURE,
  term,
  TYPE,
  typesOf,
  type Condition,
  type JsValue,
  type Term,
} from '../symbolic/values.js';
import { equals, hasStatus, isAmbiguous } from './equality.js';
import type { Method } from './members.js';
import { calculate, joinTexts } from './operators.js';
import { randomLetters } from './random.js';

/** An item with a name that no loop of a script has. */
export const createOwnItem = (name = 'each'): Term => term(refer({ kind: 'item', name }), DEFINED);

export function listIncludes(list: JsValue, wanted: JsValue, isDeep = false): Condition {
  if (list.kind === 'array') {
    const exact = or(...list.items.map((item) => equals(wanted, item, isDeep)));
    const items = toStatic(list);
    if (wanted.kind !== 'term' || !Array.isArray(items) || items.length < 2) return exact;
    if (items.some((item) => typeof item === 'object' && item !== null)) return exact;
    if (wanted.origin?.kind === 'status')
      return hasStatus(
        wanted,
        items.filter((item) => typeof item === 'number'),
      );
    const types = list.items.reduce((all, item) => all | typesOf(item), 0);
    const test = compare(wanted.code, 'in', toCode(list));
    const isOneType = (types & (types - 1)) === 0;
    return isOneType ? implying(hasType(wanted, types), test) : exact;
  }
  const subject = toTerm(list);
  const item = { ...createOwnItem(), types: subject.memberTypes ?? DEFINED };
  const exact = quantify('some', subject, item.code, equals(item, wanted, isDeep));
  if (isUndefined(wanted) || (!isDeep && !(typesOf(wanted) & ANY & ~STRUCTURE)))
    return known(false);
  const test = compare(toCode(wanted), 'in', subject.code);
  if (wanted.kind === 'constant' && !isAmbiguous(wanted.value)) return test;
  // Against a list that has both 7 and '7', "in" is right as well.
  return shortcut(test, exact);
}

export function textIncludes(text: JsValue, wanted: JsValue): Condition {
  const part = toText(wanted);
  if (part.kind === 'constant' && part.value === '') return known(true);
  if (text.kind === 'constant' && part.kind === 'constant')
    return known(String(text.value).includes(String(part.value)));
  return compare(toCode(part), 'in', toCode(text));
}

/** False for what is neither a text nor a list. */
export function includes(input: JsValue, wanted: JsValue, isDeep = false): Condition {
  return ask(input, (whole) => {
    const isList = isOfType(whole, TYPE.list);
    const isText = isOfType(whole, TYPE.string);
    const inList =
      typesOf(whole) & TYPE.list ? and(isList, listIncludes(whole, wanted, isDeep)) : isList;
    const inText = typesOf(whole) & TYPE.string ? and(isText, textIncludes(whole, wanted)) : isText;
    const exact = or(inText, inList);
    if (whole.kind !== 'term' || typesOf(wanted) !== TYPE.string) return exact;
    if (wanted.kind === 'constant' && wanted.value === '') return exact;
    // Unlike "in", contains() does not take a key of a map for a match.
    const test =
      whole.types & TYPE.map
        ? holds(call('contains', whole.code, toCode(wanted)))
        : compare(toCode(wanted), 'in', whole.code);
    const isPlain = wanted.kind === 'constant' && !isAmbiguous(wanted.value);
    return shortcut(test, isPlain ? and(hasType(whole, TYPE.list | TYPE.string), test) : exact);
  });
}

export function slice(owner: JsValue, start: JsValue, end: JsValue): JsValue {
  const from = isUndefined(start) ? constant(0) : toNumber(start);
  const to = isUndefined(end) ? end : toNumber(end);
  if (from.kind === 'constant' && to.kind === 'constant') {
    const range = [
      Number(from.value),
      to.value === undefined ? undefined : Number(to.value),
    ] as const;
    if (owner.kind === 'array')
      return { ...owner, items: owner.items.slice(...range), cell: { birth: owner.cell.birth } };
    if (owner.kind === 'constant') return constant(String(owner.value).slice(...range));
    if (range[0] === 0 && range[1] === undefined) return { ...toTerm(owner), cell: {} };
    const letters = sliceRandomDigits(owner, range);
    if (letters) return letters;
  }
  const { code, types, memberTypes } = toTerm(owner);
  const bounds = isUndefined(to) ? [from] : [from, to];
  return term(call('slice', code, ...bounds.map(toCode)), types & (TYPE.list | TYPE.string), {
    memberTypes,
  });
}

/** `Math.random().toString(36).slice(2)` is simply some random letters. */
function sliceRandomDigits(
  owner: JsValue,
  [from, to = 13]: readonly [number, number | undefined],
): JsValue | undefined {
  const pieces =
    owner.kind === 'term' && owner.origin?.kind === 'joined' ? owner.origin.pieces : [];
  const [first, second] = pieces;
  const isRandom =
    first?.kind === 'constant' &&
    first.value === '0.' &&
    second?.kind === 'term' &&
    second.origin?.kind === 'letters';
  return isRandom && pieces.length === 2 && from >= 2 && to > from
    ? randomLetters(Math.min(to, 13) - from)
    : undefined;
}

function findPosition(owner: JsValue, wanted: JsValue, start: JsValue): JsValue {
  if (owner.kind === 'constant' && wanted.kind === 'constant' && isUndefined(start)) {
    return constant(String(owner.value).indexOf(String(wanted.value)));
  }
  if (!isUndefined(start) && typesOf(owner) !== TYPE.string)
    unsupported('indexOf() with a start is translated only for text');
  const rest = isUndefined(start) ? owner : slice(owner, start, constant(undefined));
  const isFound = includes(rest, wanted);
  const { code } = toTerm(rest);
  const before = index(call('split', code, toCode(toText(wanted))), literal(0));
  const inText = calculate(
    term(call('len', before), TYPE.number),
    '+',
    isUndefined(start) ? constant(0) : start,
  );
  const item = createOwnItem().code;
  const test = render(equals(term(index(code, item), DEFINED), wanted), NO_FACTS, 'condition');
  const inList = term(
    call('find', call('range', call('len', code)), lambda(item, test)),
    TYPE.number,
  );
  const position = choose(
    isFound,
    choose(isOfType(rest, TYPE.string), inText, inList),
    constant(-1),
  );
  return position.kind === 'constant'
    ? position
    : term(toCode(position), TYPE.number, { origin: { kind: 'position', isFound } });
}

export const SEQUENCE_METHODS: Record<string, Method> = {
  includes: (_script, owner, wanted, start) =>
    fromCondition(
      includes(isUndefined(start) ? owner : slice(owner, start, constant(undefined)), wanted),
    ),
  indexOf: (_script, owner, wanted, start) => findPosition(owner, wanted, start),
  slice: (_script, owner, start, end) => slice(owner, start, end),
  at(_script, owner, position) {
    const { code, types } = toTerm(owner);
    const items = types === TYPE.string ? call('split', code, literal('')) : code;
    return term(index(items, toCode(position)), ANY);
  },
  concat(script, owner, ...others) {
    if (typesOf(owner) === TYPE.string) return joinTexts([owner, ...others]);
    script.require(isOfType(owner, TYPE.list));
    return others.reduce<JsValue>((list, other) => {
      const added = choose(isOfType(other, TYPE.list), other, arrayOf([other]));
      if (list.kind === 'array' && added.kind === 'array')
        return arrayOf([...list.items, ...added.items], script.birth);
      const isEmpty = toCode(list).key === listOf([]).key;
      return term(isEmpty ? toCode(added) : binary(toCode(list), '+', toCode(added)), TYPE.list);
    }, owner);
  },
};
