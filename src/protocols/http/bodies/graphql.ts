import { asMap } from '../../../language/convert.js';
import { UserError } from '../../../language/errors.js';
import { described, mapped, record, type Field } from '../../../language/fields/field.js';
import { text } from '../../../language/fields/scalars.js';
import { dynamic, template, type Dynamic } from '../../../language/fields/templated.js';
import { stringifyJson } from '../../../language/json.js';
import { joinJson } from '../../../language/templates/escape-body.js';
import { renderPieces } from '../../../language/templates/render.js';
import { constantText } from '../../../language/templates/tree.js';
import type { ValueMap } from '../../../language/value.js';
import { encodePairs } from '../request/pairs.js';
import { textBody, type Body, type RenderBody } from './body.js';
import { CONTENT_TYPES } from './text.js';

// Every query has a selection in braces, so text without one is the name of a file.
const query = mapped(template, async (parts, { span }, context): Promise<Dynamic<string>> => {
  const written = constantText(parts);
  // GraphQL spells strings and numbers as JSON does.
  if (written === undefined) return async (scope) => joinJson(await renderPieces(parts, scope));
  const document = written.includes('{') ? written : (await context.readText(written.trim(), span)).text;
  if (!document.includes('{')) throw new UserError('invalid-value', `${written} holds no GraphQL query`);
  return () => document;
});

const keys = record(
  {
    query: described('The query or mutation, or the file that holds it.', query),
    variables: described("The values of the query's variables.", dynamic({ type: 'object' }, asMap)),
    operation_name: described('Which operation to run, when the query has several.', text),
  },
  ['query'],
);

export const graphql: Field<RenderBody> = mapped(keys, (given): RenderBody => async (scope, contentType) => {
  const request: ValueMap = { query: await given.query!(scope) };
  if (given.variables) request.variables = await given.variables(scope);
  if (given.operation_name) request.operationName = given.operation_name;
  return textBody(stringifyJson(request), contentType ?? CONTENT_TYPES.json, request);
});

/** With GET, GraphQL puts the same fields in the URL. */
export function graphqlQueryString({ payload }: Body): string {
  const { variables, ...rest } = asMap(payload.value);
  return encodePairs({ ...rest, variables: variables === undefined ? null : stringifyJson(variables) });
}
