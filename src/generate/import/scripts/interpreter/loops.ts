// A loop over a list that only the run knows is read once, with `x` for its item.
import { dropImpliedChecks } from '../output/implied-checks.js';
import { call, index, lambda, literal, refer, type Code } from '../symbolic/code.js';
import { FALSE, or, quantify, TRUE } from '../symbolic/conditions.js';
import { choose, implies, toCode, toTerm } from '../symbolic/convert.js';
import { assume, decide, NO_FACTS } from '../symbolic/facts.js';
import { render } from '../symbolic/render.js';
import { unsupported, UnsupportedInLoop } from '../symbolic/unsupported.js';
import {
  DEFINED,
  term,
  TYPE,
  typesOf,
  type Condition,
  type JsValue,
  type Term,
} from '../symbolic/values.js';
import { guardOf } from './paths.js';
import type { Script } from './script.js';
import type { Step } from './steps.js';

const ITEM_NAMES = ['x', 'y', 'z'];

export interface Loop {
  path: Script['path'];
  /** How often the body has read each variable or list from outside. */
  reads: Map<object, number>;
  changes: Set<object>;
  updates: Update[];
}

/** A change to something outside a loop, made once the body has been read. */
export interface Update {
  /** For which items. */
  getGuard: () => Condition;
  apply: (iteration: Iteration) => void;
}

export interface Iteration {
  /** What is iterated: the list, or its positions. */
  list: Term;
  item: Code;
}

export function createItem(depth: number): Code {
  return refer({ kind: 'item', name: ITEM_NAMES[depth] ?? `x${depth}` });
}

export function filterItems({ list, item }: Iteration, test: Condition): Term {
  if (test === TRUE) return list;
  const kept = call('filter', list.code, lambda(item, render(test, NO_FACTS, 'condition')));
  return term(kept, TYPE.list, { memberTypes: list.memberTypes });
}

export function mapItems(iteration: Iteration, test: Condition, value: JsValue): Term {
  const kept = filterItems(iteration, test);
  const code = toCode(value);
  if (code.key === iteration.item.key) return kept;
  const mapped = call('map', kept.code, lambda(iteration.item, code));
  return term(mapped, TYPE.list, { memberTypes: typesOf(value) & DEFINED });
}

export const someItem = ({ list, item }: Iteration, test: Condition): Condition =>
  quantify('some', list, item, test);

/** The value for the last item that passes the test. */
export function lastValue(iteration: Iteration, test: Condition, value: JsValue): JsValue {
  if (value.kind === 'constant') return value;
  return term(call('last', mapItems(iteration, test, value).code), typesOf(value));
}

export const lastOrElse = (
  iteration: Iteration,
  test: Condition,
  value: JsValue,
  otherwise: JsValue,
): JsValue => choose(someItem(iteration, test), lastValue(iteration, test, value), otherwise);

export const DEPENDS_ON_EARLIER_ROUND = 'each round of the loop depends on the one before';

export const innerGuard = (script: Script): Condition =>
  guardOf(script.path, script.loops.at(-1)?.path);

/** Notes a change to something from outside the loop. The body may not also read that. */
export function deferChange(script: Script, target: object, update: Update): void {
  const loop = script.loops.at(-1);
  if (!loop) return;
  if (loop.reads.has(target) || loop.changes.has(target)) {
    throw new UnsupportedInLoop(DEPENDS_ON_EARLIER_ROUND);
  }
  loop.changes.add(target);
  loop.updates.push(update);
}

/** `depth` is the number of loops around the place where the target was made. */
export function noteRead(script: Script, target: object, depth = 0): void {
  for (const loop of script.loops.slice(depth)) {
    if (loop.changes.has(target)) throw new UnsupportedInLoop(DEPENDS_ON_EARLIER_ROUND);
    loop.reads.set(target, (loop.reads.get(target) ?? 0) + 1);
  }
}

export interface LoopOptions<T> {
  usesPosition?: boolean;
  /** For which item the loop ends early. */
  findStop?: (result: T) => Condition;
}

/** Reads the body once. Its checks become checks of every item. */
export function iterate<T>(
  script: Script,
  list: Term,
  body: (item: Term, position: Term) => T,
  { usesPosition, findStop }: LoopOptions<T> = {},
): Iteration & { result: T } {
  const item = createItem(script.loops.length);
  const types = list.memberTypes ?? DEFINED;
  const positions = term(call('range', call('len', list.code)), TYPE.list);
  const iteration = { list: usesPosition ? positions : list, item };
  const loop: Loop = { path: script.path, reads: new Map(), changes: new Set(), updates: [] };
  const steps: Step[] = [];
  const result = script.isolate({ steps, loops: [...script.loops, loop], isCatching: false }, () =>
    body(term(usesPosition ? index(list.code, item) : item, types), term(item, TYPE.number)),
  );

  const stop = findStop?.(result) ?? FALSE;
  function findItems(guard: Condition): Iteration {
    if (stop === FALSE) return iteration;
    if (decide(stop, assume(NO_FACTS, guard)) !== true) unsupported('the loop may end early');
    return firstItem(iteration, stop);
  }
  for (const step of dropImpliedChecks(steps)) {
    if (step.kind === 'untranslated') script.steps.push(step);
    else if (step.kind !== 'check') unsupported('it sends a request or waits inside a loop');
    else {
      const guard = guardOf(step.path, loop.path);
      const forEvery = (items: Iteration): Condition =>
        quantify('every', items.list, item, implies(guard, step.condition));
      if (stop === FALSE || !step.isImplicit) liftCheck(script, step, forEvery(findItems(guard)));
      else if (!isAboutItem(step.condition, item)) {
        // A search that finds nothing has read every item.
        liftCheck(script, step, or(someItem(iteration, stop), forEvery(iteration)));
      }
    }
  }
  for (const update of loop.updates) update.apply(findItems(update.getGuard()));
  return { ...iteration, result };
}

export function firstItem(iteration: Iteration, test: Condition): Iteration {
  const kept = call('slice', filterItems(iteration, test).code, literal(0), literal(1));
  return { ...iteration, list: term(kept, TYPE.list) };
}

/** That no item is `null` goes without saying in a search. */
const isAboutItem = (condition: Condition, item: Code): boolean =>
  condition.kind === 'type' && condition.subject.code.key === item.key;

function liftCheck(script: Script, check: Step & { kind: 'check' }, condition: Condition): void {
  const { line } = script;
  script.line = check.line;
  const throwsOut = check.entry && check.name === script.testName;
  if (throwsOut && check.isImplicit) script.require(condition);
  else if (throwsOut) script.assert(condition);
  else script.report(condition, check.name);
  script.line = line;
}

export const asList = (value: JsValue): Term => ({ ...toTerm(value), types: TYPE.list });
