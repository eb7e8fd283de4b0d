// What the text of an assertion shows about the changes that are worth trying.
import { childrenOf, literalText, type Expression } from '../../language/syntax/tree.js';
import { KEPT_START } from '../changes/survey.js';

/** They read every item in the same way. `all` does so only where it must hold. */
const UNIFORM_FUNCTIONS = new Set(
  `map pluck unique sort sum min max len length type string int float abs round lower upper trim
   starts_with ends_with time now`.split(/\s+/),
);

export function contains(node: Expression, isMatch: (node: Expression) => boolean): boolean {
  return isMatch(node) || childrenOf(node).some((child) => contains(child, isMatch));
}

const isConnective = (node: Expression): boolean =>
  node.kind === 'conditional' ||
  (node.kind === 'binary' && (node.operator === 'and' || node.operator === 'or'));

/** The conditions that must all hold: the sides of `and`, and the predicate of `all`. */
function listConditions(node: Expression): Expression[] {
  if (node.kind === 'binary' && node.operator === 'and') {
    return [...listConditions(node.left), ...listConditions(node.right)];
  }
  const [list, predicate] = node.kind === 'call' && node.name === 'all' ? node.args : [];
  return list && predicate?.kind === 'lambda' ? [list, ...listConditions(predicate.body)] : [node];
}

/** The text of a name with its members and constant indexes, such as `body.items.0`. */
function toPath(node: Expression): string | undefined {
  if (node.kind === 'name') return node.name;
  if (node.kind === 'item') return `$${node.position}`;
  if (node.kind !== 'member' && node.kind !== 'index') return undefined;
  const outer = toPath(node.object);
  if (outer === undefined) return undefined;
  if (node.kind === 'member') return `${outer}.${node.name}`;
  return node.index.kind === 'literal' ? `${outer}.${String(node.index.value)}` : undefined;
}

function listPaths(node: Expression): string[] {
  const path = toPath(node);
  return path === undefined ? childrenOf(node).flatMap(listPaths) : [path];
}

/** Such as `body.id == id`, which fails for every other value if it fails for one. */
export function isPlainEquality(assertion: Expression): boolean {
  const isPlain = (side: Expression): boolean =>
    side.kind === 'literal' || toPath(side) !== undefined;
  return listConditions(assertion).every((node) =>
    node.kind === 'binary'
      ? node.operator === '==' && isPlain(node.left) && isPlain(node.right)
      : isPlain(node),
  );
}

/** Such as `a is defined or b is defined`, which may be sound although no one change fails it. */
export function mayNeedTwoChanges(assertion: Expression): boolean {
  const joinsTwoValues = (node: Expression): boolean => {
    if (node.kind === 'call' && node.name === 'jsonpath') {
      return node.args.some((arg) => /&&|\|\|/.test(literalText(arg) ?? ''));
    }
    if (node.kind === 'binary' && node.operator === 'and') return listPaths(node).length > 1;
    return isConnective(node) && new Set(listPaths(node)).size > 1;
  };
  return listConditions(assertion).some((condition) => contains(condition, joinsTwoValues));
}

/**
 * Whether an assertion that holds reads the same of each item, whatever its values and its place.
 * Then a few items show all that a long list would. `ownNames` do not come from a response.
 */
export function readsItemsAlike(assertion: Expression, ownNames: readonly string[]): boolean {
  const names = new Set(['body', 'status', 'headers', 'request', 'vars', 'case', ...ownNames]);
  contains(assertion, (node) => {
    if (node.kind === 'lambda') names.add(node.parameter);
    return false;
  });
  const isAlike = (node: Expression): boolean => {
    if (node.kind === 'name') return names.has(node.name);
    if (node.kind === 'member' && node.name === 'body' && node.object.kind === 'name') return true;
    if (node.kind === 'item' || isConnective(node)) return false;
    if (node.kind === 'index' && !isKeptIndex(node.index)) return false;
    if (node.kind === 'call' && !UNIFORM_FUNCTIONS.has(node.name)) return false;
    return childrenOf(node).every(isAlike);
  };
  return listConditions(assertion).every(isAlike);
}

function isKeptIndex(index: Expression): boolean {
  if (index.kind !== 'literal') return false;
  return typeof index.value === 'string' || Number(index.value) < KEPT_START;
}
