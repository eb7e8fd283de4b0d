import type {
  ImportedAction,
  ImportedCollection,
  ImportedExpression,
  ImportedRequest,
  ImportedText,
} from './model.js';

export const listRequests = ({ folders }: ImportedCollection): ImportedRequest[] =>
  folders.flatMap(({ requests }) => requests);

export function mapRequests(
  collection: ImportedCollection,
  change: (request: ImportedRequest) => ImportedRequest,
): ImportedCollection {
  const folders = collection.folders.map((folder) => ({
    ...folder,
    requests: folder.requests.map(change),
  }));
  return { ...collection, folders };
}

/** With those of the requests that its scripts send. */
export function listActions({ before, after }: ImportedRequest): ImportedAction[] {
  return [...before, ...after].flatMap((action) =>
    action.kind === 'request' ? [action, ...listActions(action.request)] : [action],
  );
}

export const listTextExpressions = (text: ImportedText): ImportedExpression[] =>
  text.flatMap((piece) => (typeof piece === 'string' ? [] : [piece.expression]));

export function listActionExpressions(action: ImportedAction): ImportedExpression[] {
  if (action.kind === 'untranslated') return [];
  const expressions = action.when ? [action.when] : [];
  if (action.kind === 'assert') expressions.push(action.that);
  if (action.kind === 'set' && action.value) expressions.push(action.value);
  if (action.kind === 'set-header') expressions.push(...listTextExpressions(action.value ?? []));
  return expressions;
}

/** The variables that a script of the collection writes, or may write. */
export function listWrittenNames(actions: readonly ImportedAction[]): Set<string> {
  const names = actions.flatMap((action) => {
    if (action.kind === 'set') return [action.variable];
    return action.kind === 'untranslated' && action.writes !== 'any' ? action.writes : [];
  });
  return new Set(names);
}

export const listReadNames = (expression: ImportedExpression): string[] =>
  expression.flatMap((piece) => (typeof piece === 'string' ? [] : [piece.variable]));

/** A task or a value of such a name could not be read inside that `x => …`. */
export function listLambdaParameters(actions: readonly ImportedAction[]): string[] {
  const codes = actions.flatMap(listActionExpressions).flat();
  return codes.flatMap((code) =>
    typeof code === 'string' ? (code.match(/[\p{L}\p{N}_]+(?=\s*=>)/gu) ?? []) : [],
  );
}
