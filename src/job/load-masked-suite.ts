import { REPORTER_NAMES } from '../reporters/index.js';
import { maskInPlace } from '../results/masking/mask.js';
import type { Secrets } from '../results/masking/secrets.js';
import type { Problem } from '../results/model.js';
import { loadSuite, type LoadRequest, type LoadResult } from '../suite/load-suite.js';
import { toProblem } from './problems.js';

export interface MaskedLoadResult extends Pick<LoadResult, 'suite' | 'configuration'> {
  problems: Problem[];
}

/** Loads a suite, adds the secrets that it names to `secrets`, and returns its problems masked. */
export async function loadMaskedSuite(
  request: Omit<LoadRequest, 'reporterNames'>,
  secrets: Secrets,
): Promise<MaskedLoadResult> {
  const loaded = await loadSuite({ ...request, reporterNames: REPORTER_NAMES });
  for (const secret of loaded.secrets) secrets.add(secret);
  for (const vars of loaded.vars) secrets.addFromFields(vars);
  secrets.nonFixLines = loaded.nonFixLines;
  return {
    suite: loaded.suite,
    configuration: loaded.configuration,
    problems: maskInPlace(loaded.diagnostics.map(toProblem), secrets),
  };
}
