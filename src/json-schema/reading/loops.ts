import type { Schema } from '../schema.js';

const IN_PLACE_KEYWORDS = new Set<string>([
  'refs',
  'allOf',
  'anyOf',
  'oneOf',
  'not',
  'if',
  'then',
  'else',
  'dependentSchemas',
] satisfies (keyof Schema)[]);

/** The schemas at which references form a cycle without ever reaching a field or an item. */
export function findLoops(schemas: readonly Schema[]): Schema[] {
  const unvisited = new Set(schemas);
  const ancestors = new Set<Schema>();
  const looping: Schema[] = [];

  function visit(schema: Schema): void {
    if (!unvisited.has(schema)) return;
    unvisited.delete(schema);
    ancestors.add(schema);
    for (const subschema of listInPlaceSubschemas(schema)) {
      if (ancestors.has(subschema)) looping.push(schema);
      else visit(subschema);
    }
    ancestors.delete(schema);
  }

  schemas.forEach(visit);
  return looping;
}

/** The subschemas that apply to the same value as `schema`. */
function listInPlaceSubschemas(schema: Schema): Schema[] {
  if (!Object.keys(schema).some((key) => IN_PLACE_KEYWORDS.has(key))) return [];
  const { refs = [], allOf = [], anyOf = [], oneOf = [], dependentSchemas, discriminator } = schema;
  // A discriminator guards against its own loops.
  const alternatives = discriminator ? [] : [...anyOf, ...oneOf];
  const conditionals = [schema.not, schema.if, schema.then, schema.else].filter(
    (part) => part !== undefined,
  );
  const dependents = dependentSchemas?.values() ?? [];
  return [...refs, ...allOf, ...alternatives, ...conditionals, ...dependents];
}
