import { UserError } from '../../../../language/errors.js';
import type { SourcePlace, Untranslated } from '../../model.js';

/** Something valid in its source that a pipeline file cannot say. The message is the reason. */
export class UnsupportedError extends Error {}

export function untranslated(
  place: SourcePlace,
  reason: string,
  code: string,
  writes: readonly string[] = [],
): Untranslated {
  return { kind: 'untranslated', place, reason, code, writes };
}

/** Also for a `UserError`: a path or a pattern that the source's tool may accept and we do not. */
export function reasonOf(error: unknown): string {
  if (error instanceof UnsupportedError || error instanceof UserError) return error.message;
  throw error;
}
