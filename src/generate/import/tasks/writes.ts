import { literalText } from '../../../language/syntax/tree.js';
import type { VariableWrite } from '../model.js';
import {
  joinAsOperand,
  printTemplate,
  removeParentheses,
  toLiteral,
  tryParseExpression,
  type Operand,
} from '../templates.js';
import { toIdentifier } from '../unique-names.js';
import { SCOPES } from '../variables/definitions.js';
import { readsResponse } from '../variables/expressions.js';
import { toVarName } from '../variables/var-table.js';
import { addAssertion } from './checks.js';
import type { TaskContext } from './context.js';
import type { TaskDraft } from './draft.js';
import { isRepeatedInitialization } from './repeated-writes.js';

/** An expression that gives a missing value. */
const MISSING = '{}.unset';

/**
 * A write before the request goes under `let`, and one after it under `extract`. `unfinished` is
 * the task that the response depends on.
 */
export function addWrite(
  write: VariableWrite,
  key: 'lets' | 'extractions',
  context: TaskContext,
  unfinished?: TaskDraft,
): void {
  const { task, binder, variables } = context;
  const { variable, scope } = write;
  if (!write.value && !write.when) {
    variables.write(variable, scope, { task });
    return;
  }
  if (key === 'lets' && isRepeatedInitialization(write, context)) return;
  binder.unfinished = undefined;
  const when = write.when && binder.bindExpression(write.when).code;
  const nothing = key === 'lets' ? 'null' : MISSING;
  let operand = write.value
    ? hideCredential(variable, binder.bindExpression(write.value), context)
    : { code: nothing };
  if (when !== undefined) {
    const scopes = SCOPES.includes(scope) ? SCOPES.slice(SCOPES.indexOf(scope)) : [scope];
    const unset = key === 'lets' ? `default(vars.${toVarName(variable)}, null)` : MISSING;
    const read = binder.read(variable, scopes);
    // A missing value under `let` would fail the task.
    const earlier =
      key === 'lets' && read?.mayBeMissing ? `default(${read.code}, null)` : (read?.code ?? unset);
    operand = { code: `${operand.code} if ${removeCondition(when)} else ${earlier}` };
  }

  const name = claimValueName(variable, context);
  const value = {
    template: printWrite(write, operand, key),
    isRead: false,
    isSecret: write.isSecret,
  };
  task[key].set(name, value);
  const { type, texts, isPlain } = operand;
  const stored = {
    name,
    value,
    operand: { type, texts, isPlain, mayBeMissing: key === 'extractions' || operand.mayBeMissing },
  };
  const isFromResponse = write.value !== undefined && readsResponse(write.value);
  const dependsOn = (isFromResponse ? unfinished : undefined) ?? binder.unfinished;
  variables.write(variable, scope, { task, stored, source: write, unfinished: dependsOn });
  if (write.isRequired && key === 'extractions') {
    addAssertion(`${name} is defined`, undefined, when && removeParentheses(when), context);
  }
}

/** The parentheses of a condition, unless it has an `if` of its own. */
function removeCondition(code: string): string {
  return tryParseExpression(code)?.kind === 'conditional' ? code : removeParentheses(code);
}

function hideCredential(variable: string, operand: Operand, { secrets }: TaskContext): Operand {
  const text = literalText(tryParseExpression(operand.code));
  if (text === undefined) return operand;
  const pieces = secrets.hideField(variable, [text], secrets.variableValues.has(text));
  return toLiteral(pieces) === undefined ? joinAsOperand(pieces) : operand;
}

function printWrite(
  { jsonPath, when }: VariableWrite,
  operand: Operand,
  key: 'lets' | 'extractions',
): string {
  if (key === 'extractions' && jsonPath && !when && !/\{[{%#]/.test(jsonPath)) return jsonPath;
  const text = key === 'lets' ? literalText(tryParseExpression(operand.code)) : undefined;
  // Text such as `body.id` would look like an expression that lacks its braces.
  return printTemplate([
    text !== undefined && !/^[\w-]+[.([ ]/.test(text) ? text : { code: operand.code },
  ]);
}

function claimValueName(variable: string, { task, ids, valueNames }: TaskContext): string {
  const base = toIdentifier(variable, 'value');
  const isTaken = (name: string): boolean =>
    ids.has(name) || task.lets.has(name) || task.extractions.has(name);
  let name = ids.has(base) ? `${base}_value` : base;
  for (let number = 2; isTaken(name); number++) name = `${base}_${number}`;
  valueNames.add(name);
  return name;
}
