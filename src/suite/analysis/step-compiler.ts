import { toMilliseconds } from '../../language/convert.js';
import { UserError, withSpan } from '../../language/errors.js';
import { argumentName } from '../../language/evaluation/scope.js';
import { bindArguments } from '../../language/functions/definition.js';
import { didYouMean } from '../../language/suggest.js';
import { isName } from '../../language/syntax/lexer.js';
import type { Expression, NodeOf } from '../../language/syntax/tree.js';
import type { CompileContext } from '../compile-context.js';
import type { CallStep, Step, Task } from '../model.js';
import type { TaskDraft } from '../tasks/draft.js';
import { GLOBAL_NAMES } from '../tasks/keys.js';
import { compileExpectArgument } from './expect-argument.js';
import { compileFanOut, type FanOutBindings } from './fan-out.js';
import type { NameRead } from './name-read.js';

/** Each name that `as` defines, and the ids of the tasks whose results it stands for. */
export type StepAliases = Map<string, Set<string>>;

/** Turns the syntax tree of a pipeline into steps that point at their tasks. */
export class StepCompiler {
  /** What each step reads before it starts, except the names that a fan-out around it binds. */
  readonly reads = new Map<Step, NameRead[]>();
  readonly aliases: StepAliases = new Map();

  constructor(
    private readonly drafts: ReadonlyMap<string, TaskDraft>,
    private readonly context: CompileContext,
  ) {}

  async compile(node: Expression, bindings: FanOutBindings = new Map()): Promise<Step> {
    const context = this.context.withOwnReads();
    let step: Step = { kind: 'sequence', steps: [], span: node.span };
    try {
      step = await this.compileNode(node, bindings, context);
    } catch (error) {
      context.reportError(withSpan(error, node.span));
      // What the broken step would have used must not be reported as unused.
      for (const binding of bindings.values()) binding.isUsed = true;
    }
    const freeReads: NameRead[] = [];
    for (const read of context.reads) {
      const binding = bindings.get(read.name);
      if (binding) binding.isUsed = true;
      else freeReads.push(read);
    }
    this.reads.set(step, freeReads);
    return step;
  }

  private async compileNode(
    node: Expression,
    bindings: FanOutBindings,
    context: CompileContext,
  ): Promise<Step> {
    const { span } = node;
    if (node.kind === 'sequence' || node.kind === 'parallel') {
      const steps: Step[] = [];
      for (const child of node.steps) steps.push(await this.compile(child, bindings));
      return { kind: node.kind, steps, span };
    }
    if (node.kind === 'conditional') {
      context.trackReads(node.condition);
      const then = await this.compile(node.then, bindings);
      const otherwise = node.otherwise && (await this.compile(node.otherwise, bindings));
      return { kind: 'choice', condition: node.condition, then, otherwise, span };
    }
    if (node.kind === 'binary' && node.operator === '*') {
      return compileFanOut(node, bindings, context, (body, inner) => this.compile(body, inner));
    }
    if (node.kind === 'call') {
      const callee = this.drafts.get(node.name);
      return callee ? this.compileCall(node, callee, context) : this.compileBuiltIn(node, context);
    }
    if (node.kind === 'as') return this.compileAlias(node, bindings, context);
    throw new UserError('syntax', `expected a step${findStepHint(node)}`);
  }

  private async compileAlias(
    { value, name, nameSpan }: NodeOf<'as'>,
    bindings: FanOutBindings,
    context: CompileContext,
  ): Promise<CallStep> {
    const id = value.kind === 'call' ? value.name : '';
    const hidesOtherTask = this.drafts.has(name) && name !== id;
    if (GLOBAL_NAMES.includes(name) || bindings.has(name) || hidesOtherTask) {
      throw new UserError('duplicate-id', `the name "${name}" is taken`, nameSpan);
    }
    // Registered even if the call is wrong, so that reading it is not a second error.
    const ids = this.aliases.get(name) ?? new Set();
    ids.add(id);
    this.aliases.set(name, ids);

    const step =
      value.kind === 'call' ? await this.compileNode(value, bindings, context) : undefined;
    if (step?.kind !== 'call') {
      throw new UserError('syntax', '"as" names the result of one call to a task');
    }
    return { ...step, alias: name };
  }

