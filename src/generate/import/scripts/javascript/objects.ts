import { createItem } from '../interpreter/loops.js';
import type { Script } from '../interpreter/script.js';
import {
  binary,
  call,
  conditional,
  field,
  index,
  lambda,
  listOf,
  literal,
} from '../symbolic/code.js';
import { compare, hasType, known, or } from '../symbolic/conditions.js';
import { ask, choose, isOfType, toCode, toTerm } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  ANY,
  arrayOf,
  constant,
  DEFINED,
  isNamedLikeList,
  isUndefined,
  PRESENT,
  STRUCTURE,
  term,
  TYPE,
  typesOf,
  UNDEFINED,
  type Cell,
  type Condition,
  type JsValue,
  type Term,
} from '../symbolic/values.js';

const SIZED = TYPE.list | TYPE.string;

export const isPosition = (key: unknown): boolean => /^(?:0|[1-9]\d{0,8})$/.test(String(key));

/** A field or an item, whether or not reading it would throw. */
export function memberOf(owner: Term, key: JsValue): JsValue {
  const types = (owner.memberTypes ?? ANY) | TYPE.undefined;
  if (key.kind === 'term' && key.origin?.kind === 'index') return key.origin.item;
  if (key.kind !== 'constant') {
    if (owner.types === TYPE.string) return characterAt(owner, key);
    const position =
      owner.types === TYPE.list && typesOf(key) === TYPE.string
        ? call('int', toCode(key))
        : toCode(key);
    return term(index(owner.code, position), types, { owner: { term: owner, types: STRUCTURE } });
  }
  const name = isPosition(key.value) ? Number(key.value) : String(key.value);
  const special = owner.specialMembers?.get(name);
  if (special) return special;
  if (name === 'length' && owner.types & SIZED) return lengthOf(owner);
  if (owner.types === TYPE.string && typeof name === 'number') return characterAt(owner, key);
  const ownerTypes = typeof name === 'number' ? STRUCTURE : TYPE.map;
  if (!(owner.types & ownerTypes)) return UNDEFINED;

  const members = owner.cell && (owner.cell.members ??= new Map<string | number, Cell>());
  const cell = members?.get(name) ?? {};
  members?.set(name, cell);
  return term(field(owner.code, name), types, {
    owner: { term: owner, types: ownerTypes, key: name },
    cell,
  });
}

function characterAt(text: Term, position: JsValue): JsValue {
  const characters = call('split', text.code, literal(''));
  return term(index(characters, toCode(position)), TYPE.string | TYPE.undefined);
}

/** JavaScript counts UTF-16 units, as splitting a text does, while `len()` counts code points. */
export function countOf(subject: Term): Term {
  const { code, types, origin } = subject;
  const units = call('split', code, literal(''));
  // A list needs no care for emoji.
  const looksLikeList = origin?.kind === 'body' || isNamedLikeList(subject);
  let counted = code;
  if ((types & SIZED) === TYPE.string) counted = units;
  else if (types & TYPE.string && !looksLikeList) {
    counted = conditional(binary(call('type', code), '==', literal('string')), units, code);
  }
  return term(call('len', counted), TYPE.number, { origin: { kind: 'length', of: subject } });
}

const lengthOf = (subject: Term): JsValue =>
  choose(hasType(subject, SIZED), countOf(subject), UNDEFINED);

/** `key in owner`, apart from what objects inherit. */
export function hasProperty(input: JsValue, key: JsValue): Condition {
  return ask(input, (owner) => {
    if (owner.kind === 'host') {
      const name = key.kind === 'constant' ? String(key.value) : '';
      return isOfType(
        owner.get?.(name) ?? unsupported(`${owner.name}.${name} has no counterpart`),
        DEFINED,
      );
    }
    if (owner.kind === 'object' && key.kind === 'constant')
      return isOfType(owner.fields.get(String(key.value)) ?? UNDEFINED, DEFINED);
    if (owner.kind === 'constant' && typeof owner.value !== 'string') return known(false);
    const subject = toTerm(owner);
    if (key.kind !== 'constant' || key.value !== 'length')
      return isOfType(memberOf(subject, key), DEFINED);
    const asField = memberOf({ ...subject, types: subject.types & ~SIZED }, key);
    return or(hasType(subject, SIZED), isOfType(asField, DEFINED));
  });
}

/** `Object.keys(value)`. */
export function listKeys(script: Script, value: JsValue): JsValue {
  if (value.kind === 'object') {
    const names = [...value.fields].filter(([, each]) => !isUndefined(each));
    return arrayOf(
      names.map(([name]) => constant(name)),
      script.birth,
    );
  }
  script.require(isOfType(value, PRESENT));
  const subject = toTerm(script.narrow(value));
  const positions = term(call('range', call('len', subject.code)), TYPE.list);
  const names = term(call('keys', subject.code), TYPE.list);
  // Positions stay numbers, so that they can be used to read the items.
  const keys = choose(hasType(subject, TYPE.list), positions, names);
  return {
    ...toTerm(keys),
    memberTypes: subject.types & TYPE.list ? TYPE.string | TYPE.number : TYPE.string,
  };
}

export function listValues(script: Script, value: JsValue): JsValue {
  if (value.kind === 'object') return arrayOf([...value.fields.values()], script.birth);
  script.require(isOfType(value, PRESENT));
  const subject = toTerm(script.narrow(value));
  const values = term(call('values', subject.code), TYPE.list);
  return { ...toTerm(choose(hasType(subject, TYPE.list), subject, values)), types: TYPE.list };
}

export function listEntries(script: Script, value: JsValue): JsValue {
  if (value.kind === 'object') {
    return arrayOf(
      [...value.fields].map(([name, each]) => arrayOf([constant(name), each])),
      script.birth,
    );
  }
  const item = createItem(script.loops.length);
  const entry = lambda(item, listOf([item, index(toCode(value), item)]));
  return term(call('map', toCode(listKeys(script, value)), entry), TYPE.list, {
    memberTypes: TYPE.list,
  });
}

export function hasSize(subject: Term, size: number): Condition {
  return compare(call('len', subject.code), '==', literal(size));
}

/** Follows `a.b[0]`, and gives `undefined` where a part is missing. */
export function followPath(owner: JsValue, path: string): JsValue {
  const keys = path.match(/(?:\\.|[^.[\]])+/g) ?? [];
  return keys.reduce<JsValue>((value, written) => {
    const key = written.replace(/\\(.)/g, '$1');
    if (value.kind === 'object') return value.fields.get(key) ?? UNDEFINED;
    const member = value.kind === 'constant' ? UNDEFINED : memberOf(toTerm(value), constant(key));
    return member.kind === 'term' && value !== owner ? { ...member, isOptional: true } : member;
  }, owner);
}
