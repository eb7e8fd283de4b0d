import type { LoadContext } from '../fields/context.js';
import { getSchemaRegistry, type SchemaRegistry } from '../json-schema/reading/registry.js';
import type { SchemaNode } from '../json-schema/schema-node.js';
import { UserError } from '../language/errors.js';
import type { Span } from '../language/source.js';
import { readOperations, type Operation } from './operations.js';
import { Router } from './router.js';

export interface OpenApiDocument {
  /** The file, as messages show it. */
  name: string;
  root: SchemaNode;
  operations: readonly Operation[];
  router: Router;
  /** Links the schemas that loading leaves alone, such as those of requests. */
  registry: SchemaRegistry;
}

/**
 * Loads each file once, however often it is named. All that a response could be validated against
 * is checked now, and its problems are reported to `context`. A schema is compiled only when a
 * response needs it.
 */
export async function loadOpenApiDocument(
  path: string,
  from: Span,
  context: LoadContext,
): Promise<OpenApiDocument> {
  const registry = getSchemaRegistry(context);
  const root = await registry.documents.loadFile(path, from, 'invalid-openapi');
  const { name } = root.resource.document.file.source;
  if (root.parent || !root.resource.dialect.openApi) {
    const reason = 'it has no "openapi" or "swagger" at its top';
    const message = `${name} is not an OpenAPI document: ${reason}`;
    throw new UserError('invalid-openapi', message, from);
  }
  return context.once(root, async () => {
    const { problems } = registry;
    const errorCountBefore = problems.errorCount;
    const operations = await readOperations(root, registry);
    problems.flush(context);
    if (operations.length === 0 && problems.errorCount === errorCountBefore) {
      const message = `${name} has no operations under "paths", so no response could be validated against it`;
      throw new UserError('invalid-openapi', message, from);
    }
    return { name, root, operations, router: new Router(operations), registry };
  });
}
