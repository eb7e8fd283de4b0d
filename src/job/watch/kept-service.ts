import { maskInPlace } from '../../results/masking/mask.js';
import type { Secrets } from '../../results/masking/secrets.js';
import type { Problem } from '../../results/model.js';
import type { CompiledSuite } from '../../suite/model.js';
import { createSecrets } from '../create-secrets.js';
import type { JobHost } from '../host.js';
import type { JobOptions } from '../options.js';
import { problemFromError } from '../problems.js';
import { Service } from '../service/service.js';

/** The service, kept up from one run to the next. The problems that it returns are masked. */
export class KeptService {
  /** Those of all the runs, since its output goes back to the first. */
  readonly secrets: Secrets;
  private current?: { service: Service; key: string; hasCommand: boolean };

  constructor(private readonly host: JobHost) {
    this.secrets = createSecrets(host);
  }

  get hasCommand(): boolean {
    return this.current?.hasCommand ?? false;
  }

  /** True if `prepare` would not use the service that the last run had. */
  needsStart(options: JobOptions, cwd: string): boolean {
    return this.current?.key !== toKey(options, cwd);
  }

  /** Starts it, or waits until it answers again. Returns the problems if it does not come up. */
  async prepare(suite: CompiledSuite, options: JobOptions, cwd: string): Promise<Problem[]> {
    if (this.needsStart(options, cwd)) await this.stop();
    const key = toKey(options, cwd);
    if (key === undefined) return [];
    try {
      if (this.current) {
        await this.current.service.waitAgain(suite);
      } else {
        const service = new Service(options, { ...this.host, cwd });
        this.current = { service, key, hasCommand: options.start !== undefined };
        await service.start(suite);
      }
      return [];
    } catch (error) {
      await this.stop();
      return maskInPlace([problemFromError(error)], this.secrets);
    }
  }

  /** Its warnings, and the error if it has died. `when` ends that error's sentence. */
  async check(when: string): Promise<Problem[]> {
    const service = this.current?.service;
    if (!service) return [];
    const problems = await service.listProblems(when);
    if (problems.some(({ severity }) => severity === 'error')) await this.stop();
    return maskInPlace(problems, this.secrets);
  }

  get hasDied(): boolean {
    return this.current?.service.hasFailed ?? false;
  }

  async stop(): Promise<void> {
    const service = this.current?.service;
    this.current = undefined;
    await service?.stop();
  }
}

/** Undefined when there is no service to start or to wait for. */
function toKey({ start, waitOn }: JobOptions, cwd: string): string | undefined {
  if (start === undefined && waitOn === undefined) return undefined;
  return JSON.stringify([start, waitOn, cwd]);
}
