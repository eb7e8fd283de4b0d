import { messageOf, UserError, type ErrorCode } from '../language/errors.js';
import { locate, type Span } from '../language/source.js';
import type { Problem } from '../results/model.js';

interface Placed {
  severity?: Problem['severity'];
  code: ErrorCode;
  message: string;
  span?: Span;
  detail?: string;
}

export function problemOf({ severity = 'error', code, message, span, detail }: Placed): Problem {
  return { severity, code, message, location: span && locate(span), detail };
}

export const unexpected = (error: unknown): UserError =>
  new UserError('internal', `an unexpected error, which is a fault of Pipeproof or a plugin: ${messageOf(error)}`);

export const problemFrom = (error: unknown): Problem =>
  problemOf(error instanceof UserError ? error : unexpected(error));
