import type { Span } from '../../language/source.js';
import type { Awaitable, Value, ValueMap } from '../../language/value.js';

export type Key = string | number;

/** A place in the body. `many` marks one of several that share their rules, such as the items of a list. */
export interface Place {
  parent?: Place;
  key: Key;
  many: boolean;
}

/** Finding a span may parse a file again, so it waits until there is a message. */
export type Where = () => Span;

export interface Fault {
  /** None for the body itself. */
  place: Place | undefined;
  /** Cerberus's own words. */
  message: string;
  /** The rule that was broken. */
  where: Where;
  found?: Value;
  advice?(): string;
  /** For `anyof` and its kin: what each definition found. */
  definitions?: { rule: string; faults: Fault[][] };
}

/** `true` or `false`, or the rules that unknown fields must follow. */
export type AllowUnknown = boolean | RuleSet;

/** What nested documents inherit. */
export interface Settings {
  allowUnknown: AllowUnknown;
  requireAll: boolean;
  root: ValueMap;
  /** Calls a plugin's rule. */
  ask(question: () => Awaitable<string | undefined>): string | undefined;
}

/** One field under validation. */
export interface Subject {
  value: Value;
  place: Place;
  rules: RuleSet;
  /** The map that holds the field. */
  document: ValueMap;
  settings: Settings;
  faults: Fault[];
}

export type Apply = (subject: Subject) => void;

export interface Rule {
  apply: Apply;
  skipsNull: boolean;
  skipsEmpty: boolean;
}

/** The rules of one field. */
export interface RuleSet {
  where: Where;
  nullable?: boolean;
  required?: boolean;
  requireAll?: boolean;
  allowUnknown?: AllowUnknown;
  excludes?: readonly string[];
  empty?: { allowed: boolean; where: Where };
  type?: { test(value: Value): boolean; message: string; where: Where };
  others: Rule[];
}

/** The rules of a map, by field. */
export interface Schema {
  where: Where;
  fields: ReadonlyMap<Key, RuleSet>;
}
