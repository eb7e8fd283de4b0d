import type { ErrorCode, UserError } from '../language/errors.js';
import type { Span } from '../language/source.js';

export interface Diagnostic {
  severity: 'error' | 'warning';
  code: ErrorCode;
  message: string;
  span?: Span;
  detail?: string;
}

export const diagnosticOf = (
  { code, message, span, detail }: UserError,
  severity: Diagnostic['severity'] = 'error',
): Diagnostic => ({ severity, code, message, span, detail });

/** The name of the source that stands for the command line. */
export const OPTIONS = '(options)';

/** Without repeats, and in the order of each file. */
export function tidied(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const unique = new Map(
    diagnostics.map((item) => [`${item.span?.source.name}:${item.span?.start}:${item.message}`, item]),
  );
  const sources = [...new Set(diagnostics.map(({ span }) => span?.source))];
  const rank = new Map(sources.map((source, index) => [source, index]));
  return [...unique.values()]
    .sort(
      (a, b) => rank.get(a.span?.source)! - rank.get(b.span?.source)! || (a.span?.start ?? 0) - (b.span?.start ?? 0),
    )
    .map((item) => (item.span?.source.name === OPTIONS ? { ...item, span: undefined } : item));
}
