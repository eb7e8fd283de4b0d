import { UserError, withSpan, type Warn } from '../../language/errors.js';
import { compilePattern } from '../../language/pattern.js';
import { argumentName, itemName, SELF } from '../../language/evaluation/scope.js';
import {
  bindArguments,
  findFunction,
  MISPLACED_LAMBDA,
  missingLambdaError,
  type FunctionTable,
} from '../../language/functions/definition.js';
import type { Span } from '../../language/source.js';
import {
  childrenOf,
  literalText,
  type Expression,
  type NodeOf,
} from '../../language/syntax/tree.js';
import type { Template } from '../../language/templates/tree.js';
import { findBareLiteralErrors } from './bare-literals.js';
import { isEmptinessCheck } from './emptiness.js';
import type { Lookalike } from './lookalikes.js';
import type { NameRead } from './name-read.js';
import { findLookalikes, hasPlainRightSide, warnIfTemplate } from './template-literals.js';

interface FindReadsOptions {
  functions: FunctionTable;
  reportError(error: unknown): void;
  warn: Warn;
  noteLookalike(lookalike: Lookalike): void;
  deferCheck(check: Promise<unknown>): void;
}

/** What holds for every read under the node being visited. */
interface VisitState extends Pick<NameRead, 'guarded' | 'tested' | 'conditional' | 'inTemplate'> {
  loopNames: readonly string[];
}

/** Lists the names that code reads, and on the way checks its calls, patterns and queries. */
export function findReads(code: Expression | Template, options: FindReadsOptions): NameRead[] {
  const collector = new ReadCollector(options);
  const inTemplate = !('kind' in code);
  const state = { guarded: false, tested: false, conditional: false, inTemplate, loopNames: [] };
  if ('kind' in code) collector.visit(code, state);
  else collector.visitTemplate(code, state);
  return collector.reads;
}

class ReadCollector {
  readonly reads: NameRead[] = [];
  /** Text that is plainly meant as it is written, such as the key in `body.items[0]['$id']`. */
  private readonly plainLiterals = new Set<Expression>();

  constructor(private readonly options: FindReadsOptions) {}

  visit(node: Expression, state: VisitState): void {
    switch (node.kind) {
      case 'literal':
        return this.visitLiteral(node, state);
      case 'name':
        return this.add(node.name, node.span, state);
      case 'item':
        return this.add(itemName(node.position), node.span, state);
      case 'member':
        return this.visitAccess(node, node.name, node.nameSpan, state);
      case 'index':
        return this.visitAccess(node, literalText(node.index), node.index.span, state);
      case 'call':
        return this.visitCall(node, state);
      case 'defined':
        return this.visit(node.operand, { ...state, guarded: true, tested: true });
      case 'binary':
        return this.visitBinary(node, state);
      case 'conditional':
        if (!node.otherwise) this.reportSyntax('this "if" needs an "else"', node.span);
        return this.visitBranches(node, node.condition, state);
      case 'lambda':
        return this.reportSyntax(MISPLACED_LAMBDA, node.span);
      case 'parallel':
        return this.reportSyntax(
          'expected a value, found steps; to join conditions, write "and"',
          node.span,
        );
      case 'sequence':
      case 'as':
        return this.reportSyntax('expected a value, found steps', node.span);
      default:
        return this.visitChildren(node, state);
    }
  }

  visitTemplate(template: Template, state: VisitState): void {
    const branchState = { ...state, conditional: true };
    for (const part of template) {
      if (part.kind === 'output') {
        // `{{ '{{ name }}' }}` is how a template writes braces.
        if (part.expression.kind !== 'literal') this.visit(part.expression, state);
      } else if (part.kind === 'argument') {
        this.add(argumentName(part.position), part.span, state);
      } else if (part.kind === 'for') {
        this.visit(part.items, state);
        const loopNames = [...state.loopNames, ...part.names, 'loop'];
        this.visitTemplate(part.body, { ...branchState, loopNames });
      } else if (part.kind === 'if') {
        for (const [index, { condition, body }] of part.branches.entries()) {
          this.visit(condition, index === 0 ? state : branchState);
          this.visitTemplate(body, branchState);
        }
      }
      if ('otherwise' in part) this.visitTemplate(part.otherwise, branchState);
    }
  }

