import { messageOf, UserError } from '../../../language/errors.js';
import type { ValueMap } from '../../../language/value.js';
import { validateHeaderValue } from '../../../protocols/http/request/validate-header.js';
import type { ImportedAuth } from '../model.js';
import { mergePieces, printTemplate, toLiteral, type Pieces } from '../templates.js';
import type { TaskContext } from './context.js';
import { addTodo } from './draft.js';
import { groupEntries, printPairs } from './pairs.js';

export interface BoundHeader {
  name: Pieces;
  value: Pieces;
}

const VALID_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const SET_BY_CONNECTION = /^(content-length|transfer-encoding|keep-alive|upgrade|expect|)$/i;
const SECRET_AUTH_FIELD = /^(password|client_secret|access_key|secret_key|session_token)$/;

export const isHeader = ({ name }: BoundHeader, wanted: string): boolean =>
  toLiteral(name)?.trim().toLowerCase() === wanted.toLowerCase();

export function printHeaders(
  headers: readonly BoundHeader[],
  { secrets, task, source }: TaskContext,
): ValueMap {
  // Of two spellings of one name, a task would send only the last.
  const spellings = new Map<string, string>();
  const entries = headers.flatMap((header) => {
    const literalName = toLiteral(header.name)?.trim();
    if (literalName !== undefined && SET_BY_CONNECTION.test(literalName)) return [];
    const problem = findProblem(literalName, header.value);
    if (problem) {
      addTodo(task, { reason: problem, place: source.place });
      return [];
    }
    const spelling = printTemplate(literalName === undefined ? header.name : [literalName], true);
    const name = spellings.get(spelling.toLowerCase()) ?? spelling;
    spellings.set(spelling.toLowerCase(), name);
    const value = secrets.hideField(name, trim(header.value), name === source.credentialName);
    return [[name, printTemplate(value, true)] as const];
  });
  return groupEntries(entries);
}

function trim(pieces: Pieces): Pieces {
  const trimmed = pieces.map((piece, index) => {
    if (typeof piece !== 'string') return piece;
    const text = index === 0 ? piece.replace(/^[ \t]+/, '') : piece;
    return index === pieces.length - 1 ? text.replace(/(?<![ \t])[ \t]+$/, '') : text;
  });
  return mergePieces(trimmed);
}

function findProblem(name: string | undefined, value: Pieces): string | undefined {
  if (name !== undefined && !VALID_NAME.test(name)) return `"${name}" is not a valid header name`;
  try {
    validateHeaderValue(value.filter((piece) => typeof piece === 'string').join(''));
    return undefined;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    // The rest of the message quotes the value, which may be a credential.
    return `the header "${name ?? ''}" was left out: ${messageOf(error).split(', found ')[0] ?? ''}`;
  }
}

export function printAuth(auth: ImportedAuth, context: TaskContext): ValueMap | undefined {
  const { binder, secrets, baseUrl } = context;
  if (auth.kind === 'bearer') {
    const token = binder.bindText(auth.token);
    if (token.length === 0) return undefined;
    return { bearer: printTemplate(secrets.hideField('token', token, true), true) };
  }
  const hasNoPassword =
    auth.kind === 'basic' && !auth.fields.password?.some((piece) => piece !== '');
  const entries = Object.entries(auth.fields).map(([name, text]) => {
    const pieces = binder.bindText((name === 'token_url' && baseUrl?.removeFrom(text)) || text);
    // With no password, the user is an API key.
    const isSecret = SECRET_AUTH_FIELD.test(name) || (name === 'user' && hasNoPassword);
    const hidden = isSecret
      ? secrets.hideField(name === 'user' ? 'api_key' : name, pieces, true)
      : secrets.hideInText(pieces);
    return [name, printTemplate(hidden, true)] as const;
  });
  const params = auth.params && { params: printPairs(auth.params, context) };
  return { [auth.kind]: { ...Object.fromEntries(entries), ...params } };
}
