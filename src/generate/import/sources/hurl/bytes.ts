import { createHash } from 'node:crypto';
import type { ImportedExpression } from '../../model.js';
import { code, quote } from '../shared/expressions.js';
import { UnsupportedError } from '../shared/untranslated.js';
import type { Test } from './predicates.js';
import type { Operand } from './syntax.js';
import { operandToCode, type Term } from './term.js';

const BASE64_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
/** Longer bytes are compared by their digest. */
const MAX_INLINE_BYTES = 48;

/** The language has no literal for bytes, so they are compared in an encoding. */
export function testBytes(term: Term, name: string, operand: Operand): Test {
  if (name === '==' || name === '!=') {
    const [actual, expected] = encodeBoth(term, operand);
    const opposite = name === '==' ? '!=' : '==';
    return {
      term,
      holds: code`${actual} ${name} ${expected}`,
      fails: code`${actual} ${opposite} ${expected}`,
    };
  }
  if (name !== 'startsWith' || term.type !== 'bytes' || operand.kind !== 'bytes') {
    throw new UnsupportedError(`${name} has no counterpart for bytes`);
  }
  const holds = code`base64(${term.code}) matches ${quote(toPrefixPattern(operand.bytes))}`;
  return { term, holds, fails: code`not (${holds})` };
}

function encodeBoth(term: Term, operand: Operand): [ImportedExpression, ImportedExpression] {
  if (operand.kind === 'placeholder') return [term.code, operandToCode(operand)];
  if (operand.kind !== 'bytes' || (term.type !== 'bytes' && term.type !== 'digest')) {
    throw new UnsupportedError('it compares bytes with another type');
  }
  const { bytes } = operand;
  if (term.type === 'digest') return [term.code, [quote(bytes.toString('hex'))]];
  if (bytes.length <= MAX_INLINE_BYTES) {
    return [code`base64(${term.code})`, [quote(bytes.toString('base64'))]];
  }
  return [code`sha256(${term.code})`, [quote(createHash('sha256').update(bytes).digest('hex'))]];
}

/** The last digit also holds bits of the next byte, so it may be any of several. */
function toPrefixPattern(prefix: Buffer): string {
  const digits = prefix.toString('base64').replaceAll('=', '');
  const choiceCount = [1, 16, 4][prefix.length % 3] ?? 1;
  const escape = (text: string): string => text.replaceAll('+', '\\+');
  if (choiceCount === 1) return `^${escape(digits)}`;
  const first = BASE64_DIGITS.indexOf(digits.slice(-1));
  return `^${escape(digits.slice(0, -1))}[${BASE64_DIGITS.slice(first, first + choiceCount)}]`;
}
