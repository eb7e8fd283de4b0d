import { count, preview } from '../language/preview.js';
import type { Span } from '../language/source.js';
import { isMap, type Value } from '../language/value.js';
import type { Verify } from './check.js';

/** GraphQL reports failure with status 200, so a response is held to have `data` and no `errors`. */
export function noGraphqlErrors(span: Span): Verify {
  return ({ request, response }) => {
    if (request.style !== 'graphql') return [];
    const reply = response.body.json;
    const errors = isMap(reply) ? [reply.errors ?? []].flat() : [];
    if (errors.length > 0) {
      const lines = [`the response has ${count(errors.length, 'GraphQL error')}:`, ...errors.slice(0, 5).map(wordsFor)];
      return [{ passed: false, span, message: lines.join('\n'), path: '$.errors' }];
    }
    if (response.status! >= 300) return [];
    if (isMap(reply) && 'data' in reply) return [{ passed: true, span, message: 'no GraphQL errors' }];
    return [
      {
        passed: false,
        span,
        message: `expected a GraphQL response with "data", found ${preview(reply ?? response.body.text)}`,
      },
    ];
  };
}

function wordsFor(error: Value): string {
  if (!isMap(error)) return `  ${preview(error, 200)}`;
  return `  ${preview(error.message ?? error, 200)}${Array.isArray(error.path) ? ` at ${error.path.map(String).join('.')}` : ''}`;
}
