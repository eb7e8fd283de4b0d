import { createInterface } from 'node:readline';
import { EXIT_CODES } from '../job/exit-codes.js';
import type { JobOptions } from '../job/options.js';
import { problemFromError } from '../job/problems.js';
import { watchSignals } from '../job/signals.js';
import type { WatchEvent } from '../job/watch/events.js';
import { Watcher } from '../job/watch/watcher.js';
import { UserError } from '../language/errors.js';
import { pluralize } from '../language/preview.js';
import { escapeLogLine } from '../reporters/plain-text.js';
import { getPalette } from '../reporters/terminal/reporter.js';
import type { RunEvent } from '../results/model.js';
import { print, printProblems, supportsColour } from './output.js';
import { createTerminalReporter, formatReportPath, noteInterruption } from './terminal-job.js';

export { findWatchConflict } from '../job/watch/validate-options.js';

const MAX_LISTED_FILES = 5;

/** `run --watch`, with this process as its host. Returns the exit code. */
export async function watchInTerminal(options: JobOptions): Promise<number> {
  const display = new WatchDisplay();
  const { signal, forceAbort, exitCodeFor } = watchSignals();
  // The service is in a process group of its own, and would outlive a terminal that is closed.
  process.on('SIGHUP', () => process.emit('SIGTERM'));
  noteInterruption(signal, display.handleRunEvent);

  const watcher = new Watcher(options, {
    cwd: process.cwd(),
    env: process.env,
    signal,
    forceAbort,
    onEvent: display.handleRunEvent,
    onWatchEvent: display.handleWatchEvent,
  });
  // Whole lines and not keys, so that the terminal still turns Ctrl-C into a signal.
  const input = createInterface({ input: process.stdin, terminal: false });
  input.on('line', (line) => {
    const command = line.trim().toLowerCase();
    if (command === 'q') process.emit('SIGINT');
    else if (command === 'r') watcher.restartService();
    else watcher.rerunAll();
  });
  input.on('error', () => undefined);
  await watcher.watch();
  input.close();

  if (!(signal.reason instanceof UserError)) return exitCodeFor('interrupted');
  printProblems([problemFromError(signal.reason)]);
  return EXIT_CODES.failed;
}

class WatchDisplay {
  private readonly palette = getPalette(supportsColour(process.stdout));
  private reporter = createTerminalReporter();

  readonly handleRunEvent = (event: RunEvent): void => this.reporter.handleEvent(event);

  readonly handleWatchEvent = (event: WatchEvent): void => {
    const { bold, dim, yellow } = this.palette;
    switch (event.type) {
      case 'change': {
        const { files } = event;
        print('\n');
        printLine(files.length > 0 ? `Changed: ${formatFiles(files)}` : 'Running every file', bold);
        break;
      }
      case 'run-end': {
        const { outcome, partial } = event;
        this.reporter.finish(outcome.results, formatReportPath(outcome, process.cwd()));
        this.reporter = createTerminalReporter();
        if (!partial) break;
        printLine(
          `This covers ${partial.fileCount} of ${pluralize(partial.totalFileCount, 'file')}.`,
          yellow,
        );
        this.printStillFailing(partial.stillFailing);
        break;
      }
      case 'unaffected':
        printProblems(event.problems);
        print('No test is affected.\n');
        this.printStillFailing(event.stillFailing);
        break;
      case 'service-exit':
        print('\n');
        printProblems(event.problems);
        print('The next run starts the service again, and runs every file.\n');
        break;
      case 'waiting': {
        if (event.staleModules.length > 0) {
          const files = formatFiles(event.staleModules);
          printLine(
            `Plugins still use the old ${files}; start pipeproof again to load the new.`,
            yellow,
          );
        }
        const restart = event.canRestart ? ' r and Enter restarts the service,' : '';
        printLine(`Watching. Enter runs every file,${restart} Ctrl-C stops.`, dim);
        break;
      }
    }
  };

  private printStillFailing(files: readonly string[]): void {
    if (files.length > 0) printLine(`Still failing: ${formatFiles(files)}`, this.palette.red);
  }
}

function printLine(text: string, style: (text: string) => string): void {
  print(`${style(escapeLogLine(text))}\n`);
}

function formatFiles(files: readonly string[]): string {
  const listed = files.slice(0, MAX_LISTED_FILES).join(', ');
  const otherCount = files.length - MAX_LISTED_FILES;
  return otherCount > 0 ? `${listed} and ${otherCount} more` : listed;
}
