import { stringifyJson } from '../../../../language/json.js';
import type { ImportedAction, ImportedExpression, VariableWrite } from '../../model.js';
import { PLACEHOLDER } from '../collections/placeholders.js';
import type { RequestDraft } from '../collections/request-draft.js';
import { quote, textToCode } from '../shared/expressions.js';
import type { BrunoVariable } from './model.js';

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
