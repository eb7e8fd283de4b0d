import { UserError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Snippet } from '../source.js';
import { adviceOnToken } from './advice.js';
import { Cursor } from './cursor.js';
import { INFIX_POWER, POWER } from './precedence.js';
import { childrenOf, type BinaryOperator, type Expression, type Named, type Scalar } from './tree.js';

const CONSTANTS = new Map<string, Scalar>(Object.entries({ true: true, false: false, null: null }));

/** Parses a pipeline or an expression that fills the snippet. The grammar is in docs/language.md. */
export function parse(snippet: Snippet): Expression {
  const parser = new Parser(snippet);
  const tree = parser.expression();
  if (parser.token.kind !== 'end') parser.fail('an operator or the end');
  return tree;
}

/** A Pratt parser: `operand` reads what starts an expression, `extend` what may follow one. */
export class Parser extends Cursor {
  private nesting = 0;
  private readonly heights = new Map<Expression, number>();

  /** Reads an expression whose operators all bind tighter than `floor`. */
  expression(floor = 0): Expression {
    if (++this.nesting > LIMITS.expressionDepth) this.tooDeep();
    const { start } = this.token;
    let left = this.measured(this.operand());
    for (let power = this.power(); power > floor; power = this.power()) {
      left = this.measured(this.extend(left, start, power));
      if (power === POWER.comparison && this.power() === power) this.refuse('comparisons do not chain; use "and"');
    }
    this.nesting--;
    return left;
  }

  private power(): number {
    return INFIX_POWER.get(this.operator ?? '') ?? 0;
  }

  private operand(): Expression {
    const { kind, text, start } = this.token;
    if (kind === 'item') return { kind, position: Number(this.advance().value), span: this.spanFrom(start) };
    if (kind === 'bare') return { kind: 'literal', value: this.advance().text, bare: true, span: this.spanFrom(start) };
    if (kind === 'literal' || (kind === 'word' && CONSTANTS.has(text))) {
      const value = this.advance().value ?? CONSTANTS.get(text) ?? null;
      return { kind: 'literal', value, span: this.spanFrom(start) };
    }
    if (this.accept('-') || this.accept('not')) {
      const operator = text === '-' ? '-' : 'not';
      const operand = this.expression(operator === '-' ? POWER.negation : POWER.not);
      return { kind: 'unary', operator, operand, span: this.spanFrom(start) };
    }
    if (this.accept('(')) {
      const inner = this.expression();
      this.expect(')');
      return inner;
    }
    if (this.accept('[')) {
      return { kind: 'list', items: this.separated(']', () => this.expression()), span: this.spanFrom(start) };
    }
    if (this.accept('{')) {
      if (this.operator === '{') this.fail('a key', adviceOnToken('{{'));
      return { kind: 'map', entries: unique(this.separated('}', () => this.entry())), span: this.spanFrom(start) };
    }
    const { name, nameSpan } = this.expectName('a value or a call');
    if (!this.accept('(')) return { kind: 'name', name, span: nameSpan };
    return { kind: 'call', name, nameSpan, ...this.argumentsAfter([]), span: this.spanFrom(start) };
  }

  private extend(left: Expression, start: number, power: number): Expression {
    let operator = this.advance().text;
    switch (operator) {
      case '>>':
      case '&': {
        const steps = [left];
        do steps.push(this.expression(power));
        while (this.accept(operator));
        return { kind: operator === '&' ? 'parallel' : 'sequence', steps, span: this.spanFrom(start) };
      }
      case 'as':
        return { kind: 'as', value: left, ...this.expectName('a name'), span: this.spanFrom(start) };
      case 'if': {
        const condition = this.expression(power);
        const otherwise = this.accept('else') ? this.expression(power - 1) : undefined;
        return { kind: 'conditional', condition, then: left, otherwise, span: this.spanFrom(start) };
      }
      case 'is': {
        const negated = this.accept('not');
        this.expect('defined');
        return { kind: 'defined', operand: left, negated, span: this.spanFrom(start) };
      }
      case '|': {
        const callee = this.expectName('the name of a function');
        const given = this.accept('(') ? this.argumentsAfter([left]) : { args: [left], named: [] };
        return { kind: 'call', ...callee, ...given, span: this.spanFrom(start) };
      }
      case '.': {
        const field = this.expectName(
          this.token.kind === 'literal' ? 'a name (an item is written [0])' : 'a name',
          true,
        );
        if (this.operator === '(') this.refuse(`there are no methods; write "| ${field.name}(…)"`);
        return { kind: 'member', object: left, ...field, span: this.spanFrom(start) };
      }
      case '[': {
        const index = this.expression();
        this.expect(']');
        return { kind: 'index', object: left, index, span: this.spanFrom(start) };
      }
      case 'not':
        this.expect('in');
        operator = 'not in';
    }
    const right = this.expression(power);
    return { kind: 'binary', operator: operator as BinaryOperator, left, right, span: this.spanFrom(start) };
  }

  private argumentsAfter(args: Expression[]): { args: Expression[]; named: Named[] } {
    const named: Named[] = [];
    this.separated(')', () => {
      const value = this.expression();
      if (value.kind === 'name' && this.accept('=')) {
        named.push({ name: value.name, nameSpan: value.span, value: this.expression() });
      } else if (named.length === 0) args.push(value);
      else throw new UserError('syntax', 'an argument without a name must come before those with one', value.span);
    });
    return { args, named: unique(named) };
  }

  private entry(): Named {
    const { kind, start } = this.token;
    const key =
      kind === 'literal' || kind === 'bare'
        ? { name: String(this.advance().value), nameSpan: this.spanFrom(start) }
        : this.expectName('a key', true);
    this.expect(':');
    return { ...key, value: this.expression() };
  }

  private separated<T>(closer: string, read: () => T): T[] {
    const items: T[] = [];
    while (!this.accept(closer)) {
      items.push(read());
      if (this.operator !== closer) this.expect(',', `"," or "${closer}"`);
    }
    return items;
  }

  // `a + b + c + …` grows deep without any recursion here, and every later walk over the tree recurses.
  private measured(node: Expression): Expression {
    const height = childrenOf(node).reduce((most, child) => Math.max(most, this.heights.get(child) ?? 1), 0) + 1;
    if (height > LIMITS.expressionDepth) this.tooDeep();
    if (height > 1) this.heights.set(node, height);
    return node;
  }

  private tooDeep(): never {
    this.refuse(`an expression may be nested at most ${LIMITS.expressionDepth} levels deep`, 'limit');
  }
}

function unique(entries: Named[]): Named[] {
  const seen = new Set<string>();
  for (const { name, nameSpan } of entries) {
    if (seen.has(name)) throw new UserError('syntax', `"${name}" is given twice`, nameSpan);
    seen.add(name);
  }
  return entries;
}
