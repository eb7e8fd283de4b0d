import { toMilliseconds } from '../../language/convert.js';
import { placed, UserError } from '../../language/errors.js';
import { argumentName, itemName } from '../../language/evaluation/scope.js';
import { bindArguments } from '../../language/functions/definition.js';
import { didYouMean } from '../../language/suggest.js';
import { isName } from '../../language/syntax/lexer.js';
import type { Expression, Of } from '../../language/syntax/tree.js';
import type { Context } from '../loading.js';
import type { CallStep, ProductStep, Step, Task } from '../model.js';
import type { Draft } from '../tasks/draft.js';
import { ownNames } from '../tasks/extraction.js';
import { GLOBAL_NAMES } from '../tasks/keys.js';
import { readOverride } from './override.js';
import type { NameRead } from './reads.js';

/** What each step reads before it starts, less the names that a product around it binds. */
export type StepReads = Map<Step, NameRead[]>;

/** The names that the products around a step bind, and whether each is used. */
type Bindings = ReadonlyMap<string, { isUsed: boolean }>;

/** Turns the syntax tree of a pipeline into steps that point at their tasks. */
export class StepCompiler {
  readonly reads: StepReads = new Map();

  constructor(
    private readonly drafts: ReadonlyMap<string, Draft>,
    private readonly context: Context,
  ) {}

  async compile(node: Expression, bindings: Bindings = new Map()): Promise<Step> {
    const context = this.context.apart();
    let step: Step = { kind: 'sequence', steps: [], span: node.span };
    try {
      step = await this.convert(node, bindings, context);
    } catch (error) {
      context.fail(placed(error, node.span));
      // What the broken step would have used must not be reported as unused.
      for (const binding of bindings.values()) binding.isUsed = true;
    }
    const free = context.reads.filter(({ name }) => !bindings.has(name));
    for (const { name } of context.reads) if (bindings.has(name)) bindings.get(name)!.isUsed = true;
    this.reads.set(step, free);
    return step;
  }

  private async convert(node: Expression, bindings: Bindings, context: Context): Promise<Step> {
    const { span } = node;
    if (node.kind === 'sequence' || node.kind === 'parallel') {
      const steps: Step[] = [];
      for (const part of node.steps) steps.push(await this.compile(part, bindings));
      return { kind: node.kind, steps, span };
    }
    if (node.kind === 'conditional') {
      context.uses(node.condition);
      const then = await this.compile(node.then, bindings);
      return {
        kind: 'choice',
        condition: node.condition,
        then,
        otherwise: node.otherwise && (await this.compile(node.otherwise, bindings)),
        span,
      };
    }
    if (node.kind === 'binary' && node.operator === '*') return this.product(node, bindings, context);
    if (node.kind === 'call')
      return this.drafts.has(node.name) ? this.call(node, context) : this.builtIn(node, context);
    if (node.kind === 'as') {
      const step = node.value.kind === 'call' ? await this.convert(node.value, bindings, context) : undefined;
      if (step?.kind !== 'call') throw new UserError('syntax', '"as" names the result of one call to a task');
      if (GLOBAL_NAMES.includes(node.name) || (this.drafts.has(node.name) && node.name !== step.task.id)) {
        throw new UserError('duplicate-id', `the name "${node.name}" is taken`, node.nameSpan);
      }
      return { ...step, alias: node.name };
    }
    const advice = node.kind === 'name' ? `; write ${node.name}()` : ' such as login(), or assert(…) to check a value';
    throw new UserError('syntax', `expected a step${advice}`);
  }

  private builtIn(call: Of<'call'>, context: Context): Step {
    const { name, nameSpan, span } = call;
    if (name !== 'assert' && name !== 'sleep') {
      const callable = [...this.drafts.keys()].filter(isName);
      const advice = context.loading.functions.has(name)
        ? `; ${name}() is a function, not a step`
        : didYouMean(name, [...callable, 'assert', 'sleep']);
      throw new UserError('unknown-task', `unknown task "${name}"${advice}`, nameSpan);
    }
    const argument = bindArguments(call, [name === 'assert' ? 'expression' : 'duration'])[0]!;
    context.uses(argument);
    if (name === 'assert') return { kind: 'assert', assertion: argument, span };
    if (argument.kind === 'literal') toMilliseconds(argument.value);
    return { kind: 'sleep', duration: argument, span };
  }

  private async call(call: Of<'call'>, context: Context): Promise<CallStep> {
    const { task, cases, isBroken } = this.drafts.get(call.name)!;
    const override = call.named.find(({ name }) => name === 'expect');
    const named = call.named.filter((argument) => argument !== override);
    for (const argument of [...call.args, ...named.map(({ value }) => value)]) context.uses(argument);
    if (cases)
      throw new UserError('arguments', `"${task.id}" has cases, so it is a test and cannot be called`, call.nameSpan);
    if (override && task.work.kind === 'pipeline') {
      throw new UserError(
        'arguments',
        `"${task.id}" is a pipeline, which has no response for "expect"`,
        override.nameSpan,
      );
    }
    const own = context.within(ownNames(task.extract.map(({ name }) => name)));
    const expect = override && (await readOverride(override.value, own));
    let args: CallStep['args'] = [];
    try {
      if (!isBroken) args = bindArguments({ ...call, named }, signatureOf(task));
    } catch (error) {
      context.fail(error);
    }
    return { kind: 'call', task, args, expect, span: call.span };
  }

  private async product({ left, right, span }: Of<'binary'>, outer: Bindings, context: Context): Promise<ProductStep> {
    if (left.kind !== 'list' || left.items.length === 0) {
      throw new UserError(
        'syntax',
        'a fan-out lists its operands in one pair of brackets: [xs, ys] * [step($1, $2)]',
        left.span,
      );
    }
    if (right.kind !== 'list' || right.items.length !== 1) {
      throw new UserError(
        'syntax',
        'a fan-out has one pipeline in brackets on its right; join steps with ">>" or "&"',
        right.span,
      );
    }
    const operands = left.items.map((item) =>
      item.kind === 'as' ? { items: item.value, name: item.name } : { items: item },
    );
    const inner = new Map([...outer].filter(([name]) => !name.startsWith('$')));
    const uses = operands.map(({ items, name }, index) => {
      context.uses(items);
      const use = { isUsed: operands.length === 1 };
      for (const key of [itemName(index + 1), name]) if (key) inner.set(key, use);
      return use;
    });
    const body = await this.compile(right.items[0]!, inner);
    const unused = uses.findIndex(({ isUsed }) => !isUsed);
    if (unused >= 0) {
      const advice = 'to go through these values one by one, make them one list: [[a, b]] * […]';
      context.report(
        'unused-operand',
        `operand ${unused + 1} is never used as ${itemName(unused + 1)}; ${advice}`,
        left.items[unused]!.span,
      );
    }
    return { kind: 'product', operands, body, span };
  }
}

function signatureOf({ params, arity }: Task): string[] {
  const declared = params.map(({ name, fallback }) => (fallback ? `${name}?` : name));
  return Array.from({ length: arity }, (_, index) => declared[index] ?? argumentName(index + 1));
}
