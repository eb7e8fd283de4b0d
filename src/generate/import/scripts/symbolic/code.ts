// Source text of the pipeline language, built with only the parentheses that it needs.
import { isWord } from '../../../../language/syntax/lexer.js';
import { INFIX_PRECEDENCE, PRECEDENCE } from '../../../../language/syntax/precedence.js';
import type { VariableScope } from '../../model.js';
import { unsupported } from './unsupported.js';

const MAX_KEY_LENGTH = 50_000;

/** A value that must be worked out once, however often it is used. */
export interface Temporary {
  kind: 'temporary';
  name: string;
  code: Code;
}

export type Reference =
  /** `version` counts the script's earlier writes to a variable of this name. */
  | {
      kind: 'variable';
      name: string;
      scope: VariableScope | undefined;
      version: number;
      isPlaceholder?: boolean;
    }
  /** `response` is 0 for the request's own, and counts up for those that the script sends. */
  | { kind: 'response'; name: string; response: number }
  /** The `x` of `x => …`. */
  | { kind: 'item'; name: string }
  /** A function that gives another value each time. */
  | { kind: 'generator'; name: string }
  | Temporary;

export interface Code {
  parts: readonly (string | Reference)[];
  precedence: number;
  /** Equal for two pieces of code that give the same value. */
  key: string;
}

let nextId = 0;

export function refer(reference: Reference): Code {
  const isShared = reference.kind === 'variable' || reference.kind === 'response';
  const key = isShared ? JSON.stringify(reference) : `<${nextId++}>`;
  return { parts: [reference], precedence: PRECEDENCE.postfix, key };
}

export function limitKey(key: string): string {
  return key.length > MAX_KEY_LENGTH ? unsupported('its translation would be too long') : key;
}

function compose(precedence: number, ...pieces: (string | Code)[]): Code {
  const key = pieces.map((piece) => (typeof piece === 'string' ? piece : piece.key)).join('');
  limitKey(key);
  const parts = pieces.flatMap((piece) => (typeof piece === 'string' ? piece : piece.parts));
  return { parts, precedence, key };
}

export function enclose(code: Code, minPrecedence: number = PRECEDENCE.postfix): Code {
  return code.precedence < minPrecedence ? compose(PRECEDENCE.postfix, '(', code, ')') : code;
}

const withCommas = (items: readonly Code[]): (string | Code)[] =>
  items.flatMap((item, position) => (position === 0 ? [item] : [', ', item]));

const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', "'": "\\'" };

/** Nothing in the result can be read as a template. `\d` keeps its single backslash. */
export function quote(text: string): string {
  const escaped = text
    .replace(/\\(?![a-mo-qsv-zA-Z.()[\]/+*?^$|-])/g, '\\\\')
    .replace(
      /['\p{Cc}\p{Cs}\u2028\u2029\ufeff]|\{(?=[{%#])|(?<=[}%#])\}/gu,
      (found) => ESCAPES[found] ?? `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  return `'${escaped}'`;
}

export function literal(value: string | number | boolean | null): Code {
  if (typeof value === 'string') return compose(PRECEDENCE.postfix, quote(value));
  if (typeof value !== 'number') return compose(PRECEDENCE.postfix, String(value));
  if (!Number.isFinite(value)) unsupported(`${value} is not a number that JSON has`);
  return compose(value < 0 ? PRECEDENCE.negation : PRECEDENCE.postfix, String(value));
}

export const call = (name: string | Code, ...args: Code[]): Code =>
  compose(PRECEDENCE.postfix, name, '(', ...withCommas(args), ')');

export const generate = (name: string, ...args: Code[]): Code =>
  call(refer({ kind: 'generator', name }), ...args);

export const isGenerated = (code: Code): boolean =>
  code.parts.some((part) => typeof part !== 'string' && part.kind === 'generator');

export function binary(left: Code, operator: string, right: Code): Code {
  const precedence = INFIX_PRECEDENCE.get(operator) ?? PRECEDENCE.comparison;
  const isComparison = precedence === PRECEDENCE.comparison;
  const first = enclose(left, isComparison ? precedence + 1 : precedence);
  // "and" inside "or" is easier to read in parentheses.
  if (operator === 'or') {
    const clarify = (code: Code): Code =>
      code.precedence === PRECEDENCE.and ? enclose(code) : enclose(code, precedence);
    return compose(precedence, clarify(left), ' or ', clarify(right));
  }
  const second = enclose(right, operator === 'and' ? precedence : precedence + 1);
  return compose(precedence, first, ` ${operator} `, second);
}

export const negate = (code: Code): Code => compose(PRECEDENCE.not, 'not ', enclose(code));

export const defined = (code: Code, isDefined = true): Code =>
  compose(
    PRECEDENCE.comparison,
    enclose(code, PRECEDENCE.sum),
    isDefined ? ' is defined' : ' is not defined',
  );

export const withDefault = (code: Code, fallback: Code = literal(null)): Code =>
  compose(PRECEDENCE.pipe, enclose(code, PRECEDENCE.pipe), ' | default(', fallback, ')');

export const index = (owner: Code, key: Code): Code =>
  compose(PRECEDENCE.postfix, enclose(owner), '[', key, ']');

export function field(owner: Code, name: string | number): Code {
  if (typeof name === 'number' || !isWord(name)) return index(owner, literal(name));
  return compose(PRECEDENCE.postfix, enclose(owner), `.${name}`);
}

export const listOf = (items: readonly Code[]): Code =>
  compose(PRECEDENCE.postfix, '[', ...withCommas(items), ']');

export function mapOf(entries: readonly (readonly [string, Code])[]): Code {
  const pairs = entries.map(([name, value]) =>
    compose(0, isWord(name) ? name : quote(name), ': ', value),
  );
  // "}}" would end a template.
  const last = pairs.at(-1)?.parts.at(-1);
  const closer = typeof last === 'string' && last.endsWith('}') ? ' }' : '}';
  return compose(PRECEDENCE.postfix, '{', ...withCommas(pairs), closer);
}

export function conditional(condition: Code, then: Code, otherwise: Code): Code {
  const precedence = PRECEDENCE.conditional;
  return compose(
    precedence,
    enclose(then, precedence + 1),
    ' if ',
    enclose(condition, precedence + 1),
    ' else ',
    enclose(otherwise, precedence),
  );
}

export function lambda(item: Code, body: Code): Code {
  return compose(0, body.key.includes(item.key) ? item : '_', ' => ', body);
}
