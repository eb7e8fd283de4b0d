import { isAbsolute, relative } from 'node:path';
import type { JobHost, JobOutcome } from '../job/host.js';
import { watchSignals } from '../job/signals.js';
import { UserError } from '../language/errors.js';
import { TerminalReporter } from '../reporters/terminal/reporter.js';
import { supportsColour, supportsEscapeCodes } from './output.js';

/** Runs a job with this process as its host, and shows its progress. Returns the exit code. */
export async function runInTerminal(job: (host: JobHost) => Promise<JobOutcome>): Promise<number> {
  const { env } = process;
  const cwd = process.cwd();
  const terminal = createTerminalReporter();
  const { signal, forceAbort, exitCodeFor } = watchSignals();
  noteInterruption(signal, (event) => terminal.handleEvent(event));

  const outcome = await job({
    cwd,
    env,
    signal,
    forceAbort,
    onEvent: (event) => terminal.handleEvent(event),
  });
  terminal.finish(outcome.results, formatReportPath(outcome, cwd));
  return exitCodeFor(outcome.results.conclusion);
}

export function createTerminalReporter(
  stream: NodeJS.WriteStream = process.stdout,
): TerminalReporter {
  return new TerminalReporter({
    write: (text) => stream.write(text),
    colour: supportsColour(stream),
    live: supportsEscapeCodes(stream) && !process.env.CI,
    columns: stream.columns,
  });
}

export function noteInterruption(signal: AbortSignal, onEvent: JobHost['onEvent']): void {
  signal.addEventListener('abort', () => {
    const hasCrashed = signal.reason instanceof UserError;
    const message = hasCrashed
      ? 'an error stops the run; cleaning up'
      : 'interrupted; cleaning up. Interrupt again to skip that';
    onEvent({ type: 'notice', message });
  });
}

export function formatReportPath(
  { reports, reportDir }: JobOutcome,
  cwd: string,
): string | undefined {
  if (Object.keys(reports).length === 0) return undefined;
  const path = reports.html ?? reportDir;
  const relativePath = relative(cwd, path);
  const isBelowCwd =
    relativePath !== '' && !relativePath.startsWith('..') && !isAbsolute(relativePath);
  return isBelowCwd ? relativePath : path;
}
