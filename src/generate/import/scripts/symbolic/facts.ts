import { not } from './conditions.js';
import {
  ANY,
  isWithin,
  NULLISH,
  PRESENT,
  STRUCTURE,
  TYPE,
  type Condition,
  type Facts,
  type Term,
} from './values.js';

export const NO_FACTS: Facts = { types: new Map(), truths: new Set() };

export const possibleTypes = (subject: Term, facts: Facts): number =>
  subject.types & (facts.types.get(subject.code.key) ?? ANY);

interface GrowingFacts {
  types: Map<string, number>;
  truths: Set<string>;
}

/** What is known once these conditions hold too. */
export function assume(facts: Facts, ...conditions: readonly Condition[]): Facts {
  const grown = { types: new Map(facts.types), truths: new Set(facts.truths) };
  for (const condition of conditions) addFacts(grown, condition);
  return grown;
}

function restrict(facts: GrowingFacts, subject: Term, types: number): void {
  const { key } = subject.code;
  const remaining = (facts.types.get(key) ?? ANY) & types;
  facts.types.set(key, remaining);
  const { owner } = subject;
  if (owner && !(remaining & TYPE.undefined)) restrict(facts, owner.term, owner.types);
}

function addFacts(facts: GrowingFacts, condition: Condition): void {
  facts.truths.add(condition.key);
  switch (condition.kind) {
    case 'and':
      for (const operand of condition.operands) addFacts(facts, operand);
      return;
    case 'or':
      return addCommonFacts(facts, condition.operands);
    case 'type':
      return restrict(facts, condition.subject, condition.types);
    case 'truthy':
      return restrict(facts, condition.subject, condition.holds ? PRESENT : ANY & ~STRUCTURE);
    case 'test':
      return condition.proves && addFacts(facts, condition.proves);
    case 'shortcut':
      return addFacts(facts, condition.exact);
    case 'every':
    case 'some':
      return restrict(facts, condition.list, TYPE.list);
    default:
  }
}

function addCommonFacts(facts: GrowingFacts, alternatives: readonly Condition[]): void {
  const [first, ...others] = alternatives.map((each) => assume(NO_FACTS, each).types);
  for (const [key, types] of first ?? []) {
    const union = others.reduce((all, other) => all | (other.get(key) ?? ANY), types);
    facts.types.set(key, (facts.types.get(key) ?? ANY) & union);
  }
}

/** Whether the condition holds, if the facts settle that. */
export function decide(condition: Condition, facts: Facts): boolean | undefined {
  if (condition.kind === 'constant') return condition.value;
  if (facts.truths.has(condition.key)) return true;
  switch (condition.kind) {
    case 'shortcut':
      return decide(condition.exact, facts);
    case 'schema':
      return undefined;
    case 'and':
    case 'or': {
      const deciding = condition.kind === 'or';
      const results = condition.operands.map((operand) => decide(operand, facts));
      if (results.includes(deciding)) return deciding;
      if (!results.includes(undefined)) return !deciding;
      break;
    }
    case 'type': {
      const types = possibleTypes(condition.subject, facts);
      if (isWithin(types, condition.types)) return true;
      return types & condition.types ? undefined : false;
    }
    case 'truthy':
    case 'json': {
      const types = possibleTypes(condition.subject, facts);
      if (isWithin(types, STRUCTURE)) return condition.holds;
      if (condition.kind === 'truthy' && isWithin(types, NULLISH)) return !condition.holds;
      break;
    }
    default:
  }
  if (condition.key.includes('schema:')) return undefined;
  return facts.truths.has(not(condition).key) ? false : undefined;
}
