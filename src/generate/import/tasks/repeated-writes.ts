import type { ImportedExpression, VariableWrite } from '../model.js';
import { listReadNames } from '../walk-model.js';
import type { TaskContext } from './context.js';

/** How a script asks whether a variable has no value yet. */
const UNSET_TEST = /is not defined|== (?:null|'')| in \['null'/;
const OTHER_TEST = /\bnot (?!defined)|is defined|!=|[<>]|\bnow\(/;

/**
 * A collection's `if (!get('id')) set('id', uuid())` comes before every request, and does something
 * only the first time.
 */
export function isRepeatedInitialization(
  write: VariableWrite,
  { variables }: TaskContext,
): boolean {
  const { variable, scope, value, when } = write;
  if (!value || !when || listReadNames(value).length > 0) return false;
  const code = when.filter((piece) => typeof piece === 'string').join('');
  const isUnsetTest = UNSET_TEST.test(code) && !OTHER_TEST.test(code);
  if (!isUnsetTest || listReadNames(when).some((name) => name !== variable)) return false;

  const origin = variables.find(variable, [scope]);
  if (origin.kind !== 'write' || variables.findUnfinished(variable, origin)) return false;
  const { source, task } = origin.write;
  const isSame = (a?: ImportedExpression, b?: ImportedExpression): boolean =>
    JSON.stringify(a) === JSON.stringify(b);
  return task.conditions.length === 0 && isSame(source?.when, when) && isSame(source?.value, value);
}
