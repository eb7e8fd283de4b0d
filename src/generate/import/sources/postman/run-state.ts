// What a script asks of the whole run, which is known only once the collection has been read.
import type { ImportedAction, ImportedCollection, VariableScope } from '../../model.js';
import { EVERY_VARIABLE, ITERATION, ITERATION_COUNT } from '../../scripts/reserved-names.js';
import { listActions, listRequests, mapRequests } from '../../walk-model.js';

/** Defines the number of the iteration and their count, if the collection's text names either. */
export function addIterations(collection: ImportedCollection, text: string): ImportedCollection {
  if (!/iteration(?:Count)?\b/.test(text)) return collection;
  const rows = collection.rows?.map((row, index) => ({ ...row, [ITERATION]: index }));
  const numbers = { ...(!rows && { [ITERATION]: 0 }), [ITERATION_COUNT]: rows?.length ?? 1 };
  const variables = Object.entries(numbers).map(([name, literal]) => ({
    name,
    scope: 'global' as const,
    value: { literal },
  }));
  return {
    ...collection,
    ...(rows && { rows }),
    variables: [...collection.variables, ...variables],
  };
}

/** Turns the clearing of a scope into an unset of each variable that it may hold. */
export function expandClears(collection: ImportedCollection): ImportedCollection {
  const requests = listRequests(collection);
  const writes = requests.flatMap(listActions).filter((action) => action.kind === 'set');
  if (!writes.some(({ variable }) => variable === EVERY_VARIABLE)) return collection;

  const known = [
    ...collection.variables,
    ...collection.environments.flatMap(({ variables }) => variables),
    ...writes.flatMap(({ variable, scope, value }) => (value ? [{ name: variable, scope }] : [])),
  ];
  const listNames = (scope: VariableScope): string[] => [
    ...new Set(known.filter((each) => each.scope === scope).map(({ name }) => name)),
  ];
  const last = requests.at(-1)?.after.at(-1);
  function expand(action: ImportedAction): ImportedAction[] {
    if (action.kind === 'request') {
      const after = action.request.after.flatMap(expand);
      return [{ ...action, request: { ...action.request, after } }];
    }
    if (action.kind !== 'set' || action.variable !== EVERY_VARIABLE) return [action];
    // Nothing can notice the last thing that a run does.
    if (!collection.rows && action === last) return [];
    return listNames(action.scope).map((variable) => ({ ...action, variable }));
  }
  return mapRequests(collection, (request) => ({
    ...request,
    before: request.before.flatMap(expand),
    after: request.after.flatMap(expand),
  }));
}
