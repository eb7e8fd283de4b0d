import { or, TRUE } from '../symbolic/conditions.js';
import { choose } from '../symbolic/convert.js';
import { Unsupported, UnsupportedInLoop } from '../symbolic/unsupported.js';
import { UNDEFINED, type Birth, type Condition, type JsValue } from '../symbolic/values.js';
import { deferChange, DEPENDS_ON_EARLIER_ROUND, lastOrElse, noteRead } from './loops.js';
import type { Script } from './script.js';

export interface Binding {
  value: JsValue;
  birth: Birth;
}

export class Scope {
  private readonly bindings = new Map<string, Binding>();
  private readonly birth: Birth;

  constructor(
    readonly script: Script,
    private readonly parent?: Scope,
    private readonly isFunction = parent === undefined,
  ) {
    this.birth = script.birth;
  }

  child(isFunction = false): Scope {
    return new Scope(this.script, this, isFunction);
  }

  find(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.parent?.find(name);
  }

  declare(name: string, value: JsValue): Binding {
    const binding = { value, birth: this.script.birth };
    this.bindings.set(name, binding);
    return binding;
  }

  /** The binding of a `var`. */
  hoist(name: string): Binding {
    if (!this.isFunction && this.parent) return this.parent.hoist(name);
    const binding = this.bindings.get(name) ?? { value: UNDEFINED, birth: this.birth };
    this.bindings.set(name, binding);
    return binding;
  }

  /** An assignment to an unknown name declares it. */
  findOrDeclare(name: string): Binding {
    return this.bindings.get(name) ?? this.parent?.findOrDeclare(name) ?? this.hoist(name);
  }
}

export function readBinding(script: Script, binding: Binding): JsValue {
  const { value, birth } = binding;
  if (birth.loopDepth < script.loops.length) noteRead(script, binding, birth.loopDepth);
  if ('cell' in value && value.cell && value.kind === 'array') {
    noteRead(script, value.cell, value.cell.birth?.loopDepth);
  }
  return value;
}

export function assign(script: Script, binding: Binding, value: JsValue): void {
  if (binding.birth.loopDepth < script.loops.length) moveIntoLoop(script, binding);
  binding.value = script.merge(binding.birth, value, binding.value);
}

export function forget(script: Script, binding: Binding, reason: string): void {
  const isStale = script.loops.some((loop) => loop.reads.has(binding));
  binding.value = { kind: 'unknown', reason };
  if (isStale) throw new UnsupportedInLoop(DEPENDS_ON_EARLIER_ROUND);
}

/** The body sees what it assigned itself. Afterwards the last such value is left. */
function moveIntoLoop(script: Script, binding: Binding): void {
  const before = { ...binding };
  const unassigned: JsValue = { kind: 'unknown', reason: DEPENDS_ON_EARLIER_ROUND };
  deferChange(script, binding, {
    getGuard: () => findAssigned(binding.value, unassigned).guard,
    apply(iteration) {
      const { guard, value } = findAssigned(binding.value, unassigned);
      Object.assign(binding, before);
      try {
        assign(script, binding, lastOrElse(iteration, guard, value, before.value));
      } catch (error) {
        if (!(error instanceof Unsupported) || error instanceof UnsupportedInLoop) throw error;
        binding.value = { kind: 'unknown', reason: error.message };
      }
    },
  });
  binding.value = unassigned;
  binding.birth = { path: script.loops.at(-1)?.path, loopDepth: script.loops.length };
}

function findAssigned(value: JsValue, unassigned: JsValue): { guard: Condition; value: JsValue } {
  if (value.kind !== 'choice') return { guard: TRUE, value };
  if (value.otherwise === unassigned) return { guard: value.condition, value: value.then };
  const earlier = findAssigned(value.otherwise, unassigned);
  return {
    guard: or(value.condition, earlier.guard),
    value: choose(value.condition, value.then, earlier.value),
  };
}
