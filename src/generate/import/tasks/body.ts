import { basename } from 'node:path';
import type { Value, ValueMap } from '../../../language/value.js';
import type { ImportedBody, ImportedPart } from '../model.js';
import { mergePieces, printTemplate, toLiteral, type Pieces } from '../templates.js';
import type { TaskContext } from './context.js';
import { addTodo } from './draft.js';
import { needsNoEscape, toJsonValue } from './json-body.js';
import { groupEntries, printPairs } from './pairs.js';

const JSON_TYPE = /^[^;]*[/+]json\s*(?:;|$)/i;

/** The key of a task that sends this body, with its value. */
export function printBody(
  body: ImportedBody,
  contentType: string | undefined,
  context: TaskContext,
): ValueMap {
  const { binder, attachments, path, task } = context;
  switch (body.kind) {
    case 'text':
      return printTextBody(binder.bindText(body.text), contentType, context);
    case 'form':
      return body.fields.length > 0 ? { form: printPairs(body.fields, context) } : {};
    case 'multipart': {
      const parts = body.parts.flatMap((part) => printPart(part, context));
      return parts.length > 0 ? { multipart: groupEntries(parts) } : {};
    }
    case 'graphql':
      return printGraphql(body, context);
    case 'file': {
      const copy = copyFile(body.file, context);
      return copy === undefined ? {} : { body_file: copy };
    }
    case 'bytes':
      return { body_file: attachments.addBytes(`${task.id}.bin`, body.bytes, path) };
  }
}

function printTextBody(
  pieces: Pieces,
  contentType: string | undefined,
  { secrets }: TaskContext,
): ValueMap {
  if (pieces.length === 0) return {};
  const isJson = JSON_TYPE.test(contentType ?? '');
  const json = isJson ? toJsonValue(pieces, secrets) : undefined;
  if (json !== undefined) return { json };
  return { body: printTemplate(markRaw(secrets.hideInText(pieces), isJson)) };
}

/** The source's tool escapes nothing. Inside JSON's quotes that is the same, or else a broken body. */
function markRaw(pieces: Pieces, isJson: boolean): Pieces {
  let isInString = false;
  return pieces.map((piece) => {
    if (typeof piece === 'string') {
      for (const [token] of piece.matchAll(/\\[^]|"/g)) if (token === '"') isInString = !isInString;
      return piece;
    }
    const isSafeInString = isJson && isInString && needsNoEscape({ ...piece, isSecret: false });
    return isSafeInString || piece.type === 'number' ? piece : { ...piece, isRaw: true };
  });
}

/** Not as `graphql`, which would fail on the `errors` that the source's tool lets pass. */
function printGraphql(
  { query, variables = [] }: Extract<ImportedBody, { kind: 'graphql' }>,
  context: TaskContext,
): ValueMap {
  const { binder, secrets } = context;
  const queryPieces = binder
    .bindText(query)
    .map((piece) =>
      typeof piece === 'string'
        ? JSON.stringify(piece).slice(1, -1)
        : { ...piece, texts: undefined },
    );
  const variablePieces = binder.bindText(variables);
  const hasVariables = toLiteral(variablePieces)?.trim() !== '';
  const rest = hasVariables ? [', "variables": ', ...variablePieces] : [];
  const pieces = mergePieces(['{"query": "', ...queryPieces, '"', ...rest, '}']);
  const json = toJsonValue(pieces, secrets);
  return json === undefined ? printTextBody(pieces, 'application/json', context) : { json };
}

function printPart(
  { name: nameText, content, filename, contentType }: ImportedPart,
  context: TaskContext,
): [string, Value][] {
  const { binder, secrets } = context;
  const name = printTemplate(binder.bindText(nameText));
  const part: ValueMap = {};
  let ownName = filename;
  if ('text' in content) {
    const pieces = secrets.hideField(name, binder.bindText(content.text));
    const isJson = JSON_TYPE.test(contentType ?? '');
    const hasFormat =
      contentType !== undefined || /^\s*[[{<]/.test(typeof pieces[0] === 'string' ? pieces[0] : '');
    part.content = printTemplate(hasFormat ? markRaw(pieces, isJson) : pieces);
    if (filename === undefined && contentType === undefined) return [[name, part.content]];
  } else {
    const copy = copyFile(content.file, context);
    if (copy === undefined) return [];
    part.file = copy;
    ownName ??= basename(content.file);
    if (ownName === basename(copy)) ownName = undefined;
  }
  if (ownName !== undefined) part.filename = printTemplate([ownName]);
  if (contentType !== undefined) part.content_type = printTemplate([contentType]);
  return [[name, part]];
}

export function copyFile(
  file: string,
  { attachments, path, task, source }: TaskContext,
): string | undefined {
  const copy = attachments.copy(file, path);
  if (typeof copy === 'string') return copy;
  addTodo(task, {
    reason: `the file "${basename(file)}" was not copied: ${copy.refusal}`,
    place: source.place,
  });
  return undefined;
}