  private compileBuiltIn(call: NodeOf<'call'>, context: CompileContext): Step {
    const { name, span } = call;
    if (name === 'assert') {
      const [named] = call.named;
      if (named) {
        const message = `expected an expression, found "${named.name} ="; to compare, write "=="`;
        throw new UserError('syntax', message, named.nameSpan);
      }
      const assertion = bindOnlyArgument(call, 'expression');
      context.trackReads(assertion);
      return { kind: 'assert', assertion, span };
    }
    if (name === 'sleep') {
      const duration = bindOnlyArgument(call, 'duration');
      context.trackReads(duration);
      // Throws now for a literal that is not a duration.
      if (duration.kind === 'literal') toMilliseconds(duration.value);
      return { kind: 'sleep', duration, span };
    }
    throw this.unknownTaskError(call);
  }

  private unknownTaskError({ name, nameSpan }: NodeOf<'call'>): UserError {
    const { shared } = this.context;
    const listCallable = (): string[] => [...this.drafts.keys(), 'assert', 'sleep'].filter(isName);
    const hint = shared.functions.has(name)
      ? `; ${name}() is a function, not a step`
      : shared.suggest(nameSpan, () => didYouMean(name, listCallable()));
    return new UserError('unknown-task', `unknown task "${name}"${hint}`, nameSpan);
  }

  private async compileCall(
    call: NodeOf<'call'>,
    { task, cases, isBroken }: TaskDraft,
    context: CompileContext,
  ): Promise<CallStep> {
    const expectArgument = call.named.find(({ name }) => name === 'expect');
    const named = call.named.filter((argument) => argument !== expectArgument);
    for (const argument of [...call.args, ...named.map(({ value }) => value)]) {
      this.rejectStepAsArgument(argument, call.name);
      context.trackReads(argument);
    }
    if (cases) {
      const message = `"${task.id}" has cases, so it is a test and cannot be called`;
      throw new UserError('arguments', message, call.nameSpan);
    }
    if (expectArgument && task.work.kind === 'pipeline') {
      const message = `"${task.id}" is a pipeline, which has no response for "expect"`;
      throw new UserError('arguments', message, expectArgument.nameSpan);
    }
    const expect =
      expectArgument && (await compileExpectArgument(expectArgument.value, task, context));
    let args: CallStep['args'] = [];
    try {
      if (!isBroken)
        args = bindArguments(expectArgument ? { ...call, named } : call, buildSignature(task));
    } catch (error) {
      context.reportError(error);
    }
    return { kind: 'call', task, args, expect, span: call.span };
  }

  private rejectStepAsArgument(argument: Expression, calleeName: string): void {
    if (argument.kind !== 'call') return;
    const { name, span } = argument;
    if (!this.drafts.has(name) || this.context.shared.functions.has(name)) return;
    const hint = `run it first, as in ${name}() >> ${calleeName}(${name}.body)`;
    throw new UserError('syntax', `a step has no value to pass on; ${hint}`, span);
  }
}

function bindOnlyArgument(call: NodeOf<'call'>, parameter: string): Expression {
  const [argument] = bindArguments(call, [parameter]);
  if (!argument) throw new Error(`the required argument "${parameter}" was not bound`);
  return argument;
}

function findStepHint(node: Expression): string {
  if (node.kind === 'name') return `; write ${node.name}()`;
  if (node.kind === 'binary' && node.left.kind === 'call' && node.right.kind === 'call') {
    return `; steps are joined by ">>" or "&", found "${node.operator}"`;
  }
  return ' such as login(), or assert(…) to check a value';
}

function buildSignature({ params, arity }: Task): string[] {
  const declared = params.map(({ name, fallback }) => (fallback ? `${name}?` : name));
  return Array.from({ length: arity }, (_, index) => declared[index] ?? argumentName(index + 1));
}
