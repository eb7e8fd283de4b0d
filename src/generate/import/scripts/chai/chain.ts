import type { Script } from '../interpreter/script.js';
import { and, not, TRUE } from '../symbolic/conditions.js';
import { narrow } from '../symbolic/convert.js';
import { assume } from '../symbolic/facts.js';
import type { Condition, JsValue } from '../symbolic/values.js';

export type Flag = 'negate' | 'deep' | 'nested' | 'any' | 'contains' | 'ordered' | 'length';

/** One `expect(…)`, with the words that have followed it so far. */
export class Chain {
  readonly flags = new Set<Flag>();

  constructor(
    readonly script: Script,
    public subject: JsValue,
  ) {}

  /** `demand` must hold with or without `not`, or Chai throws. */
  check(test: (subject: JsValue) => Condition, demand: Condition = TRUE): void {
    const condition = test(narrow(this.subject, assume(this.script.facts, demand)));
    const wanted = this.flags.has('negate') ? not(condition) : condition;
    this.script.assert(demand === TRUE ? wanted : and(demand, wanted));
  }

  get current(): JsValue {
    return this.script.narrow(this.subject);
  }
}

export type ChainMethod = (chain: Chain, ...args: JsValue[]) => void;
