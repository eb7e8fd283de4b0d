import { existsSync } from 'node:fs';
import { failJob } from '../../job/finish-job.js';
import { boolean } from '../../job/option-parsers.js';
import { resolveReportDir } from '../../job/report-dir.js';
import { runJob } from '../../job/run-job.js';
import { messageOf, UserError } from '../../language/errors.js';
import type { Invocation } from '../command.js';
import { runInTerminal } from '../terminal-job.js';

export async function execute(invocation: Invocation): Promise<number> {
  const options = { ...invocation.options, paths: invocation.operands };
  if (!isWatching(invocation)) return runInTerminal((host) => runJob(options, host));
  const { findWatchConflict, watchInTerminal } = await import('../watch-in-terminal.js');
  const conflict = findWatchConflict(options);
  return conflict ? handleUsageError(conflict, invocation) : watchInTerminal(options);
}

function isWatching({ rawFlags }: Invocation): boolean {
  const values = rawFlags.get('watch');
  try {
    return values !== undefined && boolean(values);
  } catch (error) {
    throw new UserError('invalid-option', `--watch: ${messageOf(error)}`);
  }
}

/** Replaces the reports of an earlier run, so that they cannot be mistaken for this one's. */
export function handleUsageError(error: UserError, { rawFlags }: Invocation): Promise<number> {
  const options = { reportDir: rawFlags.get('report-dir')?.at(-1) || undefined };
  return runInTerminal((host) => {
    const hasEarlierReports = existsSync(resolveReportDir(options, host));
    return failJob(error, options, host, hasEarlierReports);
  });
}
