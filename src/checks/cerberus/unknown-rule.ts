import { didYouMean } from '../../language/suggest.js';
import { getOwn, isMap, type Value } from '../../language/value.js';
import { LOGICAL_RULES } from './nested-rules.js';
import { VALUE_RULES } from './value-rules.js';

const RULES = [
  ...'type required require_all allow_unknown nullable empty items schema keysrules valuesrules meta'.split(' '),
  ...Object.keys(VALUE_RULES),
  ...Object.keys(LOGICAL_RULES),
];

const NORMALISATION = 'coerce default default_setter purge_readonly purge_unknown rename rename_handler'.split(' ');

const IN_JSON_SCHEMA: Record<string, string> = {
  additionalProperties: 'allow_unknown',
  description: 'meta',
  enum: 'allowed',
  maximum: 'max',
  maxItems: 'maxlength',
  minimum: 'min',
  minItems: 'minlength',
  pattern: 'regex',
  properties: 'schema',
};

/** Why `name` is not a rule, and what to write. */
export function unknownRule(name: string, constraint: Value, fromPlugins: Iterable<string>): string {
  if (NORMALISATION.includes(name))
    return `"${name}" is a normalisation rule, which does not apply to responses: they are checked as they came`;
  if (name === 'readonly') return '"readonly" is for input, and does not apply to responses';
  if (name === 'check_with' || name === 'validator')
    return `"${name}" names Python code; define a rule in a plugin and use it by its name`;
  const meant = getOwn(IN_JSON_SCHEMA, name);
  const advice = meant ? `; did you mean "${meant}"?` : didYouMean(name, [...RULES, ...fromPlugins]);
  const otherwise = isMap(constraint)
    ? '; the fields of a map go under {type: dict, schema: …}'
    : '; a rule of your own comes from a plugin';
  return `unknown rule "${name}"${advice || otherwise}`;
}
