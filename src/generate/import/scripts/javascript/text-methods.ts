import { call, lambda, literal, withDefault } from '../symbolic/code.js';
import { hasType, holds, known, proving } from '../symbolic/conditions.js';
import {
  choose,
  fromCondition,
  staticText,
  toCode,
  toNumber,
  toTerm,
  toText,
} from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  arrayOf,
  constant,
  isUndefined,
  term,
  TYPE,
  UNDEFINED,
  type JsValue,
} from '../symbolic/values.js';
import { hostObject } from './hosts.js';
import type { Method } from './members.js';
import { memberOf } from './objects.js';
import { calculate, joinTexts } from './operators.js';
import { asPattern, countGroups, matches, toPatternCode } from './patterns.js';
import { createOwnItem, slice, textIncludes } from './sequence-methods.js';

const asText = (name: string, ...args: JsValue[]): JsValue =>
  term(call(name, ...args.map(toCode)), TYPE.string);

function transform(name: string, apply: (text: string) => string): Method {
  return (_script, text) =>
    text.kind === 'constant' ? constant(apply(String(text.value))) : asText(name, text);
}

function testEnd(name: string, apply: (text: string, part: string) => boolean): Method {
  return (_script, text, wanted, position) => {
    if (!isUndefined(position)) unsupported('a position to search from has no counterpart');
    const part = toText(wanted);
    if (part.kind === 'constant' && part.value === '') return constant(true);
    if (text.kind === 'constant' && part.kind === 'constant') {
      return fromCondition(known(apply(String(text.value), String(part.value))));
    }
    const subject = toTerm(text);
    const isText = hasType(subject.unnarrowed ?? subject, TYPE.string);
    return fromCondition(proving(isText, holds(call(name, subject.code, toCode(part)))));
  };
}

/** The text that a pattern stands for, if it has nothing special in it. */
function toLiteralText(search: JsValue): JsValue {
  if (search.kind !== 'pattern') return toText(search);
  const isLiteral =
    /^(?:[^\\^$.*+?()[\]{}|]|\\[^\w\s])+$/.test(search.source) && !search.flags.includes('i');
  return isLiteral
    ? constant(search.source.replace(/\\(.)/g, '$1'))
    : unsupported('replacing or splitting by a regular expression has no counterpart');
}

function replace(
  text: JsValue,
  search: JsValue,
  replacement: JsValue,
  replacesAll: boolean,
): JsValue {
  const old = toLiteralText(search);
  const added = toText(replacement);
  if (added.kind === 'constant' && /\$[$&`'\d]/.test(String(added.value)))
    unsupported('"$" in a replacement has no counterpart');
  if (text.kind === 'constant' && old.kind === 'constant' && added.kind === 'constant') {
    return constant(
      String(text.value)[replacesAll ? 'replaceAll' : 'replace'](
        String(old.value),
        String(added.value),
      ),
    );
  }
  if (replacesAll) return asText('replace', text, old, added);
  const parts = term(call('split', toCode(text), toCode(old)), TYPE.list);
  const rest = asText('join', slice(parts, constant(1), UNDEFINED), old);
  const replaced = joinTexts([asText('first', parts), added, rest]);
  return toTerm(choose(textIncludes(text, old), replaced, text));
}

/** regex() gives the first group, so only that and the whole match can be read. */
function match(text: JsValue, search: JsValue): JsValue {
  const pattern = asPattern(search);
  const groups = countGroups(pattern);
  const find = (source: string): JsValue =>
    term(call('regex', toCode(text), toPatternCode({ ...pattern, source })), TYPE.string);
  const result = hostObject('the result of match()', {
    get 0() {
      return /\\[1-9]/.test(pattern.source)
        ? undefined
        : find(groups === 0 ? pattern.source : `(${pattern.source})`);
    },
    get 1() {
      return groups === 0 || pattern.flags.includes('g') ? undefined : find(pattern.source);
    },
  });
  return choose(matches(text, pattern), result, constant(null));
}

export const TEXT_METHODS: Record<string, Method> = {
  toLowerCase: transform('lower', (text) => text.toLowerCase()),
  toUpperCase: transform('upper', (text) => text.toUpperCase()),
  trim: transform('trim', (text) => text.trim()),
  startsWith: testEnd('starts_with', (text, part) => text.startsWith(part)),
  endsWith: testEnd('ends_with', (text, part) => text.endsWith(part)),
  // Postman adds this one, as in `responseBody.has('…')`.
  has: (_script, text, part) =>
    fromCondition(part.kind === 'pattern' ? matches(text, part) : textIncludes(text, part)),
  match: (_script, text, pattern) => match(text, pattern),
  replace: (_script, text, search, replacement) =>
    replace(text, search, replacement, search.kind === 'pattern' && search.flags.includes('g')),
  replaceAll: (_script, text, search, replacement) => replace(text, search, replacement, true),
  split(script, text, separator, limit) {
    if (isUndefined(separator)) return arrayOf([text], script.birth);
    const between = toLiteralText(separator);
    const parts =
      text.kind === 'constant' && between.kind === 'constant'
        ? arrayOf(String(text.value).split(String(between.value)).map(constant), script.birth)
        : term(call('split', toCode(text), toCode(between)), TYPE.list, {
            memberTypes: TYPE.string,
          });
    return isUndefined(limit) ? parts : slice(parts, constant(0), limit);
  },
  substring(_script, text, start, end) {
    const bounds = [start, end].map((each) =>
      each.kind === 'constant' && each.value !== undefined
        ? constant(Math.max(0, Number(each.value)))
        : each,
    );
    const [from = start, to = end] = bounds;
    const isSwapped =
      from.kind === 'constant' && to.kind === 'constant' && Number(from.value) > Number(to.value);
    return isSwapped ? slice(text, to, from) : slice(text, from, to);
  },
  substr(_script, text, start, length) {
    if (isUndefined(length)) return slice(text, start, length);
    if (start.kind === 'constant' && Number(start.value) >= 0)
      return slice(text, start, calculate(start, '+', toNumber(length)));
    return slice(slice(text, start, UNDEFINED), constant(0), length);
  },
  charAt(_script, text, position) {
    if (text.kind === 'constant' && position.kind === 'constant')
      return constant(String(text.value).charAt(Number(position.value ?? 0)));
    const character = toCode(memberOf({ ...toTerm(text), types: TYPE.string }, position));
    return term(withDefault(character, literal('')), TYPE.string);
  },
  padStart(script, input, length, filler) {
    const size = Number(staticText(length, 'the length'));
    const fill = isUndefined(filler) ? ' ' : staticText(filler, 'the filler');
    if (fill.length !== 1 || !(size > 0 && size <= 100))
      unsupported('this padding has no counterpart');
    const text = script.pin(input, 'text');
    const padding = call('slice', literal(fill.repeat(size)), call('len', toCode(text)));
    return joinTexts([term(padding, TYPE.string), text]);
  },
  repeat(_script, text, count) {
    const times = Number(staticText(count, 'the number of repetitions'));
    if (!(times >= 0 && times <= 100_000)) unsupported('the text is too long');
    if (text.kind === 'constant' && times <= 20) return constant(String(text.value).repeat(times));
    return term(
      call(
        'join',
        call('map', call('range', literal(times)), lambda(createOwnItem().code, toCode(text))),
      ),
      TYPE.string,
    );
  },
};
