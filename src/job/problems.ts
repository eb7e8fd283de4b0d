import { messageOf, UserError, type ErrorCode } from '../language/errors.js';
import { locate, type Span } from '../language/source.js';
import { locateWithContext } from '../results/masking/source-context.js';
import type { Problem } from '../results/model.js';

/** What a UserError and a diagnostic of the loader have in common. */
interface ProblemSource {
  severity?: Problem['severity'];
  code: ErrorCode;
  message: string;
  span?: Span;
  detail?: string;
}

export function toProblem(source: ProblemSource): Problem {
  const { severity = 'error', code, message, span, detail } = source;
  const location = span && (severity === 'error' ? locateWithContext(span) : locate(span));
  return { severity, code, message, location, detail };
}

export function problemFromError(error: unknown): Problem {
  return toProblem(error instanceof UserError ? error : wrapUnexpectedError(error));
}

export function wrapUnexpectedError(error: unknown): UserError {
  const origin = findPluginFrame(error);
  const cause = origin === undefined ? messageOf(error) : `${messageOf(error)} (at ${origin})`;
  const message = `an unexpected error, which is a fault of Pipeproof or a plugin: ${cause}`;
  return new UserError('internal', message);
}

/** The first `file:line` in the stack that is in an ES module. Plugins are, and the bundle is not. */
function findPluginFrame(error: unknown): string | undefined {
  const stack = (error as Error | undefined)?.stack ?? '';
  return /file:\/\/\S*\/([^\s/]+:\d+):\d+/.exec(stack)?.[1];
}
