import { UserError, type Warn } from '../errors.js';
import type { FunctionTable } from '../functions/definition.js';
import type { Awaitable, Value } from '../value.js';
import type { EvaluationTracer } from './tracer.js';

/** Something whose fields are computed only when read: a step, `env`, `secrets`. */
export abstract class Namespace {
  /** Throws a `missing-value` error that says why there is none. */
  abstract field(name: string): Value;
  abstract toValue(): Value;

  /** A step's own field, even where an extracted name hides it. */
  builtIn(name: string): Value {
    return this.field(name);
  }
}

export type Binding = Value | Namespace;

/** What an expression can see. */
export interface Scope {
  lookup(name: string): Awaitable<Binding | undefined>;
  readonly functions: FunctionTable;
  /** What `pipeline_uuid()` gives. */
  readonly testUuid: () => string;
  /** A warning is shown once for its line, however often it is given. */
  readonly warn: Warn;
  readonly tracer?: EvaluationTracer;
}

export async function resolveName(name: string, scope: Scope): Promise<Binding> {
  const binding = await scope.lookup(name);
  if (binding === undefined) throw new UserError('missing-value', `"${name}" has no value here`);
  return binding;
}

/** A scope in which `find` is asked first. */
export function createChildScope(outer: Scope, find: (name: string) => Binding | undefined): Scope {
  const lookup: Scope['lookup'] = (name) => {
    const found = find(name);
    return found === undefined ? outer.lookup(name) : found;
  };
  return { ...outer, lookup };
}

export function withNames(outer: Scope, names: ReadonlyMap<string, Binding>): Scope {
  if (names.size === 0) return outer;
  return createChildScope(outer, (name) => names.get(name));
}

/** The name under which `$n` is bound. */
export const itemName = (position: number): string => `$${position}`;

/** The name under which `!{{n}}` is bound. */
export const argumentName = (position: number): string => `!{{${position}}}`;

/** The name of the running step, for functions given `'self'`. No task can be read under it. */
export const SELF = '(self)';
