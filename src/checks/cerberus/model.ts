import type { Warn } from '../../language/errors.js';
import type { Span } from '../../language/source.js';
import type { Awaitable, Value, ValueMap } from '../../language/value.js';

export type FieldKey = string | number;

/** Where a field is in the body. */
export interface FieldLocation {
  parent?: FieldLocation;
  key: FieldKey;
  /** True for one of several fields with the same rules, such as the items of a list. */
  sharesRules: boolean;
}

/** Finding a span may parse a file again, so it waits until there is a message. */
export type GetSpan = () => Span;

export interface RuleViolation {
  /** Undefined for the body itself. */
  location: FieldLocation | undefined;
  /** Worded as in Cerberus. */
  message: string;
  /** Locates the rule that was broken. Violations of one rule share the same function. */
  getSpan: GetSpan;
  found?: Value;
  getHint?(): string;
  /** For `allof`, `anyof`, `noneof` and `oneof`: the violations of each definition. */
  definitions?: { rule: string; violations: RuleViolation[][] };
}

/** `true` or `false`, or the rules that unknown fields must follow. */
export type AllowUnknown = boolean | RuleSet;

export interface PluginRuleCall {
  /** Gives an error message, or undefined for a valid value. */
  rule(constraint: Value, value: Value): Awaitable<string | undefined>;
  args: [constraint: Value, value: Value];
}

/** What nested documents inherit. */
export interface ValidationSettings {
  allowUnknown: AllowUnknown;
  requireAll: boolean;
  root: ValueMap;
  warn: Warn;
  /** Is told of each map that rules for named fields are applied to. */
  noteMap(
    map: ValueMap,
    location: FieldLocation | undefined,
    schema: CerberusSchema,
    allowUnknown: AllowUnknown,
  ): void;
  runPluginRule(call: PluginRuleCall): string | undefined;
}

/** One field under validation. */
export interface FieldContext {
  value: Value;
  location: FieldLocation;
  rules: RuleSet;
  /** The map that holds the field. */
  document: ValueMap;
  settings: ValidationSettings;
  violations: RuleViolation[];
}

export type ApplyRule = (field: FieldContext) => void;

export interface CompiledRule {
  apply: ApplyRule;
  skipsNull: boolean;
  skipsEmpty: boolean;
}

/** The rules of one field. */
export interface RuleSet {
  getSpan: GetSpan;
  nullable?: boolean;
  required?: boolean;
  requireAll?: boolean;
  allowUnknown?: AllowUnknown;
  excludes?: readonly string[];
  empty?: { allowed: boolean; getSpan: GetSpan };
  type?: { test(value: Value): boolean; message: string; getSpan: GetSpan };
  otherRules: CompiledRule[];
}

/** The rules of a map, by field. */
export interface CerberusSchema {
  getSpan: GetSpan;
  fields: ReadonlyMap<FieldKey, RuleSet>;
}
