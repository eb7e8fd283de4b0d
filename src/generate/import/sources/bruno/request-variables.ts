import { stringifyJson } from '../../../../language/json.js';
import type { ImportedAction, ImportedExpression, VariableWrite } from '../../model.js';
import { toLevelVariable } from '../../scripts/reserved-names.js';
import { PLACEHOLDER } from '../collections/placeholders.js';
import type { RequestDraft } from '../collections/request-draft.js';
import { quote, textToCode } from '../shared/expressions.js';
import type { BrunoLevel, BrunoRequest, BrunoVariable } from './model.js';

interface Actions {
  before: readonly ImportedAction[];
  after: readonly ImportedAction[];
}

/**
 * The variables of a request and its folders last for that request. They rank between what scripts
 * set and the environment, which is where the scope `data` is.
 */
export function scopeVariables(
  variables: readonly BrunoVariable[],
  { before, after }: Actions,
  draft: RequestDraft,
): Actions {
  const writes = sortByUse(variables).map((variable): VariableWrite => {
    const { name, place } = variable;
    return { kind: 'set', place, variable: name, scope: 'data', value: toValue(variable, draft) };
  });
  // Bruno fills in their `{{ }}` only when it sends the request, after the scripts.
  const changed = new Set(
    before.flatMap((action) => (action.kind === 'set' ? [action.variable] : [])),
  );
  const repeated: VariableWrite[] = [];
  for (const write of writes) {
    if (!write.value?.some((piece) => typeof piece !== 'string' && changed.has(piece.variable)))
      continue;
    repeated.push(write);
    changed.add(write.variable);
  }
  const removals = writes.map((write) => ({ ...write, value: undefined }));
  return { before: [...writes, ...before, ...repeated], after: [...after, ...removals] };
}

/** Copies of the variables that a script asks one level for, since an inner one may hide them. */
export function listLevelVariables(
  request: BrunoRequest,
  outer: readonly BrunoLevel[],
  top: BrunoLevel | undefined,
): BrunoVariable[] {
  const code = [
    ...request.assertions.map(({ name, value }) => name + value),
    ...[...outer, request].flatMap(({ scripts, responseVariables }) => [
      ...Object.values(scripts).map((script) => script?.code),
      ...responseVariables.map(({ value }) => value),
    ]),
  ].join('\n');
  const copy = (level: 'folder' | 'request', { variables }: BrunoLevel): BrunoVariable[] =>
    variables.map((variable) => ({ ...variable, name: toLevelVariable(level, variable.name) }));
  const folders = code.includes('getFolderVar') ? outer.filter((level) => level !== top) : [];
  return [
    ...folders.flatMap((folder) => copy('folder', folder)),
    ...(code.includes('getRequestVar') ? copy('request', request) : []),
  ];
}

function toValue({ value, typed, place }: BrunoVariable, draft: RequestDraft): ImportedExpression {
  if (typed === undefined) return textToCode(draft.readText(value, place));
  const json = stringifyJson(typed);
  return [json.startsWith('{') || json.startsWith('[') ? `from_json(${quote(json)})` : json];
}

/** The innermost of each name, each after those that its value names. */
function sortByUse(variables: readonly BrunoVariable[]): BrunoVariable[] {
  const pending = new Map(variables.map((variable) => [variable.name, variable]));
  const sorted: BrunoVariable[] = [];

  function visit(name: string): void {
    const variable = pending.get(name);
    if (!variable) return;
    pending.delete(name);
    for (const [, used = ''] of variable.value.matchAll(PLACEHOLDER)) visit(used);
    sorted.push(variable);
  }

  for (const name of pending.keys()) visit(name);
  return sorted;
}
