import type { AddDoubt } from '../doubts/doubt.js';
import type { Comparer } from '../evaluation/comparer.js';
import type { Scope } from '../evaluation/scope.js';
import { UserError } from '../errors.js';
import { pluralize } from '../preview.js';
import { didYouMean } from '../suggest.js';
import type { Expression, NodeOf } from '../syntax/tree.js';
import type { Awaitable, Value } from '../value.js';

/** What the evaluator lends to an operator or a function. */
export interface CallContext {
  scope: Scope;
  /** Compare only through this, so that a result that rests on a doubtful comparison is caught. */
  comparer: Comparer;
  addDoubt: AddDoubt;
  /** True when the user wrapped what is ordered in `string()`. */
  comparesAsText: boolean;
  /** As it is written, for a function that needs to know where the value came from. */
  firstArgument?: Expression;
}

/** Applies an `x => …` to one item. */
export type ItemFunction = (item: Value, index: number) => Promise<Value>;

export const MISPLACED_LAMBDA =
  '"x => …" belongs after the list in all, any, filter, find, map, sort or unique; to compare, write ">="';

export function missingLambdaError({ name, span }: NodeOf<'call'>): UserError {
  return new UserError(
    'arguments',
    `expected "x => …" after the list, as in ${name}(list, x => x.id)`,
    span,
  );
}

export interface FunctionDefinition {
  /** `name`, `name?` if it may be left out, or `...name` for any number. */
  parameters: readonly string[];
  /**
   * Absent if it needs an `x => …`. `default` is implemented by the evaluator, because it must see
   * a missing value.
   */
  run?: ((this: CallContext, ...args: Value[]) => Awaitable<Value>) | 'default';
  /** For a function whose second argument is an `x => …`. */
  runWithLambda?(this: CallContext, items: Value[], apply: ItemFunction): Promise<Value>;
  /** The result of the `x => …` for one item that settles the result for the list. */
  stopsAt?: boolean;
  /** More lines for the message of an assertion that failed because this gave false. */
  explainFalse?(...args: Value[]): string;
  /** True if it may have effects, or give another value each time. */
  isVolatile?: boolean;
  /** True for a volatile function that is not safe to call just to see what it gives. */
  hasEffects?: boolean;
  /** True if it answers a question as `==` does, and so fails where `==` would give no verdict. */
  isPredicate?: boolean;
  /** True if it only counts its argument, which is how to ask whether a query found anything. */
  measuresSize?: boolean;
  /**
   * Checks the second argument at load time when it is literal text, such as a JSONPath. Throws a
   * UserError.
   */
  checkQuery?(query: string): Awaitable<unknown>;
  /** Checks at load time what can be seen of the first two arguments. Throws a UserError. */
  checkArguments?(first: Expression, second?: Expression): void;
  /** In place of `run`, for a function that needs its argument as it is written. */
  runOnSyntax?(argument: Expression): Value;
  /** True if it is normal for the first argument to be missing, which makes the result missing. */
  passesOnMissing?: boolean;
  /** True when the first argument is the id of a task whose result it reads. */
  readsTask?: boolean;
}

export type FunctionTable = ReadonlyMap<string, FunctionDefinition>;
export type FunctionGroup = Record<string, FunctionDefinition>;

/** A call's arguments in the order of the parameters, with undefined for each that was left out. */
export type BoundArguments = (Expression | undefined)[];

export function findFunction(call: NodeOf<'call'>, functions: FunctionTable): FunctionDefinition {
  const definition = functions.get(call.name);
  if (definition) return definition;
  const hint = didYouMean(call.name, functions.keys());
  throw new UserError('unknown-function', `unknown function "${call.name}"${hint}`, call.nameSpan);
}

/** Matches positional and named arguments to `parameters`. Throws if they do not fit. */
export function bindArguments(call: NodeOf<'call'>, parameters: readonly string[]): BoundArguments {
  if (call.named.length === 0 && call.args.length === parameters.length) return call.args;

  const signature = `${call.name}(${parameters.join(', ')})`;
  const isVariadic = parameters.at(-1)?.startsWith('...') === true;
  const fixedParameters = isVariadic ? parameters.slice(0, -1) : parameters;
  const names = fixedParameters.map((parameter) => parameter.replace('?', ''));

  const extraArgument = call.args[names.length];
  if (extraArgument && !isVariadic) {
    const expected = pluralize(names.length, 'argument');
    const message = `${signature} takes ${expected}, found ${call.args.length}`;
    throw new UserError('arguments', message, extraArgument.span);
  }

  const bound: BoundArguments = [...call.args];
  for (const { name, nameSpan, value } of call.named) {
    const position = names.indexOf(name);
    if (position < 0) {
      const message = `${signature} has no parameter "${name}"${didYouMean(name, names)}`;
      throw new UserError('arguments', message, nameSpan);
    }
    if (bound[position]) throw new UserError('arguments', `"${name}" is given twice`, nameSpan);
    bound[position] = value;
  }

  const missing = fixedParameters.find((name, position) => !name.endsWith('?') && !bound[position]);
  if (missing !== undefined) {
    throw new UserError('arguments', `${signature} needs a value for "${missing}"`, call.span);
  }
  return bound;
}
