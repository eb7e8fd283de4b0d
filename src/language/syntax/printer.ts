import { isWord } from './lexer.js';
import { INFIX_POWER, POWER } from './precedence.js';
import type { Expression } from './tree.js';

/** Writes a tree on one line, with only the parentheses that parsing it again needs. */
export function print(node: Expression): string {
  const power = powerOf(node);
  switch (node.kind) {
    case 'literal':
      if (typeof node.value !== 'string') return printConstant(node.value);
      return node.bare ? node.value : quote(node.value);
    case 'name':
      return node.name;
    case 'item':
      return `$${node.position}`;
    case 'list':
      return `[${node.items.map(print).join(', ')}]`;
    case 'map':
      return `{${node.entries.map(({ name, value }) => `${isWord(name) ? name : quote(name)}: ${print(value)}`).join(', ')}}`;
    case 'member':
      return `${tight(node.object, power)}.${node.name}`;
    case 'index':
      return `${tight(node.object, power)}[${print(node.index)}]`;
    case 'call': {
      const named = node.named.map(({ name, value }) => `${name}=${print(value)}`);
      return `${node.name}(${[...node.args.map(print), ...named].join(', ')})`;
    }
    case 'unary':
      return (node.operator === 'not' ? 'not ' : '-') + tight(node.operand, power);
    case 'binary': {
      const left = tight(node.left, power === POWER.comparison ? power + 1 : power);
      return `${left} ${node.operator} ${tight(node.right, power + 1)}`;
    }
    case 'defined':
      return `${tight(node.operand, power + 1)} is ${node.negated ? 'not ' : ''}defined`;
    case 'conditional': {
      const otherwise = node.otherwise ? ` else ${tight(node.otherwise, power)}` : '';
      return `${tight(node.then, power + 1)} if ${tight(node.condition, power + 1)}${otherwise}`;
    }
    case 'as':
      return `${tight(node.value, power)} as ${node.name}`;
    case 'sequence':
    case 'parallel':
      return node.steps.map((step) => tight(step, power + 1)).join(node.kind === 'sequence' ? ' >> ' : ' & ');
  }
}

const tight = (node: Expression, least: number): string => (powerOf(node) < least ? `(${print(node)})` : print(node));

function powerOf(node: Expression): number {
  switch (node.kind) {
    case 'binary':
      return INFIX_POWER.get(node.operator)!;
    case 'unary':
      return node.operator === 'not' ? POWER.not : POWER.negation;
    case 'defined':
      return POWER.comparison;
    case 'conditional':
    case 'as':
    case 'sequence':
    case 'parallel':
      return POWER[node.kind];
    default:
      return POWER.postfix;
  }
}

// Written out in full, a large float would come back as an exact integer.
const printConstant = (value: number | bigint | boolean | null): string =>
  typeof value === 'number' && value > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);

const quote = (text: string): string =>
  `'${text.replace(/[\\']/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r').replaceAll('\t', '\\t')}'`;
