import { withSpan } from '../../language/errors.js';
import {
  argumentName,
  Namespace,
  type Binding,
  type Scope,
} from '../../language/evaluation/scope.js';
import type { Awaitable, Value } from '../../language/value.js';
import type { Parameter, Task } from '../../suite/model.js';
import { createScope, createTaskScope, type ExecutionContext } from '../execution-context.js';
import type { StepValue } from '../step-value.js';

/** The context of one call, or one round, with the names that are its own. */
export interface TaskContext extends ExecutionContext {
  readonly locals: Map<string, Binding>;
}

export function createCallContext(task: Task, caller: ExecutionContext): TaskContext {
  const skipsOpenApi = caller.skipsOpenApi || task.skipsOpenApi === true;
  return { ...caller, locals: new Map(), vars: task.vars, skipsOpenApi };
}

/** Binds the arguments, and returns them with the defaults filled in. */
export async function bindArguments(
  { params, arity }: Task,
  args: readonly (Value | undefined)[],
  context: TaskContext,
): Promise<Value[]> {
  const values: Value[] = [];
  for (let index = 0; index < arity; index++) {
    const parameter = params[index];
    let value = args[index];
    if (value === undefined) value = await evaluateDefault(parameter, context);
    context.locals.set(argumentName(index + 1), value);
    if (parameter) context.locals.set(parameter.name, value);
    values.push(value);
  }
  return values;
}

function evaluateDefault(
  parameter: Parameter | undefined,
  context: ExecutionContext,
): Awaitable<Value> {
  // The loader rejects a call that leaves out a required argument.
  if (!parameter?.fallback) throw new Error('a required argument is missing');
  return parameter.fallback(createScope(context));
}

/** Works out `let`, to its end or as far as `lastName`. What is already bound is kept. */
export async function bindLetValues(
  task: Task,
  context: TaskContext,
  lastName?: string,
): Promise<void> {
  const { secrets } = context.test.run.settings;
  const scope = createTaskScope(task, context);
  for (const { name, secret, span, render } of task.letValues) {
    try {
      if (!context.locals.has(name)) {
        const value = await render(scope);
        if (secret) secrets.addAll(value);
        else secrets.addFromFields(value, name);
        context.locals.set(name, value);
      }
    } catch (error) {
      throw withSpan(error, span);
    }
    if (name === lastName) return;
  }
}

/** For `when`, which may guard the values of `let` or read them: each is worked out on demand. */
export function createConditionScope(task: Task, context: TaskContext): Scope {
  const scope = createScope(context);
  const lookup: Scope['lookup'] = async (name) => {
    const isLetValue = task.letValues.some((value) => value.name === name);
    if (isLetValue) await bindLetValues(task, context, name);
    return scope.lookup(name);
  };
  return { ...scope, lookup };
}

/** Makes the values of `let` readable as `task.name`. */
export function copyLetValues(
  task: Task,
  { locals }: ExecutionContext,
  step: StepValue,
): StepValue {
  for (const { name } of task.letValues) {
    const value = locals.get(name);
    if (value !== undefined && !(value instanceof Namespace)) step.extracted.set(name, value);
  }
  return step;
}
