import { UserError } from '../../../../language/errors.js';
import { compilePattern } from '../../../../language/pattern.js';
import { call, literal, type Code } from '../symbolic/code.js';
import { and, compare, hasType, known, or, shortcut } from '../symbolic/conditions.js';
import { ask, toTerm } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import { TYPE, type Condition, type JsValue, type ValueOf } from '../symbolic/values.js';

type Pattern = ValueOf<'pattern'>;

const TOKEN = /\[(?:\\[^]|[^\\\]])*\]|\\[^]|\{\d+(?:,\d*)?\}|[^]/g;

export function asPattern(value: JsValue | undefined): Pattern {
  if (value?.kind === 'pattern') return value;
  if (value?.kind === 'constant')
    return { kind: 'pattern', source: String(value.value), flags: '' };
  if (value?.kind === 'unknown') return unsupported(value.reason);
  return unsupported('the regular expression is computed while the script runs');
}

function toPatternText({ source, flags }: Pattern): string {
  const usesUnicode = /\\[pP]\{/.test(source);
  if (/[yv]/.test(flags) || flags.includes('u') !== usesUnicode) {
    unsupported(`a regular expression with the flags "${flags}" would match differently`);
  }
  const leading = flags.replace(/[^ims]/g, '');
  // \A, \z and \Z are letters in JavaScript, and anchors here.
  const body = source.replace(/\\([^])/g, (escape, letter: string) =>
    'AzZ/'.includes(letter) ? letter : escape,
  );
  return (leading ? `(?${leading})` : '') + body;
}

function matchesText(pattern: Pattern, text: string): boolean {
  try {
    return compilePattern(toPatternText(pattern)).test(text);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return unsupported(error.message);
  }
}

export function toPatternCode(pattern: Pattern): Code {
  matchesText(pattern, '');
  return literal(toPatternText(pattern));
}

export const countGroups = ({ source }: Pattern): number =>
  source.replace(/\[(?:\\[^]|[^\\\]])*\]|\\[^]/g, '').match(/\((?!\?)|\(\?<[^=!]/g)?.length ?? 0;

/** False only if the pattern demands a character that no number has, or a date's two dashes. */
function mayMatchNumber({ source }: Pattern): boolean {
  const tokens = source.match(TOKEN) ?? [];
  let depth = 0;
  let demanded = '';
  for (const [position, token] of tokens.entries()) {
    if (token === '(') depth++;
    else if (token === ')') depth--;
    else if (depth === 0 && token === '|') return true;
    else if (depth === 0 && !/^[?*]|^\{0/.test(tokens[position + 1] ?? '')) {
      if (/^[\w@:/ -]$|^\\\/$/.test(token) && position > 1) demanded += token;
      else if (/^[a-z@:/]$/i.test(token)) demanded += token;
    }
  }
  return !/[^\deE-]|-.*-/.test(demanded);
}

/** `pattern.test(value)`, which turns any value into text first. */
export function matches(input: JsValue, pattern: Pattern): Condition {
  return ask(input, (value) => {
    if (value.kind === 'constant') return known(matchesText(pattern, String(value.value)));
    const subject = toTerm(value);
    const test = (code: Code): Condition => compare(code, 'matches', toPatternCode(pattern));
    const typeIf = (text: string, type: number): number => (matchesText(pattern, text) ? type : 0);
    const alwaysMatching =
      typeIf('undefined', TYPE.undefined) |
      typeIf('null', TYPE.null) |
      typeIf('[object Object]', TYPE.map);
    const converted =
      subject.types &
      (typeIf('true', TYPE.boolean) |
        typeIf('false', TYPE.boolean) |
        (mayMatchNumber(pattern) ? TYPE.number : 0));

    const asText = test(converted ? call('string', subject.code) : subject.code);
    const ifScalar = and(hasType(subject, converted | TYPE.string), asText);
    const ifList = and(hasType(subject, TYPE.list), test(call('join', subject.code, literal(','))));
    const ifOther = hasType(subject, alwaysMatching);
    return shortcut(or(ifOther, converted ? ifScalar : asText), or(ifOther, ifList, ifScalar));
  });
}
