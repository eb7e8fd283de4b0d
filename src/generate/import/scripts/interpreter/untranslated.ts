// What is left to say about a statement that cannot be translated.
import type { AnyNode } from 'acorn';
import type { Untranslated } from '../../model.js';
import { forget, type Scope } from './scope.js';
import { boundNames, isFunction, listNodes, propertyName, rootName, textOf } from './syntax.js';

const WRITER =
  /^(?:(?:set|clear|delete)(?:Environment|Env|Global|GlobalEnv|Collection)?Var(?:iable)?|set|unset|clear)$/;
const CLEARS_ALL = /^(?:clear\w+Variables|clearAll|deleteAll\w*Vars|runRequest)$/;
const NOT_VARIABLES = /^(?:_|.*(?:[hH]eaders|jar|[cC]ookies|[pP]arams|[vV]isualizer))$/;
const MUTATOR = /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|add|subtract|set[A-Z]\w*)$/;

type Writes = Pick<Untranslated, 'writes' | 'writePattern'>;

/** The statement's nodes, and those of the script's own functions that it names. */
function listReachable(statement: AnyNode, scope: Scope): AnyNode[] {
  const nodes = listNodes(statement);
  const seen = new Set<unknown>();
  for (const node of nodes) {
    const value = node.type === 'Identifier' ? scope.find(node.name)?.value : undefined;
    const candidates = value?.kind === 'object' ? [...value.fields.values()] : [value];
    for (const candidate of candidates) {
      if (candidate?.kind !== 'host' || !candidate.node || seen.has(candidate.node)) continue;
      seen.add(candidate.node);
      nodes.push(...listNodes(candidate.node as AnyNode));
    }
  }
  return nodes;
}

const escapePattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

function toNamePattern(node: AnyNode | undefined): string {
  if (node?.type === 'Literal') return escapePattern(String(node.value));
  if (node?.type === 'TemplateLiteral') {
    return node.quasis.map(({ value }) => escapePattern(value.cooked ?? '')).join('.*');
  }
  const isJoined = node?.type === 'BinaryExpression' && node.operator === '+';
  return isJoined ? toNamePattern(node.left) + toNamePattern(node.right) : '.*';
}

/** A function from another script, or from `eval`, that is called for its effects may do anything. */
function callsForeign(node: AnyNode, scope: Scope, declared: ReadonlySet<string>): boolean {
  const call =
    node.type === 'ExpressionStatement'
      ? node.expression
      : node.type === 'AwaitExpression'
        ? node.argument
        : undefined;
  const name = call?.type === 'CallExpression' ? rootName(call.callee) : undefined;
  if (name === undefined || declared.has(name)) return false;
  if (name === 'eval' || name === 'Function') return true;
  const value = scope.find(name)?.value;
  return value === undefined
    ? !(name in globalThis)
    : value.kind === 'unknown' && /eval|require/.test(value.reason);
}

export function findWrites(statement: AnyNode, scope: Scope): Writes {
  const nodes = listReachable(statement, scope);
  const declared = new Set(
    nodes.flatMap((node) => [
      ...('params' in node ? node.params.flatMap(boundNames) : []),
      ...('id' in node ? boundNames(node.id ?? null) : []),
    ]),
  );
  const names = new Set<string>();
  const patterns = new Set<string>();
  for (const node of nodes) {
    if (callsForeign(node, scope, declared)) return { writes: 'any' };
    if (node.type !== 'CallExpression') continue;
    const { callee } = node;
    const method = propertyName(callee) ?? '';
    if (CLEARS_ALL.test(method)) return { writes: 'any' };
    if (callee.type !== 'MemberExpression' || !WRITER.test(method)) continue;
    if (NOT_VARIABLES.test(textOf(scope.script.source, callee.object))) continue;
    const [name] = node.arguments;
    if (name?.type === 'Literal') names.add(String(name.value));
    patterns.add(toNamePattern(name));
  }
  if (patterns.size === names.size) return { writes: [...names] };
  if (patterns.has('.*')) return { writes: 'any' };
  return { writes: 'any', writePattern: `^(?:${[...patterns].join('|')})$` };
}

/** Whatever the statement may have changed is unknown from here on. */
export function forgetChanges(statement: AnyNode, scope: Scope, cause: string): void {
  const { script } = scope;
  const explain = (name: string): string =>
    cause.includes(', which ') ? cause : `it needs "${name}", which was not translated: ${cause}`;
  for (const node of listNodes(statement, isFunction)) {
    if (node.type !== 'VariableDeclaration' || (node !== statement && node.kind !== 'var'))
      continue;
    for (const name of node.declarations.flatMap(({ id }) => boundNames(id))) {
      const binding =
        node.kind === 'var'
          ? scope.hoist(name)
          : scope.declare(name, { kind: 'unknown', reason: '' });
      forget(script, binding, explain(name));
    }
  }
  for (const node of listReachable(statement, scope)) {
    const target = findChanged(node);
    const root = target && rootName(target);
    const isPlain = target?.type === 'Identifier' && node.type !== 'CallExpression';
    for (const name of root === undefined ? boundNames(target ?? null) : [root]) {
      const binding = isPlain ? scope.findOrDeclare(name) : scope.find(name);
      const isTool = !isPlain && binding?.value.kind === 'host' && !binding.value.pin;
      if (binding && !isTool) forget(script, binding, explain(name));
    }
  }
}

function findChanged(node: AnyNode): AnyNode | undefined {
  if (node.type === 'AssignmentExpression') return node.left;
  if (node.type === 'UpdateExpression') return node.argument;
  if (node.type === 'UnaryExpression' && node.operator === 'delete') return node.argument;
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined;
  const method = propertyName(node.callee) ?? '';
  if (
    method === 'assign' ||
    (rootName(node.callee) === '_' && /^(?:set|merge|unset|remove|pull)/.test(method))
  ) {
    return node.arguments[0];
  }
  return MUTATOR.test(method) ? node.callee.object : undefined;
}

/** Whether the statements after this one may not be reached. */
export function mayLeave(statement: AnyNode): boolean {
  if (listNodes(statement, isFunction).some(({ type }) => type === 'ReturnStatement')) return true;
  const holdsJumps = (node: AnyNode): boolean =>
    isFunction(node) || /^(?:For|While|DoWhile|Switch)/.test(node.type);
  return listNodes(statement, holdsJumps).some(({ type }) => /^(?:Break|Continue)/.test(type));
}
