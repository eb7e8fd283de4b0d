import { Namespace, type Scope } from '../evaluation/scope.js';
import { describeValue, truncate } from '../preview.js';
import { print } from '../syntax/printer.js';
import { childrenOf, literalText, type Expression, type NodeOf } from '../syntax/tree.js';
import { isNumber, type Value } from '../value.js';
import type { Doubt } from './doubt.js';

const TYPE_NAMES = ['string', 'number', 'boolean', 'null', 'list', 'map', 'bytes'];
const EQUALITIES = ['==', '!=', 'in', 'not in'];
const ORDERINGS = ['<', '<=', '>', '>='];

/** Doubts about a comparison that take both how it is written and what its operands are. */
export function doubtOperands(
  node: NodeOf<'binary'>,
  left: Value,
  right: Value,
): Doubt | undefined {
  if (ORDERINGS.includes(node.operator)) return doubtTimeUnits(node, left, right);
  if (!EQUALITIES.includes(node.operator)) return undefined;
  return (
    doubtTypeName(node.left, node.right) ??
    doubtTypeName(node.right, node.left) ??
    doubtNullAgainstEmpty(left, node.right) ??
    doubtNullAgainstEmpty(right, node.left)
  );
}

/** `type(x) != 'array'` passes on a list. */
function doubtTypeName(call: Expression, other: Expression): Doubt | undefined {
  if (call.kind !== 'call' || call.name !== 'type') return undefined;
  const names = (other.kind === 'list' ? other.items : [other]).map(literalText);
  const unknown = names.find((name) => name !== undefined && !TYPE_NAMES.includes(name));
  if (unknown === undefined) return undefined;
  const describe = (): string =>
    `type() never gives '${truncate(unknown, 40)}'; write one of ${TYPE_NAMES.join(', ')}`;
  return { code: 'suspicious-comparison', describe, describeCause: describe };
}

/** `body.items != []` and `body.token != ''` pass when the field has become null. */
function doubtNullAgainstEmpty(value: Value, other: Expression): Doubt | undefined {
  const isStructure = other.kind === 'list' || other.kind === 'map';
  const isEmptyLiteral = isStructure ? childrenOf(other).length === 0 : literalText(other) === '';
  if (value !== null || !isEmptyLiteral) return undefined;
  const describe = (): string =>
    `null is not ${print(other)}, though it is as empty; ` +
    'write len(…) > 0, which fails on null, or if null is fine, "x == null or …"';
  return { code: 'suspicious-comparison', describe, onlyInAssertions: true };
}

function doubtTimeUnits(node: NodeOf<'binary'>, left: Value, right: Value): Doubt | undefined {
  const unitOfLeft = guessTimeUnit(left);
  const unitOfRight = unitOfLeft && guessTimeUnit(right);
  if (!unitOfRight || unitOfLeft === unitOfRight || !readsClock(node)) return undefined;
  const describe = (): string =>
    `${describeValue(left)} looks like a time in ${unitOfLeft}, and ${describeValue(right)} like one in ` +
    `${unitOfRight}; use now('unix') with seconds, and now('ms') with milliseconds`;
  return { code: 'suspicious-comparison', describe, describeCause: describe };
}

/** By the size that a time between 2001 and 2096 has. */
function guessTimeUnit(value: Value): string | undefined {
  if (!isNumber(value)) return undefined;
  const number = Number(value);
  if (number < 1e9) return undefined;
  const units = { seconds: 1e9, milliseconds: 1e12, microseconds: 1e15, nanoseconds: 1e18 };
  return Object.entries(units).find(([, least]) => number >= least && number < 4 * least)?.[0];
}

function readsClock(node: Expression): boolean {
  if (node.kind === 'call' && (node.name === 'now' || node.name === 'time')) return true;
  return childrenOf(node).some(readsClock);
}

/** The names at the start of both sides, where they are `a.x.y` and `b.x.y`. */
export function findParallelRoots(
  left: Expression,
  right: Expression,
): [string, string] | undefined {
  if (left.kind === 'name' && right.kind === 'name') return [left.name, right.name];
  const isSameMember =
    left.kind === 'member' && right.kind === 'member' && left.name === right.name;
  const isSameIndex =
    left.kind === 'index' && right.kind === 'index' && print(left.index) === print(right.index);
  return isSameMember || isSameIndex ? findParallelRoots(left.object, right.object) : undefined;
}

/** `get(1) as before >> assert(get.body == before.body)` forgets the second call. */
export async function doubtSameResult(
  [first, second]: [string, string],
  scope: Scope,
): Promise<Doubt | undefined> {
  const result = await scope.lookup(first);
  const other = await scope.lookup(second);
  const isSameStep = result instanceof Namespace && result === other;
  if (first !== second && !isSameStep) return undefined;
  const cause =
    first === second
      ? 'both sides are the same'
      : `"${first}" and "${second}" are the result of one call`;
  const describe = (): string =>
    `${cause}, so a value is compared with itself; name each call with "as", or write "is defined"`;
  return { code: 'suspicious-comparison', describe, onlyInAssertions: true };
}

/** `a != b` on two whole results always holds, since no two calls take the same time. */
export async function doubtWholeResults(
  { left, right }: NodeOf<'binary'>,
  scope: Scope,
): Promise<Doubt | undefined> {
  if (left.kind !== 'name' || right.kind !== 'name') return undefined;
  for (const { name } of [left, right]) {
    if (!((await scope.lookup(name)) instanceof Namespace)) return undefined;
  }
  const describe = (): string =>
    `whole results also differ in their duration and headers; compare ${left.name}.body with ${right.name}.body`;
  return { code: 'suspicious-comparison', describe };
}
