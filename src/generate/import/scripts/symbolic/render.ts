// Writes a condition in the pipeline language.
import {
  binary,
  call,
  defined,
  lambda,
  listOf,
  literal,
  negate,
  refer,
  withDefault,
  type Code,
} from './code.js';
import { hasType, not } from './conditions.js';
import { assume, decide, possibleTypes } from './facts.js';
import { unsupported } from './unsupported.js';
import {
  ANY,
  DEFINED,
  isWithin,
  NULLISH,
  STRUCTURE,
  TYPE,
  type Condition,
  type Facts,
  type Term,
} from './values.js';

/** An `assertion` may end in an error instead of giving false. A `condition` may not. */
export type Use = 'assertion' | 'condition';

const TYPE_NAMES = ['null', 'boolean', 'number', 'string', 'list', 'map'] as const;

export function render(condition: Condition, facts: Facts, use: Use): Code {
  const decided = decide(condition, facts);
  if (decided !== undefined) return literal(decided);
  switch (condition.kind) {
    case 'constant':
      return literal(condition.value);
    case 'test':
      return condition.code;
    case 'shortcut':
      return render(use === 'assertion' ? condition.plain : condition.exact, facts, use);
    case 'and':
      return renderAnd(condition.operands, facts, use);
    case 'or':
      return renderOr(condition.operands, facts, use);
    case 'type':
      return renderType(condition.subject, condition.types, facts, use);
    case 'truthy':
      return renderTruthy(condition.subject, condition.holds, facts, use);
    case 'json':
      return renderJson(condition.subject, condition.holds, facts, use);
    case 'some':
    case 'every': {
      const { kind, list, item, body } = condition;
      const test = lambda(item, render(body, facts, kind === 'every' ? use : 'condition'));
      if (kind === 'some') return call('any', list.code, test);
      // all() of an empty list fails.
      const isFilled = facts.truths.has(binary(call('len', list.code), '>', literal(0)).key);
      const all = call('all', list.code, test);
      return isFilled ? all : binary(binary(list.code, '==', listOf([])), 'or', all);
    }
    case 'schema':
      return unsupported('a schema can be asserted, but not used as a condition');
  }
}

const isAboutType = ({ kind }: Condition): boolean =>
  kind === 'type' || kind === 'truthy' || kind === 'json';

function flatten(kind: 'and' | 'or', operands: readonly Condition[], use: Use): Condition[] {
  return operands.flatMap((operand) => {
    if (operand.kind === kind) return flatten(kind, operand.operands, use);
    const isOpened = operand.kind === 'shortcut' && (use === 'condition' || kind === 'or');
    if (!isOpened || (kind === 'or' && operand.exact.kind !== 'or')) return operand;
    return use === 'assertion' && operand.plain !== operand.exact
      ? operand
      : flatten(kind, [operand.exact], use);
  });
}

function join(operator: 'and' | 'or', codes: readonly Code[]): Code {
  const [first = literal(operator === 'and'), ...rest] = codes;
  return rest.reduce((left, right) => binary(left, operator, right), first);
}

function renderAnd(conditions: readonly Condition[], known: Facts, use: Use): Code {
  const operands = flatten('and', conditions, use);
  const codes: Code[] = [];
  let facts = known;
  for (const [position, operand] of operands.entries()) {
    if (decide(operand, facts) === true) continue;
    if (isAboutType(operand)) {
      // A test needs the checks of type before it, unless an error does no harm.
      const later = operands.slice(position + 1);
      const end = use === 'assertion' ? -1 : later.findIndex((each) => !isAboutType(each));
      if (decide(operand, assume(facts, ...(end < 0 ? later : later.slice(0, end))))) continue;
    }
    codes.push(render(operand, facts, use));
    facts = assume(facts, operand);
  }
  return join('and', codes);
}

function renderOr(conditions: readonly Condition[], known: Facts, use: Use): Code {
  const operands = flatten('or', conditions, use);
  const codes: Code[] = [];
  let facts = known;
  for (const [position, operand] of operands.entries()) {
    const decided = decide(operand, facts);
    if (decided === true) return literal(true);
    if (decided === false) continue;
    const later = operands.slice(position + 1);
    const next = later[0];
    const isCovered = next && isAboutType(operand) && isAboutType(next);
    if (isCovered && decide(operand, assume(facts, not(next))) === false) continue;
    codes.push(render(operand, facts, later.length === 0 ? use : 'condition'));
    facts = assume(facts, not(operand));
  }
  return join('or', codes);
}

