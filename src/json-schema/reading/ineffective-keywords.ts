import { isMap } from '../../language/value.js';
import { listTypedKeywords, narrowTypes } from '../keyword-types.js';
import type { KeywordType, TypedKeyword } from '../keyword-types.js';
import type { SchemaNode } from '../schema-node.js';
import type { Schema } from '../schema.js';
import { parseMetaSchemaPath } from './dialects.js';

/** A keyword that is valid where it is, but can never reject a value. */
export interface IneffectiveKeyword {
  node: SchemaNode;
  message: string;
}

/** Keywords that say the same of different types. */
const COUNTERPARTS: Partial<Record<KeywordType, string>>[] = [
  { number: 'minimum', string: 'minLength', array: 'minItems', object: 'minProperties' },
  { number: 'maximum', string: 'maxLength', array: 'maxItems', object: 'maxProperties' },
];

/** With a boolean, these are keywords rather than fields that may hold anything. */
const BOOLEAN_KEYWORDS = new Set(['required', 'nullable', 'uniqueItems']);
const CONDITION_KEYWORDS = new Set(['not', 'if', 'then', 'else']);
/** Seldom the name of a field, unlike `items`, `type` or `pattern`. */
const UNLIKELY_FIELD_NAME =
  /^(?:(?:additional|unevaluated)(?:Properties|Items)|patternProperties|propertyNames)$/;

/** Most schemas of a large document have only these, which fit any type and need no other. */
const SELF_SUFFICIENT_KEYWORDS = new Set(['type', '$ref', 'enum', 'description', 'example']);

export function findIneffectiveKeywords(schema: Schema): IneffectiveKeyword[] {
  const { value } = schema.node;
  if (schema.never || !isMap(value)) return [];
  if (Object.keys(value).every((key) => SELF_SUFFICIENT_KEYWORDS.has(key))) return [];
  return [
    ...findWrongTypes(schema),
    ...findUnpaired(schema),
    ...findMisplaced(schema),
    ...findOneItemTuple(schema),
  ];
}

function findWrongTypes(
  schema: Schema,
  outerTypes?: KeywordType[],
  ancestors: readonly Schema[] = [],
): IneffectiveKeyword[] {
  const types = narrowTypes(schema, outerTypes);
  if (!types || types.length === 0 || ancestors.includes(schema)) return [];
  const found: IneffectiveKeyword[] = [];
  for (const keyword of listTypedKeywords(schema)) {
    if (types.includes(keyword.type) || isHarmless(keyword, schema)) continue;
    const node = schema.node.at(keyword.name) ?? schema.node;
    found.push({ node, message: explainWrongType(keyword, types) });
  }
  // The target of a `$ref` is left out, since it may be shared with values of other types.
  const { allOf = [], anyOf = [], oneOf = [] } = schema;
  for (const part of [...allOf, ...anyOf, ...oneOf, schema.then, schema.else]) {
    if (part) found.push(...findWrongTypes(part, types, [...ancestors, schema]));
  }
  return found;
}

function isHarmless({ name, type }: TypedKeyword, { node, items }: Schema): boolean {
  // `int64` on a string is the usual way to describe a large number that is sent as text.
  if (name === 'format' && type === 'number') return true;
  // Pydantic writes the constraints of a list's items on the list too.
  return items?.node.get(name) === node.get(name);
}

function explainWrongType({ name, type }: TypedKeyword, types: readonly KeywordType[]): string {
  const problem = `"${name}" applies only to ${type}s, and the type is ${types.join(' or ')}`;
  const counterparts = COUNTERPARTS.find((names) => names[type] === name);
  const counterpart = types.map((declared) => counterparts?.[declared]).find(Boolean);
  let fix = 'correct the type';
  if (counterpart) fix = `write "${counterpart}", ${fix}`;
  else if (types.includes('array')) fix = `move it under "items", ${fix}`;
  return `${problem}, so it checks nothing; ${fix}, or remove it`;
}

function findUnpaired(schema: Schema): IneffectiveKeyword[] {
  const found: IneffectiveKeyword[] = [];
  function add(name: string, partner: string): void {
    const node = schema.node.at(name);
    const message = `"${name}" checks nothing without ${partner} beside it; add that, or remove it`;
    if (node) found.push({ node, message });
  }

  if (schema.if && !schema.then && !schema.else) add('if', '"then" or "else"');
  if (schema.then && !schema.if) add('then', '"if"');
  if (schema.else && !schema.if) add('else', '"if"');
  if (schema.minContains !== undefined && !schema.contains) add('minContains', '"contains"');
  if (schema.maxContains !== undefined && !schema.contains) add('maxContains', '"contains"');
  // Beside a schema for all items there are no additional ones, so nothing is missed.
  const hasItems = schema.node.get('items') !== undefined;
  if (!hasItems && schema.node.get('additionalItems') === false) {
    add('additionalItems', 'a list in "items"');
  }
  return found;
}

/** `items: [{type: integer}]` looks like a list of integers, and describes only the first. */
function findOneItemTuple({ node: parent }: Schema): IneffectiveKeyword[] {
  const node = parent.at('items');
  if (!node || !Array.isArray(node.value) || node.value.length !== 1) return [];
  const saysWhatFollows = ['additionalItems', 'unevaluatedItems', 'maxItems'].some(
    (name) => parent.get(name) !== undefined,
  );
  if (saysWhatFollows) return [];
  const message =
    'a list under "items" describes items by position, so only the first is checked; ' +
    'give the schema without a list around it to check all, or add "additionalItems: true"';
  return [{ node, message }];
}

/** Keywords that were indented one level too far. Most are errors, as their value is no schema. */
function findMisplaced({ node: parent, properties, required = [] }: Schema): IneffectiveKeyword[] {
  if (!properties) return [];
  const isMetaSchema = parseMetaSchemaPath(parent.resource.uri) !== undefined;
  const describesSchemas = isMetaSchema || (properties.has('properties') && properties.has('type'));
  if (describesSchemas) return [];
  const found: IneffectiveKeyword[] = [];
  for (const [name, { node }] of properties) {
    if (!looksLikeKeyword(name, node) || required.includes(name)) continue;
    const message =
      `"${name}" is inside "properties", so it describes a field of that name; ` +
      'move it up a level or, if there is such a field, give it a schema with a "description"';
    found.push({ node, message });
  }
  return found;
}

function looksLikeKeyword(name: string, node: SchemaNode): boolean {
  if (!isMap(node.value)) return BOOLEAN_KEYWORDS.has(name) || UNLIKELY_FIELD_NAME.test(name);
  if (!CONDITION_KEYWORDS.has(name) && !UNLIKELY_FIELD_NAME.test(name)) return false;
  const has = (key: string): boolean => node.get(key) !== undefined;
  if (has('description') || has('title')) return false;
  if (!CONDITION_KEYWORDS.has(name)) return true;
  return !has('type') && (has('required') || has('properties'));
}
