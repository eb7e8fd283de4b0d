import { asList } from '../convert.js';
import { MissingDataError } from '../doubts/doubt.js';
import { isMissing, UserError } from '../errors.js';
import {
  bindArguments,
  findFunction,
  MISPLACED_LAMBDA,
  missingLambdaError,
  type BoundArguments,
  type CallContext,
  type FunctionDefinition,
  type ItemFunction,
} from '../functions/definition.js';
import { truncate } from '../preview.js';
import { print } from '../syntax/printer.js';
import type { Expression, NodeOf } from '../syntax/tree.js';
import type { Value } from '../value.js';
import type { Evaluator } from './evaluator.js';
import { evaluateDefault } from './missing-values.js';
import { createChildScope } from './scope.js';
import { Trace } from './trace.js';

/** `string(x)` says that `x` is to be ordered as text, whatever it spells. */
export const isStringCall = (node: Expression): boolean =>
  node.kind === 'call' && node.name === 'string';

export async function evaluateCall(node: NodeOf<'call'>, evaluator: Evaluator): Promise<Value> {
  const { evaluation, scope } = evaluator;
  const definition = findFunction(node, scope.functions);
  const args = bindArguments(node, definition.parameters);
  const [first, second] = args;
  const { run } = definition;
  if (run === 'default') {
    if (!first || !second) throw new Error('default() must declare two required parameters');
    return evaluateDefault(first, second, evaluator);
  }

  if (first && definition.runOnSyntax) return definition.runOnSyntax(first);

  const context: CallContext = {
    scope,
    comparer: definition.isPredicate ? evaluation.operatorComparer : evaluation.functionComparer,
    addDoubt: evaluation.addDoubt,
    comparesAsText: second?.kind === 'lambda' && isStringCall(second.body),
    firstArgument: first,
  };
  if (first && second?.kind === 'lambda') {
    if (!definition.runWithLambda) throw new UserError('syntax', MISPLACED_LAMBDA, second.span);
    const items = asList(await evaluator.evaluate(first));
    const apply = createItemFunction(second, first, definition, evaluator);
    return definition.runWithLambda.call(context, items, apply);
  }

  if (!run) throw missingLambdaError(node);
  const values = await evaluateArguments(args, definition, evaluator);
  if (!definition.isVolatile) return run.apply(context, values);
  const call = {
    key: node,
    args: values,
    hasEffects: definition.hasEffects === true,
    run: () => run.apply(context, values),
  };
  const { tracer } = scope;
  return evaluation.callVolatile(node, values, tracer ? () => tracer.callVolatile(call) : call.run);
}

async function evaluateArguments(
  args: BoundArguments,
  { measuresSize, passesOnMissing }: FunctionDefinition,
  evaluator: Evaluator,
): Promise<Value[]> {
  const values: (Value | undefined)[] = [];
  for (const argument of args) {
    if (argument === undefined) values.push(undefined);
    else if (measuresSize) values.push(await evaluator.evaluateForEmptiness(argument));
    else if (passesOnMissing && values.length === 0)
      values.push(await evaluateOptional(argument, evaluator));
    else values.push(await evaluator.evaluate(argument));
  }
  // Only optional parameters can be undefined.
  return values as Value[];
}

/** A missing argument counts as the call's own missing result, not as one on the way to it. */
async function evaluateOptional(argument: Expression, evaluator: Evaluator): Promise<Value> {
  try {
    return await evaluator.evaluate(argument);
  } catch (error) {
    throw error instanceof MissingDataError ? error.withMessage(error.message) : error;
  }
}

function createItemFunction(
  lambda: NodeOf<'lambda'>,
  list: Expression,
  { stopsAt }: FunctionDefinition,
  evaluator: Evaluator,
): ItemFunction {
  const { evaluation } = evaluator;
  const firstDoubt = evaluation.doubts.length;
  return async (item, index) => {
    evaluation.countLambdaCall();
    const scope = createChildScope(evaluator.scope, (name) =>
      name === lambda.parameter ? item : undefined,
    );
    const trace = evaluator.trace && new Trace();
    const ownFirstDoubt = evaluation.doubts.length;
    try {
      const result = await evaluator.inScope(scope, trace).evaluate(lambda.body);
      if (trace) evaluator.trace?.lastItems.set(lambda, { index, item, result, trace });
      // As with `or` and `and`, this item alone settles the result.
      if (result === stopsAt) evaluation.dropDoubts(firstDoubt, ownFirstDoubt);
      return result;
    } catch (error) {
      if (!(error instanceof UserError) || error.code === 'limit') throw error;
      // Not missing any more, or `find(users, u => u.nmae == 'Ada') is not defined` would pass.
      const code = isMissing(error) ? 'evaluation' : error.code;
      const place = `${lambda.parameter} is item ${index} of ${truncate(print(list), 60)}`;
      throw new UserError(code, `${error.message} (${place})`, error.span);
    }
  };
}
