import { channel } from 'node:diagnostics_channel';
import type { Source } from '../../language/source.js';

/** About a hundred tasks. */
const MIN_LARGE_SUITE_LENGTH = 16_000;

/** The launchers of the CLI and the Action tune V8 for such a suite. Nothing listens in a library. */
export function announceIfLarge(sources: readonly Source[]): void {
  const length = sources.reduce((sum, { text }) => sum + text.length, 0);
  if (length >= MIN_LARGE_SUITE_LENGTH) channel('pipeproof:large-suite').publish({});
}