  private visitLiteral(node: Expression, { loopNames }: VisitState): void {
    warnIfTemplate(node, this.options.warn);
    if (this.plainLiterals.has(node)) return;
    for (const lookalike of findLookalikes(node, loopNames)) this.options.noteLookalike(lookalike);
  }

  private visitChildren(node: Expression, state: VisitState): void {
    for (const child of childrenOf(node)) this.visit(child, state);
  }

  /** Of the children, only `condition` is always evaluated. */
  private visitBranches(node: Expression, condition: Expression, state: VisitState): void {
    for (const child of childrenOf(node)) {
      this.visit(child, child === condition ? state : { ...state, conditional: true });
    }
  }

  private visitAccess(
    node: NodeOf<'member'> | NodeOf<'index'>,
    field: string | undefined,
    fieldSpan: Span,
    state: VisitState,
  ): void {
    const { object } = node;
    if (node.kind === 'index') this.plainLiterals.add(node.index);
    if (object.kind === 'name' && field !== undefined) {
      this.add(object.name, object.span, state, field, fieldSpan);
    } else {
      this.visitChildren(node, state);
    }
  }

  private visitBinary(node: NodeOf<'binary'>, state: VisitState): void {
    for (const error of findBareLiteralErrors(node)) this.options.reportError(error);
    if (node.operator === 'matches') this.checkLiteral(node.right, compilePattern);
    if (hasPlainRightSide(node)) this.plainLiterals.add(node.right);
    const readsBefore = this.reads.length;
    const shortCircuits = node.operator === 'and' || node.operator === 'or';
    if (shortCircuits) this.visitBranches(node, node.left, state);
    else this.visitChildren(node, state);
    const read = this.reads[readsBefore];
    if (read && isEmptinessCheck(node)) read.expectsEmpty = true;
  }

  private visitCall(call: NodeOf<'call'>, state: VisitState): void {
    const { functions, reportError } = this.options;
    try {
      const definition = findFunction(call, functions);
      const [first, ...rest] = bindArguments(call, definition.parameters);
      if (definition === functions.get('raw')) {
        throw new UserError('syntax', '"raw" must be the last thing in its "{{ }}"', call.nameSpan);
      }
      const [query] = rest;
      if (first && query && definition.runWithLambda) {
        if (query.kind !== 'lambda') throw missingLambdaError(call);
        this.visit(first, state);
        const loopNames = [...state.loopNames, query.parameter];
        return this.visit(query.body, { ...state, conditional: true, loopNames });
      }
      if (first) definition.checkArguments?.(first, query);
      if (query && definition.checkQuery) this.checkLiteral(query, definition.checkQuery);

      const isDefault = definition.run === 'default';
      if (first && definition.readsTask) this.addTaskId(first, state);
      else if (first) this.visit(first, isDefault ? { ...state, guarded: true } : state);
      for (const argument of rest) {
        if (argument) this.visit(argument, isDefault ? { ...state, conditional: true } : state);
      }
    } catch (error) {
      reportError(error);
    }
  }

  private addTaskId(argument: Expression, state: VisitState): void {
    const id = literalText(argument);
    if (id === undefined) {
      throw new UserError('arguments', `expected a task's id in quotes, or 'self'`, argument.span);
    }
    this.add(id === 'self' ? SELF : id, argument.span, state);
  }

  private add(name: string, span: Span, state: VisitState, field?: string, fieldSpan?: Span): void {
    if (!state.loopNames.includes(name))
      this.reads.push({ name, span, field, fieldSpan, ...state });
  }

  private checkLiteral(node: Expression, check: (text: string) => unknown): void {
    const text = literalText(node);
    if (text === undefined) return;
    const runCheck = async (): Promise<void> => {
      try {
        await check(text);
      } catch (error) {
        throw withSpan(error, node.span);
      }
    };
    this.options.deferCheck(runCheck());
  }

  private reportSyntax(message: string, span: Span): void {
    this.options.reportError(new UserError('syntax', message, span));
  }
}
