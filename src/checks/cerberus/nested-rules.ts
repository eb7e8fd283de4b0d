import { isMap, type Value } from '../../language/value.js';
import type { Apply, Fault, RuleSet, Schema, Subject, Where } from './model.js';
import { membersOf } from './python.js';
import { documentOf, fail, sharedRules, validate, type Document } from './validate.js';

const listOf = (items: readonly Value[], { place }: Subject, many: boolean): Document => ({
  entries: items.map((item, index) => [index, item]),
  map: {},
  place,
  many,
});

function validateEach(document: Document, rules: RuleSet, { settings, faults }: Subject): void {
  validate(document, sharedRules(document, rules), settings, faults);
}

/** `schema` gives the fields of a map, or the rules for each item of a list. Some can be read both ways. */
export const schemaRule =
  (ofMap: Schema | undefined, ofItems: RuleSet | undefined, where: Where): Apply =>
  (subject) => {
    const { value, place, rules, settings, faults } = subject;
    if (Array.isArray(value) && value.length > 0) {
      if (ofItems) validateEach(listOf(value, subject, true), ofItems, subject);
      else fail(subject, where, 'must be of dict type');
    } else if (isMap(value)) {
      const { allowUnknown = settings.allowUnknown, requireAll = settings.requireAll } = rules;
      if (ofMap) validate(documentOf(value, place), ofMap, { ...settings, allowUnknown, requireAll }, faults);
      else fail(subject, where, 'must be of list type');
    }
  };

export function itemsRule(items: readonly RuleSet[], where: Where): Apply {
  const schema = { where, fields: new Map(items.entries()) };
  return (subject) => {
    const members = membersOf(subject.value);
    if (!members) fail(subject, where, 'must be of list type');
    else if (members.length !== items.length)
      fail(subject, where, `length of list should be ${items.length}, it is ${members.length}`);
    else validate(listOf(members, subject, false), schema, subject.settings, subject.faults);
  };
}

export const entriesRule =
  (part: 'keysrules' | 'valuesrules', rules: RuleSet): Apply =>
  (subject) => {
    const { value, place } = subject;
    if (!isMap(value)) return;
    const map = part === 'valuesrules' ? value : Object.fromEntries(Object.keys(value).map((key) => [key, key]));
    validateEach(documentOf(map, place, true), rules, subject);
  };

export const LOGICAL_RULES: Record<string, { holds(valid: number, all: number): boolean; message: string }> = {
  allof: { holds: (valid, all) => valid === all, message: "one or more definitions don't validate" },
  anyof: { holds: (valid) => valid > 0, message: 'no definitions validate' },
  noneof: { holds: (valid) => valid === 0, message: 'one or more definitions validate' },
  oneof: { holds: (valid) => valid === 1, message: 'none or more than one rule validate' },
};

export function logicalRule(rule: string, definitions: readonly RuleSet[], where: Where): Apply {
  const { holds, message } = LOGICAL_RULES[rule]!;
  return ({ value, place, rules, document, settings, faults }) => {
    const alone: Document = { entries: [[place.key, value]], map: document, place: place.parent, many: place.many };
    const found = definitions.map((definition) => {
      const own: Fault[] = [];
      // As in Cerberus, only the definition's own `schema` of a map inherits a refusal of unknown fields.
      const allowUnknown = definition.allowUnknown ?? rules.allowUnknown ?? settings.allowUnknown;
      validate(alone, sharedRules(alone, { ...definition, allowUnknown }), { ...settings, allowUnknown: true }, own);
      return own;
    });
    if (!holds(found.filter((own) => own.length === 0).length, found.length))
      faults.push({ place, message, where, found: value, definitions: { rule, faults: found } });
  };
}
