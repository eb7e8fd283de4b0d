import { describeValue } from '../../language/preview.js';
import { isMap } from '../../language/value.js';
import type { SchemaNode } from '../schema-node.js';
import { KEYWORDS } from './keywords.js';
import { isAnnotation, suggestKeyword } from './non-keywords.js';

const NON_VALIDATING_KEYWORDS = new Set(['$schema', '$id', '$anchor', '$defs', 'definitions']);

/**
 * Why the target of a check or a reference cannot be meant as a schema: it would let every value
 * pass. Undefined if it can be.
 */
export function explainNonSchema(
  node: SchemaNode,
  { isRefTarget = false } = {},
): string | undefined {
  const { value } = node;
  if (typeof value === 'boolean') return undefined;
  if (!isMap(value)) return `expected a schema (a map), found ${describeValue(value)}`;

  const keys = Object.keys(value);
  if (keys.includes('openapi') || keys.includes('swagger')) {
    const { name } = node.resource.document.file.source;
    const schemasPath = keys.includes('openapi') ? 'components/schemas' : 'definitions';
    const hint = `point at one of its schemas with #/${schemasPath}/NAME`;
    return `${name} is a whole OpenAPI document; ${hint}`;
  }
  if (keys.some((key) => KEYWORDS.has(key) && !NON_VALIDATING_KEYWORDS.has(key))) return undefined;

  const definitionsKey = keys.find((key) => key === '$defs' || key === 'definitions');
  if (definitionsKey && !isRefTarget) {
    return `this schema only holds definitions; point at one with #/${definitionsKey}/NAME`;
  }
  const unknownFields = node.fields().filter(({ key }) => !KEYWORDS.has(key) && !isAnnotation(key));
  const [first] = unknownFields;
  // A typo gets a better message when its key is read.
  if (!first || unknownFields.some(suggestKeyword)) return undefined;
  const found = `a map with no keyword that checks anything (it has "${first.key}")`;
  return `expected a schema, found ${found}`;
}
