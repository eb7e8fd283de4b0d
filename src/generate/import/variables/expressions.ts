import { childrenOf, literalText, type Expression } from '../../../language/syntax/tree.js';
import { isNumber } from '../../../language/value.js';
import { STEP_FIELDS } from '../../../suite/model.js';
import type { ImportedExpression } from '../model.js';
import { findCredentials } from '../secrets/credentials.js';
import type { SecretStore } from '../secrets/secret-store.js';
import { joinAsOperand, toLiteral, tryParseExpression, type Operand } from '../templates.js';

const TEXT_FUNCTION =
  /^(?:string|concat|lower|upper|trim|replace|join|to_json|base64|url_encode|sha256|hmac_sha256)$/;
const LOOKS_LIKE_TEMPLATE = /\{\{[^]*\}\}|\$\{[A-Za-z_]/;
const QUOTED_TEXT = /'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"/g;

/** What can be told of a value from its code. */
export function describeExpression(code: string): Omit<Operand, 'code'> {
  const expression = tryParseExpression(code);
  if (expression?.kind === 'literal') {
    const { value } = expression;
    if (typeof value === 'string') return { type: 'text', texts: [value] };
    return isNumber(value) ? { type: 'number', isPlain: true } : {};
  }
  if (expression?.kind === 'binary') return expression.operator === '~' ? { type: 'text' } : {};
  if (expression?.kind !== 'call') return {};
  const { name, args } = expression;
  if (name === 'uuid') return { type: 'text', isPlain: true };
  const isEpoch = name === 'now' && ['unix', 'ms'].includes(literalText(args[0]) ?? '');
  if (isEpoch || ['random_int', 'int', 'len'].includes(name))
    return { type: 'number', isPlain: true };
  return name === 'now' || TEXT_FUNCTION.test(name) ? { type: 'text' } : {};
}

export function joinNeighbours(expression: ImportedExpression): ImportedExpression {
  const pieces: ImportedExpression[number][] = [];
  for (const piece of expression) {
    const last = pieces.at(-1);
    if (typeof piece === 'string' && typeof last === 'string') pieces.splice(-1, 1, last + piece);
    else pieces.push(piece);
  }
  return pieces;
}

/** In the code's quoted texts, makes secrets of credentials, and splits what looks like a template. */
export function hideInExpression(code: string, secrets: SecretStore): string {
  if (!/['"]/.test(code)) return code;
  // As in `body.password == 'abc'`, or `{token: 'abc'}`.
  const named = findCredentials(code, 'code').filter(({ start, end }) => {
    const operator = /(==|:)\s*['"]$/.exec(code.slice(Math.max(0, start - 6), start))?.[1];
    // `errors.password == 'is too short'` has a message.
    return operator === ':' || (operator === '==' && !code.slice(start, end).includes(' '));
  });
  return code.replace(QUOTED_TEXT, (quoted, offset: number) => {
    const text = literalText(tryParseExpression(quoted));
    const isKey = /^\s*:/.test(code.slice(offset + quoted.length));
    if (text === undefined || isKey) return quoted;
    const name = named.find(({ start }) => start === offset + 1)?.name ?? '';
    const pieces = secrets.hideField(name, [text]);
    const isPlain = toLiteral(pieces) !== undefined && !LOOKS_LIKE_TEMPLATE.test(text);
    return isPlain ? quoted : joinAsOperand(pieces).code;
  });
}

export function readsResponse(expression: ImportedExpression): boolean {
  const code = expression.map((piece) => (typeof piece === 'string' ? piece : 'vars.x')).join('');
  const hasField = (node: Expression): boolean =>
    node.kind === 'name' ? STEP_FIELDS.includes(node.name) : childrenOf(node).some(hasField);
  const tree = tryParseExpression(code);
  return tree !== undefined && hasField(tree);
}
