import { loadCrypto } from '../language/crypto.js';
import type { Namespace } from '../language/evaluation/scope.js';
import type { Awaitable, ValueMap } from '../language/value.js';
import type { StepResult } from '../results/model.js';
import type { SuiteFile, Task } from '../suite/model.js';
import { GuardLog } from './recording/guard-log.js';
import type { RunState } from './run-state.js';
import type { Limiter } from './scheduling/limiter.js';

/** Thrown through whatever is being evaluated, when a fixture that it reads did not pass. */
export class FixtureUnavailableError extends Error {}

/** Finds a value from set-up, an earlier test, or a fixture, which may have to run first. */
export type ExternalLookup = (name: string, isCleanup: boolean) => Awaitable<Namespace> | undefined;

/** One run of a test, a fixture, or set-up or clean-up. */
export class TestState {
  readonly steps: StepResult[] = [];
  /** Kept here so that a called pipeline's limits apply across all its calls. */
  readonly limiters = new Map<Task, Limiter>();
  readonly guards = new GuardLog();
  skipReason?: string;
  /** Why the last skipped step was skipped. It becomes the test's reason if nothing else ran. */
  lastStepSkipReason?: string;
  hasFailedStep = false;
  private uuid?: string;

  constructor(
    readonly run: RunState,
    readonly file: SuiteFile,
    readonly id: string,
    readonly row: ValueMap | undefined,
    readonly findExternal: ExternalLookup,
  ) {}

  /** A replay takes that of the run. */
  getUuid = (): string => {
    this.uuid ??= loadCrypto().randomUUID();
    return this.uuid;
  };

  readonly addSecret = (secret: string): void => this.run.settings.secrets.add(secret);
}
