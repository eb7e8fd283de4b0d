import { UserError } from '../../language/errors.js';
import { OPTIONS, type JobOptions } from '../options.js';

const JUDGES_WHOLE_SUITE = 'it judges the whole suite, and a rerun has only some of the files';

const REFUSED_OPTIONS: readonly [keyof JobOptions, string][] = [
  ['shard', 'an edit may move a test to another shard'],
  ['minCoverage', JUDGES_WHOLE_SUITE],
  ['failOnBreaking', JUDGES_WHOLE_SUITE],
  ['baseline', JUDGES_WHOLE_SUITE],
  ['edgeCases', JUDGES_WHOLE_SUITE],
  ['blindSpots', JUDGES_WHOLE_SUITE],
  ['minChecked', JUDGES_WHOLE_SUITE],
];

export function findWatchConflict(options: JobOptions): UserError | undefined {
  for (const [key, reason] of REFUSED_OPTIONS) {
    if (options[key] === undefined || options[key] === false) continue;
    const message = `--${OPTIONS[key].flag} cannot be used with --watch: ${reason}`;
    return new UserError('invalid-option', message);
  }
  return undefined;
}
