import { childrenOf, type Expression } from '../../../language/syntax/tree.js';
import { STEP_FIELDS } from '../../../suite/model.js';
import type {
  ImportedBody,
  ImportedExpression,
  ImportedPairs,
  ImportedText,
  ScriptRequest,
} from '../model.js';
import { tryParseExpression } from '../templates.js';
import type { TaskContext } from './context.js';
import type { TaskDraft } from './draft.js';
import { addWrite } from './writes.js';

/**
 * A request that a script sends after the response becomes a later task. What it takes from that
 * response is extracted now, and read from there.
 */
export function detachFromResponse(
  action: ScriptRequest,
  context: TaskContext,
  unfinished: TaskDraft | undefined,
): ScriptRequest {
  const { request, place, when } = action;
  const detach = (value: ImportedExpression, label = 'sent'): ImportedExpression => {
    if (!readsResponse(value)) return value;
    // No source has a name with a NUL.
    const variable = `${label}\0${'\0'.repeat(context.task.extractions.size)}`;
    addWrite(
      { kind: 'set', variable, scope: 'local', value, place },
      'extractions',
      context,
      unfinished,
    );
    return [{ variable, scope: 'local' }];
  };
  const inText = (text: ImportedText): ImportedText =>
    text.map((piece) =>
      typeof piece === 'string' ? piece : { expression: detach(piece.expression) },
    );
  const inPairs = (pairs: ImportedPairs): ImportedPairs =>
    pairs.map(([name, value]) => [inText(name), inText(value)]);
  const inBody = (body: ImportedBody): ImportedBody => {
    if (body.kind === 'text') return { ...body, text: inText(body.text) };
    if (body.kind === 'form') return { ...body, fields: inPairs(body.fields) };
    if (body.kind === 'graphql')
      return { ...body, query: inText(body.query), variables: inText(body.variables ?? []) };
    if (body.kind !== 'multipart') return body;
    const parts = body.parts.map((part) =>
      'text' in part.content ? { ...part, content: { text: inText(part.content.text) } } : part,
    );
    return { ...body, parts };
  };
  const { url, query, headers, body, auth } = request;
  return {
    ...action,
    when: when && detach(when, 'goes on'),
    request: {
      ...request,
      url: inText(url),
      query: query && inPairs(query),
      headers: inPairs(headers),
      body: body && inBody(body),
      auth: auth?.kind === 'bearer' ? { ...auth, token: inText(auth.token) } : auth,
    },
  };
}

function readsResponse(expression: ImportedExpression): boolean {
  const code = expression.map((piece) => (typeof piece === 'string' ? piece : 'vars.x')).join('');
  const hasField = (node: Expression): boolean =>
    node.kind === 'name' ? STEP_FIELDS.includes(node.name) : childrenOf(node).some(hasField);
  const tree = tryParseExpression(code);
  return tree !== undefined && hasField(tree);
}
