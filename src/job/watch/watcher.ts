import { setTimeout as sleep } from 'node:timers/promises';
import { displayPath } from '../../suite/files/paths.js';
import type { JobOptions } from '../options.js';
import type { WatchHost } from './events.js';
import { KeptService } from './kept-service.js';
import { Rerunner } from './rerunner.js';
import { SuiteInputs } from './suite-inputs.js';

const MIN_POLL_INTERVAL_MS = 100;
const MAX_POLL_INTERVAL_MS = 2000;
/** A large project is polled less often, so that waiting takes about 2% of a core. */
const WAIT_PER_SCAN_TIME = 50;
/** An editor or a checkout writes in several steps, so a run waits until they pause this long. */
const SETTLE_MS = 50;
const MAX_SETTLE_ROUNDS = 20;

/** Runs a suite, and then the files that each change affects, until the host's signal aborts. */
export class Watcher {
  private readonly inputs: SuiteInputs;
  private readonly service: KeptService;
  private readonly rerunner: Rerunner;
  private request?: 'rerun' | 'restart';

  constructor(
    options: JobOptions,
    private readonly host: WatchHost,
  ) {
    this.inputs = new SuiteInputs(options, host);
    this.service = new KeptService(host);
    this.rerunner = new Rerunner(options, host, this.inputs, this.service);
  }

  /** Runs every file, once the current run has ended. */
  rerunAll(): void {
    this.request ??= 'rerun';
  }

  /** The same, with a newly started service. */
  restartService(): void {
    this.request = 'restart';
  }

  /** Resolves once the service has been stopped. */
  async watch(): Promise<void> {
    const { signal, onWatchEvent } = this.host;
    try {
      let changed: string[] = [];
      while (!signal.aborted) {
        onWatchEvent(await this.rerunner.run(changed));
        if (signal.aborted) break;
        this.announceWaiting();
        changed = await this.waitForWork();
        if (signal.aborted) break;
        onWatchEvent({ type: 'change', files: this.toNames(changed) });
        await this.takeRequest();
      }
    } finally {
      await this.service.stop();
    }
  }

  private async takeRequest(): Promise<void> {
    const { request } = this;
    this.request = undefined;
    if (request) this.rerunner.forgetResults();
    if (request === 'restart') await this.service.stop();
  }

  /** What was saved during the last run shows at once. */
  private async waitForWork(): Promise<string[]> {
    const { signal } = this.host;
    while (!signal.aborted) {
      const start = performance.now();
      const changed = await this.inputs.takeChanges();
      const scanTime = performance.now() - start;
      if (changed.length > 0 || this.request) {
        const allChanged = await this.settle(changed);
        await this.reportServiceExit();
        return allChanged;
      }
      if (await this.reportServiceExit()) this.announceWaiting();
      const interval = Math.max(MIN_POLL_INTERVAL_MS, scanTime * WAIT_PER_SCAN_TIME);
      await sleep(Math.min(interval, MAX_POLL_INTERVAL_MS), undefined, { signal }).catch(
        () => undefined,
      );
    }
    return [];
  }

  private async settle(first: readonly string[]): Promise<string[]> {
    const changed = new Set(first);
    let latest = first;
    for (let round = 0; latest.length > 0 && round < MAX_SETTLE_ROUNDS; round++) {
      await sleep(SETTLE_MS);
      latest = await this.inputs.takeChanges();
      for (const path of latest) changed.add(path);
    }
    return [...changed];
  }

  private async reportServiceExit(): Promise<boolean> {
    if (!this.service.hasDied) return false;
    const problems = await this.service.check('after the tests');
    const errors = problems.filter(({ severity }) => severity === 'error');
    this.host.onWatchEvent({ type: 'service-exit', problems: errors });
    return true;
  }

  private announceWaiting(): void {
    const staleModules = this.toNames(this.inputs.staleModules);
    this.host.onWatchEvent({ type: 'waiting', canRestart: this.service.hasCommand, staleModules });
  }

  private toNames(paths: Iterable<string>): string[] {
    const { cwd, root = cwd } = this.host;
    return [...paths].map((path) => displayPath(path, root)).sort();
  }
}
