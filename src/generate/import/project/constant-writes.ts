import { literalText } from '../../../language/syntax/tree.js';
import type {
  ImportedAction,
  ImportedCollection,
  ImportedVariable,
  VariableWrite,
} from '../model.js';
import { tryParseExpression } from '../templates.js';
import { listActions, listRequests, listWrittenNames, mapRequests } from '../walk-model.js';

/**
 * A collection's script often sets a variable to the same text before every request. That is a
 * setting, so it becomes one: it can then be the base URL, and `--var` can change it.
 */
export function hoistConstantWrites(collection: ImportedCollection): ImportedCollection {
  const { folders, sharesState, variables, environments } = collection;
  const actions = listRequests(collection).flatMap(listActions);
  const starts = folders
    .flatMap(({ requests }) => requests.slice(0, 1))
    .slice(0, sharesState ? 1 : undefined);
  const constants = new Map<string, VariableWrite>();
  for (const action of starts[0]?.before ?? []) {
    if (action.kind === 'set' && readConstant(action) !== undefined)
      constants.set(action.variable, action);
  }
  const isHoisted = (action: ImportedAction): boolean => {
    if (action.kind !== 'set') return false;
    const first = constants.get(action.variable);
    return first?.scope === action.scope && readConstant(first) === readConstant(action);
  };
  for (const name of listWrittenNames(actions.filter((action) => !isHoisted(action))))
    constants.delete(name);
  for (const { before } of starts) {
    const names = listWrittenNames(before);
    for (const name of constants.keys()) if (!names.has(name)) constants.delete(name);
  }
  if (constants.size === 0) return collection;

  const isKept = ({ name, scope }: ImportedVariable): boolean =>
    constants.get(name)?.scope !== scope;
  const added = [...constants].map(([name, write]) => ({
    name,
    scope: write.scope,
    value: { text: [readConstant(write) ?? ''] },
  }));
  return {
    ...mapRequests(collection, (request) => ({
      ...request,
      before: request.before.filter((action) => !isHoisted(action)),
      after: request.after.filter((action) => !isHoisted(action)),
    })),
    variables: [...variables.filter(isKept), ...added],
    environments: environments.map(({ name, variables: own }) => ({
      name,
      variables: own.filter(isKept),
    })),
  };
}

function readConstant({ value, when }: VariableWrite): string | undefined {
  const [code, second] = value ?? [];
  if (when || typeof code !== 'string' || second !== undefined) return undefined;
  return literalText(tryParseExpression(code));
}
