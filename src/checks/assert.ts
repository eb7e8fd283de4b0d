import { listOf, mapField, record, withDescription, type Field } from '../fields/field.js';
import { warnAboutCutExpressions } from '../fields/lossy-scalars.js';
import { childOf, type Node } from '../fields/node.js';
import { text } from '../fields/scalars.js';
import { isKeyMissing } from '../fields/spelling.js';
import { condition, readCondition } from '../fields/templated.js';
import { asBoolean } from '../language/convert.js';
import { UserError } from '../language/errors.js';
import { explainFailure } from '../language/evaluation/assertion.js';
import { evaluate } from '../language/evaluation/evaluate.js';
import type { Scope } from '../language/evaluation/scope.js';
import { toJsonPath } from '../language/subset.js';
import { print } from '../language/syntax/printer.js';
import type { Expression } from '../language/syntax/tree.js';
import { findingFromError, type Check, type Finding, type Verify } from './check.js';

export interface Assertion {
  that: Expression;
  name?: string;
  when?: Expression;
}

const untrackedCondition: Field<Expression> = {
  schema: condition.schema,
  read(node, context) {
    warnAboutCutExpressions(node, context);
    return readCondition(node);
  },
};

const NAMED_KEYS = {
  name: withDescription('What reports call it.', text),
  that: withDescription('An expression that must give true.', untrackedCondition),
  when: withDescription('An expression; false leaves the assertion unchecked.', untrackedCondition),
};
const NAMED_KEY_NAMES = Object.keys(NAMED_KEYS);
const namedAssertion = record(NAMED_KEYS, ['that']);

/** Any other map is an expression that YAML has split at a ": ". */
const isNamed = (node: Node): boolean =>
  node.kind === 'map' && NAMED_KEY_NAMES.some((key) => !isKeyMissing(node, key, NAMED_KEY_NAMES));

/** The expression of an item of `assert`, in either form. */
export const getAssertedNode = (item: Node): Node =>
  (item.kind === 'map' && childOf(item, 'that')) || item;

/** Undefined after an error. */
const item: Field<Assertion | undefined> = {
  schema: { anyOf: [condition.schema, namedAssertion.schema] },
  async read(node, context) {
    if (!isNamed(node)) return { that: await condition.read(node, context) };
    const { name, that, when } = await namedAssertion.read(node, context);
    if (!that) return undefined;
    // Tracked as `when and that`, because the guard may be what makes the reads of `that` safe.
    const { span } = that;
    context.trackReads(
      when ? { kind: 'binary', operator: 'and', left: when, right: that, span } : that,
    );
    return { name, that, when };
  },
};

export const assertions = mapField(listOf(item), (list, node) => {
  if (node.kind === 'list' && node.items.length === 0) {
    throw new UserError('invalid-value', 'this list is empty, so it checks nothing');
  }
  return list.filter((assertion) => assertion !== undefined);
});

export const assert: Check = mapField(assertions, (list): Verify => async (_exchange, scope) => {
  const findings: Finding[] = [];
  for (const assertion of list) findings.push(await checkAssertion(assertion, scope));
  return findings;
});

export function checkAssertion(assertion: Assertion, scope: Scope): Promise<Finding> {
  if (!scope.tracer) return checkIfGuardHolds(assertion, scope);
  const check = (tracedScope: Scope): Promise<Finding> => checkIfGuardHolds(assertion, tracedScope);
  return scope.tracer.checkAssertion(assertion.that, scope, check, assertion.when);
}

async function checkIfGuardHolds({ name, that, when }: Assertion, scope: Scope): Promise<Finding> {
  const finding =
    (when && (await checkGuard(when, that, scope))) ?? (await checkExpression(that, scope));
  return name ? { ...finding, message: `${name}: ${finding.message}` } : finding;
}

/** Undefined when the guard is true. */
async function checkGuard(
  guard: Expression,
  that: Expression,
  scope: Scope,
): Promise<Finding | undefined> {
  const { span } = guard;
  try {
    if (asBoolean(await evaluate(guard, scope))) return undefined;
    const message = `${printCached(that)} was not checked, because ${printCached(guard)} is false`;
    return { passed: true, skipped: true, span, message };
  } catch (error) {
    return { assertion: guard, ...findingFromError(error, span) };
  }
}

async function checkExpression(assertion: Expression, scope: Scope): Promise<Finding> {
  const { span } = assertion;
  try {
    const failure = await explainFailure(assertion, scope);
    if (!failure) return { passed: true, span, message: printCached(assertion) };
    const path = assertion.kind === 'binary' ? toBodyPath(assertion.left) : undefined;
    return { passed: false, span, path, assertion, ...failure };
  } catch (error) {
    return { assertion, ...findingFromError(error, span) };
  }
}

const printedAssertions = new WeakMap<Expression, string>();

function printCached(assertion: Expression): string {
  let text = printedAssertions.get(assertion);
  if (text === undefined) {
    text = print(assertion);
    printedAssertions.set(assertion, text);
  }
  return text;
}

/** `$.items[0].id` for `body.items[0].id`. */
function toBodyPath(operand: Expression): string | undefined {
  const steps: (string | number)[] = [];
  let node = operand;
  while (node.kind === 'member' || node.kind === 'index') {
    const key = node.kind === 'member' ? node.name : toLiteralKey(node.index);
    if (key === undefined) return undefined;
    steps.unshift(key);
    node = node.object;
  }
  return node.kind === 'name' && node.name === 'body' ? toJsonPath(steps) : undefined;
}

function toLiteralKey(index: Expression): string | number | undefined {
  if (index.kind !== 'literal') return undefined;
  const { value } = index;
  return typeof value === 'string' || typeof value === 'number' ? value : undefined;
}
