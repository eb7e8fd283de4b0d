import { pluralize, truncate } from '../../language/preview.js';
import type { Results, RunEvent, TestResult } from '../../results/model.js';
import { getTestFile } from '../../results/test-ids.js';
import { isCounted, isFlaky } from '../../results/verdict.js';
import { countRuns, formatDuration } from '../failures.js';
import { escapeLogLine, NO_COLOUR, type Palette } from '../plain-text.js';
import { BatchedWriter } from './batched-writer.js';
import { FileGroups } from './file-groups.js';
import { formatStepLog } from './verbose-step.js';
import { formatSummary } from './summary.js';

export interface Terminal {
  write(text: string): void;
  colour: boolean;
  /** Whether a line of progress may be redrawn in place. */
  live: boolean;
  columns?: number;
}

const ANSI_COLOURS: Palette = {
  red: createAnsiStyle(31, 39),
  green: createAnsiStyle(32, 39),
  yellow: createAnsiStyle(33, 39),
  dim: createAnsiStyle(2, 22),
  bold: createAnsiStyle(1, 22),
};

const SPINNER_FRAMES = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const CLEAR_LINE = '\r\x1b[2K';
const REDRAW_INTERVAL_MS = 100;
/** Where the line of progress cannot be redrawn, it is printed after this long a silence. */
const SILENCE_MS = 10_000;
const MAX_RUNNING_NAMES = 3;
const MAX_PROGRESS_LENGTH = 200;
const DEFAULT_COLUMNS = 80;

export function getPalette(colour: boolean): Palette {
  return colour ? ANSI_COLOURS : NO_COLOUR;
}

/**
 * A line for each test, file by file. The details of failures come last, when every secret of the
 * run is known.
 */
export class TerminalReporter {
  private readonly palette: Palette;
  private readonly writer: BatchedWriter;
  private readonly runningNamesById = new Map<string, string>();
  private readonly progress = { planned: 0, done: 0, failed: 0 };
  private spinnerFrame = 0;
  private redrawTimer?: NodeJS.Timeout;
  private silenceTimer?: NodeJS.Timeout;
  private fileGroups: FileGroups;

  constructor(private readonly terminal: Terminal) {
    this.palette = getPalette(terminal.colour);
    this.writer = new BatchedWriter((text) => terminal.write(text));
    this.fileGroups = new FileGroups(1, this.palette);
  }

  handleEvent(event: RunEvent): void {
    switch (event.type) {
      case 'plan':
        this.handlePlan(event.tests, event.files);
        break;
      case 'test-start':
        this.runningNamesById.set(event.id, event.name);
        break;
      case 'step':
        this.print(formatStepLog(event.test, event.step, this.palette));
        break;
      case 'test':
        this.handleTestEnd(event.test);
        break;
      case 'files-end':
        this.printIfAny(this.fileGroups.end(event.files));
        break;
      case 'notice':
        this.print([this.palette.yellow(escapeLogLine(`note: ${event.message}`))]);
        break;
    }
  }

  /** `reportDir` is where reports were written, if any were. */
  finish(results: Results, reportDir?: string): void {
    if (this.redrawTimer) this.writer.write(CLEAR_LINE);
    clearInterval(this.redrawTimer);
    this.redrawTimer = undefined;
    clearInterval(this.silenceTimer);
    this.silenceTimer = undefined;
    this.printIfAny(this.fileGroups.releaseAll());
    const lines = formatSummary(results, this.palette, this.terminal.columns || undefined);
    if (reportDir !== undefined)
      lines.push(this.palette.dim(escapeLogLine(`Reports: ${reportDir}`)));
    this.print(this.progress.done > 0 ? ['', ...lines] : lines);
    this.writer.flush();
  }

  private handlePlan(testCount: number, fileCount: number): void {
    this.progress.planned = testCount;
    this.fileGroups = new FileGroups(fileCount, this.palette);
    if (this.terminal.live) {
      this.redrawTimer = setInterval(() => this.print([]), REDRAW_INTERVAL_MS).unref();
    } else {
      this.silenceTimer = setInterval(this.printProgress, SILENCE_MS).unref();
    }
  }

  private handleTestEnd(test: TestResult): void {
    this.runningNamesById.delete(test.id);
    if (test.role === 'test') this.progress.done++;
    if (test.status === 'failed') this.progress.failed++;
    if (!isCounted(test) && !isFlaky(test)) return;
    this.printIfAny(this.fileGroups.add(test, this.formatTestLine(test)));
  }

  private formatTestLine(test: TestResult): string {
    const { red, green, yellow, dim } = this.palette;
    const roleSuffix = test.role === 'fixture' ? ' (fixture)' : '';
    const title = escapeLogLine(test.name + roleSuffix);
    if (test.status === 'skipped') {
      const reason = escapeLogLine(`skipped: ${test.skipReason}`);
      return `${yellow('-')} ${title} ${dim(reason)}`;
    }

    const stats = dim(`(${formatTestStats(test)})`);
    if (isFlaky(test)) {
      const flakyNote = `flaky: passed on run ${countRuns(test)}`;
      return `${yellow('~')} ${title} ${yellow(flakyNote)} ${stats}`;
    }
    const symbol = test.status === 'passed' ? green('✓') : red('✗');
    return `${symbol} ${title} ${stats}`;
  }

  private printIfAny(lines: readonly string[]): void {
    if (lines.length > 0) this.print(lines);
  }

  private readonly printProgress = (): void => {
    const line = truncate(`… ${this.formatProgress()}`, MAX_PROGRESS_LENGTH);
    this.print([this.palette.dim(escapeLogLine(line))]);
  };

  private print(lines: readonly string[]): void {
    this.silenceTimer?.refresh();
    const text = lines.map((line) => `${line}\n`).join('');
    this.writer.write(this.redrawTimer ? CLEAR_LINE + text + this.nextProgressLine() : text);
  }

  private formatProgress(): string {
    const { planned, done, failed } = this.progress;
    const failedNote = failed > 0 ? `, ${failed} failed` : '';
    const names = [...this.runningNamesById.values()].slice(0, MAX_RUNNING_NAMES);
    return `${done}/${planned}${failedNote}  ${names.join(', ')}`.trimEnd();
  }

  private nextProgressLine(): string {
    const spinner = SPINNER_FRAMES[this.spinnerFrame % SPINNER_FRAMES.length];
    this.spinnerFrame++;
    const line = `${spinner} ${this.formatProgress()}`;
    // A line that wraps could not be cleared.
    const maxLength = (this.terminal.columns || DEFAULT_COLUMNS) - 10;
    return this.palette.dim(truncate(escapeLogLine(line), maxLength));
  }
}

/** The whole report at once, without colour. */
export function render(results: Results): string {
  const parts: string[] = [];
  const report = new TerminalReporter({
    write: (text) => parts.push(text),
    colour: false,
    live: false,
  });
  const files = new Set(results.tests.map(({ id }) => getTestFile(id)));
  report.handleEvent({ type: 'plan', tests: results.totals.total, files: files.size });
  for (const test of results.tests) report.handleEvent({ type: 'test', test });
  report.finish(results);
  return parts.join('');
}

/** `3 requests, 40 ms` */
function formatTestStats({ steps, duration }: TestResult): string {
  const requestCount = steps.filter((step) => step.request !== undefined).length;
  const time = formatDuration(duration);
  return requestCount > 1 ? `${pluralize(requestCount, 'request')}, ${time}` : time;
}

function createAnsiStyle(openCode: number, closeCode: number): (text: string) => string {
  return (text) => `\x1b[${openCode}m${text}\x1b[${closeCode}m`;
}
