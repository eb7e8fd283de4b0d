import type { AnyNode } from 'acorn';
import { isGenerated, refer, type Code, type Temporary } from '../symbolic/code.js';
import { and, not, TRUE } from '../symbolic/conditions.js';
import { choose, implies, narrow, type Settled } from '../symbolic/convert.js';
import { decide, NO_FACTS } from '../symbolic/facts.js';
import { render } from '../symbolic/render.js';
import { Unsupported, unsupported } from '../symbolic/unsupported.js';
import type { Birth, Condition, Facts, JsValue, Path } from '../symbolic/values.js';
import type { Loop } from './loops.js';
import { entriesOf, extendPath, guardOf } from './paths.js';
import type { Scope } from './scope.js';
import type { Effect, Step } from './steps.js';

export type Dialect = 'postman' | 'bruno' | 'http-client';
export type Phase = 'before' | 'after';

export interface RequestLabels {
  name: string;
  description?: string;
}

export interface Deferred {
  statement: Script['statement'];
  path: Path | undefined;
  work: () => void;
}

const MAX_WORK = 50_000;

/** The state of one script while it is read from top to bottom. */
export class Script {
  steps: Step[] = [];
  path: Path | undefined;
  /** Counted from 0. */
  line = 0;
  testName: string | undefined;
  isCatching = false;
  loops: Loop[] = [];
  callDepth = 0;
  responseCount = 0;
  /** Callbacks, which run once the script has ended. */
  deferred: Deferred[] = [];
  /** The statement that is being read. */
  statement: { node: AnyNode; scope: Scope } | undefined;
  private work = 0;
  private stopReason = 'the script does too much to be followed';

  constructor(
    readonly source: string,
    readonly dialect: Dialect,
    readonly phase: Phase,
    readonly request?: RequestLabels,
  ) {}

  get facts(): Facts {
    return this.path?.facts ?? NO_FACTS;
  }

  get birth(): Birth {
    return { path: this.path, loopDepth: this.loops.length };
  }

  countWork(): void {
    if (++this.work > MAX_WORK) unsupported(this.stopReason);
  }

  /** Gives up on the rest of the script, where going on could take very long. */
  stop(reason: string): never {
    this.work = MAX_WORK;
    this.stopReason = reason;
    return unsupported(reason);
  }

  /** Undefined, with nothing done, if the work cannot be translated. */
  attempt<T>(work: () => T): T | undefined {
    const { path, callDepth } = this;
    const stepCount = this.steps.length;
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      Object.assign(this, { path, callDepth });
      this.steps.length = stepCount;
      return undefined;
    }
  }

  defer(work: () => void): void {
    if (this.loops.length > 0) unsupported('it sends a request or waits inside a loop');
    this.deferred.push({ statement: this.statement, path: this.path, work });
  }

  narrow(value: JsValue): JsValue {
    return narrow(value, this.facts);
  }

  emit(effect: Effect): Step {
    const step = { ...effect, line: this.line, path: this.path };
    this.steps.push(step);
    return step;
  }

  /** A check that throws if it fails, so that whatever follows may rely on it. */
  assert(condition: Condition, name = this.testName): void {
    this.throwUnless(condition, 'passed', name);
  }

  /** What must hold for JavaScript not to throw of its own accord. */
  require(condition: Condition): void {
    this.throwUnless(condition, 'required', this.testName);
  }

  /** A check that lets the script go on. */
  report(condition: Condition, name: string | undefined): Step | undefined {
    if (condition === TRUE) return undefined;
    // A condition that has no spelling must fail here, while its statement is known.
    if (condition.kind !== 'schema') render(condition, NO_FACTS, 'assertion');
    return this.emit({ kind: 'check', condition, name });
  }

  private throwUnless(condition: Condition, role: 'passed' | 'required', name?: string): void {
    const isSettled = role === 'required' || this.isCatching;
    if (isSettled && decide(condition, this.facts) === true) return;
    if (this.isCatching) {
      not(condition);
      this.path = extendPath(this.path, 'caught', condition);
      return;
    }
    const step = this.report(condition, name);
    if (step?.kind !== 'check' || condition.kind === 'schema') return;
    this.path = extendPath(this.path, role, condition);
    Object.assign(step, { isImplicit: role === 'required', entry: this.path });
  }

  /** Does the work as if inside `if (condition)`. Undefined if that is never reached. */
  when<T>(condition: Condition, work: () => T): T | undefined {
    const decided = decide(condition, this.facts);
    if (decided !== undefined) return decided ? work() : undefined;
    not(condition);
    const outer = this.path;
    const start = extendPath(outer, 'guard', condition);
    this.path = start;
    try {
      return work();
    } finally {
      const inner = entriesOf(this.path, start);
      this.path = outer;
      for (const role of ['caught', 'passed'] as const) {
        const held = and(
          ...inner.filter((each) => each.role === role).map((each) => each.condition),
        );
        if (held !== TRUE) this.path = extendPath(this.path, role, implies(condition, held));
      }
    }
  }

  branch(condition: Condition, then: () => JsValue, otherwise: () => JsValue): JsValue {
    const first = this.when(condition, then);
    const second = this.when(not(condition), otherwise);
    if (first && second) return choose(condition, first, second);
    return first ?? second ?? otherwise();
  }

  /** Does the work for each value that this one may turn out to be. */
  split(input: JsValue, work: (value: Settled) => JsValue): JsValue {
    this.countWork();
    const value = this.narrow(input);
    if (value.kind === 'unknown') return unsupported(value.reason);
    if (value.kind !== 'choice') return work(value);
    return this.branch(
      value.condition,
      () => this.split(value.then, work),
      () => this.split(value.otherwise, work),
    );
  }

  /** Does the work with other settings, and forgets what it found out. */
  isolate<T>(settings: Partial<Pick<Script, Setting>>, work: () => T): T {
    const { steps, path, testName, isCatching, loops, deferred } = this;
    Object.assign(this, settings);
    try {
      return work();
    } finally {
      Object.assign(this, { steps, path, testName, isCatching, loops, deferred });
    }
  }

  /** The value of something that is assigned here, which keeps `previous` on other branches. */
  merge(birth: Birth | undefined, value: JsValue, previous: JsValue): JsValue {
    if ((birth?.loopDepth ?? 0) < this.loops.length) unsupported('it changes an object in a loop');
    return choose(guardOf(this.path, birth?.path), value, previous);
  }

  /** Makes a random value or the time the same in every place where it is used. */
  pin(value: JsValue, name: string): JsValue {
    // Counting each part also bounds a list that holds itself twice, round after round.
    this.countWork();
    const isInLoop = this.loops.length > 0;
    if (value.kind === 'host' && !isInLoop) value.pin?.(name);
    if (value.kind === 'array') value.items = value.items.map((item) => this.pin(item, name));
    if (value.kind === 'object') {
      for (const [key, each] of value.fields) value.fields.set(key, this.pin(each, name));
    }
    if (isInLoop || value.kind !== 'term' || !isGenerated(value.code)) return value;
    const { types, times } = value;
    const earlier = times && { ...times, present: 0, earlier: times.earlier + times.present };
    return { kind: 'term', types, code: this.pinCode(value.code, name), times: earlier };
  }

  private pinCode(code: Code, name: string): Code {
    const temporary: Temporary = { kind: 'temporary', name, code };
    this.emit({ kind: 'temporary', temporary });
    return refer(temporary);
  }
}

type Setting = 'steps' | 'path' | 'testName' | 'isCatching' | 'loops' | 'deferred';