function renderMissing(subject: Term, facts: Facts): Code {
  const own = defined(subject.code, false);
  const owner = subject.owner?.term;
  if (!owner) return own;
  // Asking a list for a field gets a warning, and one script often serves both kinds of body.
  const ownerTypes = possibleTypes(owner, facts);
  if (
    owner.origin?.kind === 'body' &&
    subject.owner?.types === TYPE.map &&
    ownerTypes & TYPE.list
  ) {
    return binary(binary(call('type', owner.code), '!=', literal('map')), 'or', own);
  }
  if (!subject.isOptional || !(ownerTypes & TYPE.undefined)) return own;
  return binary(renderMissing({ ...owner, isOptional: true }, facts), 'or', own);
}

function renderType(subject: Term, types: number, facts: Facts, use: Use): Code {
  const possible = possibleTypes(subject, facts);
  const wanted = possible & types;
  if (wanted === TYPE.undefined) return renderMissing(subject, facts);
  if (wanted === (possible & DEFINED)) return defined(subject.code);

  const acceptsMissing = Boolean(wanted & TYPE.undefined);
  if (!(possible & TYPE.undefined) || (!acceptsMissing && use === 'assertion')) {
    return renderTypeName(subject.code, wanted, possible);
  }
  if (acceptsMissing === Boolean(types & TYPE.null)) {
    const orNull = possible | TYPE.null;
    return renderTypeName(withDefault(subject.code), orNull & types, orNull);
  }
  const test = renderTypeName(subject.code, wanted, possible);
  if (acceptsMissing) return binary(renderMissing(subject, facts), 'or', test);
  return binary(defined(subject.code), 'and', test);
}

function renderTypeName(code: Code, wanted: number, possible: number): Code {
  const namesIn = (types: number): string[] => TYPE_NAMES.filter((name) => types & TYPE[name]);
  const accepted = namesIn(wanted);
  const refused = namesIn(possible & ~wanted);
  const isPositive = accepted.length <= refused.length;
  const names = isPositive ? accepted : refused;
  const [only] = names;
  if (only === undefined || names.length > 1) {
    return binary(call('type', code), isPositive ? 'in' : 'not in', listOf(names.map(literal)));
  }
  const operator = isPositive ? '==' : '!=';
  if (only === 'null') return binary(code, operator, literal(null));
  return binary(call('type', code), operator, literal(only));
}

function renderTruthy(subject: Term, isHeld: boolean, facts: Facts, use: Use): Code {
  const possible = possibleTypes(subject, facts);
  const needsDefault = possible & TYPE.undefined && !(isHeld && use === 'assertion');
  const orElse = (fallback: Code): Code =>
    needsDefault ? withDefault(subject.code, fallback) : subject.code;
  const types = possible & DEFINED;
  if (types === TYPE.boolean) {
    return isHeld ? orElse(literal(false)) : negate(orElse(literal(false)));
  }
  if (types === TYPE.string || types === TYPE.number) {
    const empty = literal(types === TYPE.string ? '' : 0);
    return binary(orElse(empty), isHeld ? '!=' : '==', empty);
  }
  if (isWithin(possible, STRUCTURE | NULLISH)) {
    return render(hasType(subject, isHeld ? STRUCTURE : ANY & ~STRUCTURE), facts, use);
  }
  const test = call('truthy', orElse(literal(null)));
  return isHeld ? test : negate(test);
}

/** Unlike `body`, this fails if the response is not JSON. */
export function parseBody(body: Term): Code {
  const [part] = body.code.parts;
  const isResponse = typeof part === 'object' && part.kind === 'response';
  return isResponse ? call('from_json', refer({ ...part, name: 'text' })) : body.code;
}

function renderJson(body: Term, isHeld: boolean, facts: Facts, use: Use): Code {
  if (isHeld && use === 'assertion') return defined(parseBody(body));
  const isParsed = hasType(body, ANY & ~TYPE.string);
  return render(isHeld ? isParsed : not(isParsed), facts, use);
}
