import { spawn, type ChildProcess } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { UserError } from '../../language/errors.js';
import { formatDuration } from '../../reporters/failures.js';
import { distinct } from '../../results/grouping.js';
import type { Problem } from '../../results/model.js';
import type { CompiledSuite } from '../../suite/model.js';
import type { JobHost } from '../host.js';
import { OPTIONS, type JobOptions } from '../options.js';
import { problemFromError } from '../problems.js';
import { findRoute } from './find-route.js';
import { SERVICE_ID_VARIABLE } from './list-processes.js';
import { probe, type ProbeRoute } from './probe.js';
import { stopProcessTree } from './process-tree.js';
import { ShellScript } from './shell.js';

const DEFAULT_WAIT_TIMEOUT_MS = 60_000;
const PRE_START_PROBE_TIMEOUT_MS = 500;
const PROBE_TIMEOUT_MS = 5000;
const PROBE_INTERVAL_MS = 50;
const OUTPUT_DRAIN_MS = 50;
const OUTPUT_TAIL_LENGTH = 64 * 1024;
const MAX_SHOWN_LINES = 50;

let serviceCount = 0;

/** Unique even for two services that one process starts in the same millisecond. */
function createServiceId(): string {
  serviceCount++;
  return `${process.pid}-${Date.now()}-${serviceCount}`;
}

/** The service under test: the option `start` runs it, and `wait-on` waits for it. */
export class Service {
  private readonly id = createServiceId();
  private readonly warnings: Problem[] = [];
  private child?: ChildProcess;
  private script?: ShellScript;
  private output = '';
  /** How its command failed. Exiting with 0, as `docker compose up -d` does, is not a failure. */
  private exitFailure?: string;
  private isReady = false;

  constructor(
    private readonly options: JobOptions,
    private readonly host: JobHost,
  ) {}

  async start(suite: CompiledSuite): Promise<void> {
    if (this.host.signal.aborted) return;
    const { start: command, waitOn } = this.options;
    // It may come from the configuration, and then has not been validated as an option.
    const url = waitOn === undefined ? undefined : OPTIONS.waitOn.parse([waitOn]);
    const route = await findRoute(suite);
    if (command !== undefined) {
      if (url) await this.warnIfAlreadyUp(url, route);
      this.spawnCommand(command);
    }
    if (url) await this.waitUntilUp(url, route);
    this.isReady = true;
  }

  /** For a service that is kept up between runs, and may be reloading its code. */
  async waitAgain(suite: CompiledSuite): Promise<void> {
    const { waitOn } = this.options;
    if (waitOn !== undefined)
      await this.waitUntilUp(OPTIONS.waitOn.parse([waitOn]), await findRoute(suite));
  }

  get hasFailed(): boolean {
    return this.exitFailure !== undefined;
  }

  /** A service that crashed fails the run, even if the tests passed. */
  async listProblems(when = 'during the tests'): Promise<Problem[]> {
    const { exitFailure } = this;
    const problems = [...this.warnings, ...this.warnOfFailedCommands()];
    if (this.isReady && exitFailure) {
      const error = await this.createError(`the service ${exitFailure} ${when}`);
      problems.push(problemFromError(error));
    }
    return problems;
  }

  async stop(): Promise<Problem[]> {
    const { child } = this;
    const problems = await this.listProblems();
    if (child?.pid !== undefined) await stopProcessTree(child.pid, this.id, this.host.forceAbort);
    child?.stdout?.destroy();
    child?.stderr?.destroy();
    this.script?.removeLog();
    return problems;
  }

  private warnOfFailedCommands(): Problem[] {
    const failures = this.script?.listFailedCommands() ?? [];
    // The command that ended the script is reported as an error.
    if (failures.at(-1)?.exitCode === this.child?.exitCode) failures.pop();
    // The command is not quoted, because a workflow may have put a secret into it.
    return distinct(failures, ({ line }) => line).map(({ line, exitCode }) => ({
      severity: 'warning',
      code: 'service-failed',
      message:
        `line ${line} of "start" failed with code ${exitCode}, and the script went on; ` +
        'add "|| true" to a command that may fail, or begin with "set -e" to stop there',
    }));
  }

  private async warnIfAlreadyUp(url: string, route: ProbeRoute): Promise<void> {
    const failure = await probe(new URL(url), route, PRE_START_PROBE_TIMEOUT_MS);
    if (failure !== undefined) return;
    const message =
      `${url} answered before the service was started, ` +
      'so the tests may reach some other process; leave out "start" to test a running one';
    this.warnings.push({ severity: 'warning', code: 'service-failed', message });
  }

  private async waitUntilUp(url: string, route: ProbeRoute): Promise<void> {
    const { waitTimeout = DEFAULT_WAIT_TIMEOUT_MS } = this.options;
    const deadline = performance.now() + waitTimeout;
    let previousFailure: string | undefined;
    while (!this.host.signal.aborted) {
      const timeLeft = deadline - performance.now();
      const failure = await probe(new URL(url), route, Math.min(timeLeft, PROBE_TIMEOUT_MS));
      if (this.exitFailure) {
        throw await this.createError(`the service ${this.exitFailure} before ${url} answered`);
      }
      if (failure === undefined) return;
      if (performance.now() >= deadline) {
        // The last probe is cut short by the deadline, so it says less than the one before.
        const reason = previousFailure ?? failure;
        const waited = formatDuration(waitTimeout);
        throw await this.createError(`${url} did not answer within ${waited}: ${reason}`);
      }
      previousFailure = failure;
      await sleep(PROBE_INTERVAL_MS);
    }
  }

  private spawnCommand(command: string): void {
    const script = new ShellScript(command, this.host.env.PATH);
    this.script = script;
    const child = spawn(script.file, script.args, {
      cwd: this.host.cwd,
      env: { ...this.host.env, [SERVICE_ID_VARIABLE]: this.id },
      shell: script.usesSystemShell,
      detached: process.platform !== 'win32',
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.child = child;
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => this.appendOutput(text));
    }
    child.on('error', ({ message }) => {
      this.exitFailure = `could not be started (${message})`;
    });
    child.on('exit', (code, signal) => {
      if (code === 0) return;
      this.exitFailure = signal ? `was ended by ${signal}` : `exited with code ${code}`;
    });
  }

  private appendOutput(text: string): void {
    this.output += text;
    if (this.output.length <= 2 * OUTPUT_TAIL_LENGTH) return;
    // Only whole lines are dropped, because a secret that lost its start would not be masked.
    this.output = this.output.slice(-OUTPUT_TAIL_LENGTH).replace(/^.*\n?/, '');
  }

  /** An error that shows the end of the service's output. */
  private async createError(message: string): Promise<UserError> {
    // The last of the output may still be in the pipe.
    await sleep(OUTPUT_DRAIN_MS);
    if (!this.child) return new UserError('service-failed', message);
    const lines = stripVTControlCharacters(this.output).trimEnd().split(/\r?\n/);
    const tail = lines.slice(-MAX_SHOWN_LINES).join('\n');
    if (tail === '') return new UserError('service-failed', `${message}; it printed nothing`);
    return new UserError('service-failed', `${message}; its output ends with`, undefined, tail);
  }
}
