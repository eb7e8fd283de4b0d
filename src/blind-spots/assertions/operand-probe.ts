import { Namespace, type Binding, type Scope } from '../../language/evaluation/scope.js';
import type { Expression } from '../../language/syntax/tree.js';
import type { Value } from '../../language/value.js';
import type { AssertionProbe } from '../replay/trial.js';

/** Keeps what one assertion reads in one trial. */
export class OperandProbe implements AssertionProbe {
  readonly operands: Value[] = [];
  isChecking = false;

  constructor(readonly assertion: Expression) {}

  async watch<Verdict>(scope: Scope, check: (scope: Scope) => Promise<Verdict>): Promise<Verdict> {
    const lookup = async (name: string): Promise<Binding | undefined> => {
      const found = await scope.lookup(name);
      if (found instanceof Namespace) return new WatchedNamespace(found, this.keep);
      return found === undefined ? found : this.keep(found);
    };
    this.isChecking = true;
    try {
      return await check({ ...scope, lookup });
    } finally {
      this.isChecking = false;
    }
  }

  private readonly keep = (value: Value): Value => {
    this.operands.push(value);
    return value;
  };
}

class WatchedNamespace extends Namespace {
  constructor(
    private readonly inner: Namespace,
    private readonly keep: (value: Value) => Value,
  ) {
    super();
  }

  field(name: string): Value {
    return this.keep(this.inner.field(name));
  }

  override builtIn(name: string): Value {
    return this.keep(this.inner.builtIn(name));
  }

  toValue(): Value {
    return this.keep(this.inner.toValue());
  }
}
