import type {
  ImportedAction,
  ImportedBody,
  ImportedExpression,
  ImportedPairs,
  ImportedText,
  ScriptRequest,
} from '../model.js';
import {
  listActionExpressions,
  listActions,
  listReadNames,
  listWrittenNames,
} from '../walk-model.js';
import { readsResponse } from '../variables/expressions.js';
import type { TaskContext } from './context.js';
import { addTodo, type TaskDraft } from './draft.js';
import { addWrite } from './writes.js';

/**
 * A request that a script sends after the response becomes a later task. What it takes from that
 * response is extracted now, and read from there. So is a variable that `rest`, the actions after it, change.
 */
export function detachFromResponse(
  action: ScriptRequest,
  rest: readonly ImportedAction[],
  context: TaskContext,
  unfinished: TaskDraft | undefined,
): ScriptRequest {
  const { request, place, when } = action;
  const laterWrites = listWrittenNames(rest);
  const detach = (value: ImportedExpression, label = 'sent'): ImportedExpression => {
    const changesLater = listReadNames(value).some((name) => laterWrites.has(name));
    if (!changesLater && !readsResponse(value)) return value;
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

/** Bruno waits for the request, but a task cannot check what a later one will get. */
export function addTodoIfAwaited(
  { request, place }: ScriptRequest,
  rest: readonly ImportedAction[],
  { collection, task }: TaskContext,
): void {
  if (collection.format !== 'bruno') return;
  const written = listWrittenNames(listActions(request));
  const ownActions = rest.filter(({ kind }) => kind !== 'request');
  const name = ownActions
    .flatMap(listActionExpressions)
    .flatMap(listReadNames)
    .find((read) => written.has(read));
  if (name !== undefined)
    addTodo(task, { reason: `it reads "${name}" from a request that now runs after it`, place });
}
