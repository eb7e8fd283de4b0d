import type { ImportedAction } from '../../model.js';
import { entriesOf, isBranch } from '../interpreter/paths.js';
import type { Step } from '../interpreter/steps.js';
import { literal } from '../symbolic/code.js';
import { and, compare, hasType } from '../symbolic/conditions.js';
import { assume, decide, NO_FACTS } from '../symbolic/facts.js';
import { parseBody } from '../symbolic/render.js';
import { PRESENT, type Condition } from '../symbolic/values.js';

const guardsOf = ({ path }: Step): Condition[] =>
  entriesOf(path)
    .filter(isBranch)
    .map(({ condition }) => condition);

/**
 * `body.user.id` throws in JavaScript if there is no `user`. That needs no check of its own where
 * another check of the script, such as `body.user.id == 7`, fails then too.
 */
export function dropImpliedChecks(steps: readonly Step[]): Step[] {
  const checks = steps.filter((step) => step.kind === 'check');
  const guards = new Map(checks.map((check) => [check, guardsOf(check)]));
  const dropped = new Set<Step>();
  for (const check of checks) {
    if (!check.isImplicit) continue;
    const own = guards.get(check) ?? [];
    const keys = new Set(own.map(({ key }) => key));
    const others = checks.filter(
      (other) =>
        other !== check &&
        !dropped.has(other) &&
        guards.get(other)?.every(({ key }) => keys.has(key)),
    );
    const facts = assume(NO_FACTS, ...own, ...others.map(({ condition }) => condition));
    if (decide(check.condition, facts) === true) dropped.add(check);
  }
  return steps.filter((step) => !dropped.has(step));
}

/** That the body is JSON, and that it is not `null`, as one check. */
export function joinBodyChecks(steps: readonly Step[]): Step[] {
  const joined = [...steps];
  for (const [position, step] of joined.entries()) {
    const next = joined[position + 1];
    if (step.kind !== 'check' || next?.kind !== 'check' || !step.isImplicit || !next.isImplicit)
      continue;
    const { condition } = step;
    const isSameBranch = and(...guardsOf(step)).key === and(...guardsOf(next)).key;
    if (condition.kind !== 'json' || !condition.holds || !isSameBranch) continue;
    if (next.condition.key !== hasType(condition.subject, PRESENT).key) continue;
    joined.splice(position, 2, {
      ...step,
      condition: compare(parseBody(condition.subject), '!=', literal(null)),
    });
  }
  return joined;
}

/** Two loops over one list require the same of it. A write in between may change what is read. */
export function dropRepeatedChecks(actions: readonly ImportedAction[]): ImportedAction[] {
  const seen = new Set<string>();
  return actions.filter((action) => {
    if (action.kind !== 'assert') {
      seen.clear();
      return true;
    }
    const key = JSON.stringify([action.name, action.that, action.when]);
    const isNew = !seen.has(key);
    seen.add(key);
    return isNew;
  });
}
