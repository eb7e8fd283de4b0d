import type { Data } from '../language/fields/templated.js';
import { count, preview } from '../language/preview.js';
import type { Span } from '../language/source.js';
import { isMap, type Value } from '../language/value.js';
import type { Verify } from './check.js';

/**
 * GraphQL reports failure with status 200, so a response is held to have `data` and no `errors`, unless `expect.body`
 * has an opinion on them.
 */
export function noGraphqlErrors(span: Span, expectedBody?: Data): Verify {
  return async ({ request, response }, scope) => {
    if (request.style !== 'graphql') return [];
    const expected = await expectedBody?.render(scope);
    if (isMap(expected) && Object.hasOwn(expected, 'errors')) return [];
    const reply = response.body.json;
    const errors = isMap(reply) ? [reply.errors ?? []].flat() : [];
    if (errors.length > 0) {
      const lines = [`the response has ${count(errors.length, 'GraphQL error')}:`, ...errors.slice(0, 5).map(wordsFor)];
      return [{ passed: false, span, message: lines.join('\n'), path: '$.errors' }];
    }
    // The status check speaks for these.
    if (response.status! >= 400) return [];
    if (isMap(reply) && isMap(reply.data)) return [{ passed: true, span, message: 'no GraphQL errors' }];
    const message = `expected a GraphQL response with "data", found ${preview(reply ?? response.body.text)}`;
    return [{ passed: false, span, message }];
  };
}

function wordsFor(error: Value): string {
  if (!isMap(error)) return `  ${preview(error, 200)}`;
  return `  ${preview(error.message ?? error, 200)}${Array.isArray(error.path) ? ` at ${error.path.map(String).join('.')}` : ''}`;
}
