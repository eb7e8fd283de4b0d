import type { OpenApiValidator } from '../checks/openapi/validator.js';
import type { Namespace } from '../language/evaluation/scope.js';
import type { Span } from '../language/source.js';
import type { OpenApiDocument } from '../openapi/document.js';
import { Interruption } from '../protocols/deadline.js';
import { Resources, type ProtocolContext } from '../protocols/context.js';
import type { Secrets } from '../results/masking/secrets.js';
import type { RunEvent } from '../results/model.js';
import { listOpenApiDocuments } from '../suite/included-files.js';
import type { EntryPoint, CompiledSuite, Task } from '../suite/model.js';
import { RepeatedWrites } from './recording/repeated-writes.js';
import { StepLog } from './recording/step-log.js';
import { WarningLog } from './recording/warning-log.js';
import type { RunHooks } from './run-hooks.js';
import { EventLoopQueue } from './scheduling/event-loop-queue.js';
import type { RunTracer } from './step-tracer.js';

export interface RunSettings {
  secrets: Secrets;
  onEvent(event: RunEvent): void;
  /** Stops the tests; clean-up still runs. */
  signal?: AbortSignal;
  /** Stops clean-up too. */
  forceAbort?: AbortSignal;
  jobs?: number;
  bail?: boolean;
  strict?: boolean;
  retries?: number;
  maxResponseSize?: number;
  minCoverage?: number;
  verbose?: boolean;
  hooks?: RunHooks;
  tracer?: RunTracer;
}

/** What all the files of one run share. */
export class RunState {
  readonly startedAt = new Date();
  readonly eventLoop = new EventLoopQueue();
  readonly stepLog: StepLog;
  readonly warnings = new WarningLog();
  readonly repeatedWrites = new RepeatedWrites();
  /** The tasks that have run with their own checks. */
  readonly checkedTasks = new Set<Task>();
  readonly protocolSecrets: ProtocolContext['secrets'];
  readonly interruption = new Interruption();
  readonly forceAbort = new Interruption();
  readonly openApiValidators = new Map<OpenApiDocument, OpenApiValidator>();
  readonly writtenSnapshots: { name: string; text: string; span: Span }[] = [];
  /** Of the fixtures that have ended. */
  readonly fixtureValues = new WeakMap<EntryPoint, Namespace>();
  hasFailure = false;
  private readonly clockOrigin = performance.now();

  constructor(
    readonly suite: CompiledSuite,
    readonly settings: RunSettings,
    readonly resources = new Resources(),
  ) {
    const { secrets } = settings;
    this.stepLog = new StepLog(secrets);
    this.protocolSecrets = {
      add: (secret) => secrets.add(secret),
      addFromFields: (fields) => secrets.addFromFields(fields),
      addFromHeaders: (headers) => secrets.addFromHeaders(headers),
      appearIn: (text) => {
        // The steps that are still pending may hold secrets that are not known yet.
        this.stepLog.flush();
        return secrets.appearIn(text);
      },
    };
  }

  /** The code that validates against OpenAPI is loaded only for a suite that has a document. */
  async createOpenApiValidators(): Promise<void> {
    for (const openapi of listOpenApiDocuments(this.suite.files)) {
      if (this.openApiValidators.has(openapi)) continue;
      const { OpenApiValidator } = await import('../checks/openapi/validator.js');
      this.openApiValidators.set(openapi, new OpenApiValidator(openapi));
    }
  }

  /** Milliseconds since the start. */
  now(): number {
    return performance.now() - this.clockOrigin;
  }

  /** Why no more tests may start. */
  get stopReason(): string | undefined {
    if (this.interruption.isTriggered) return 'the run was interrupted';
    if (this.settings.bail && this.hasFailure) return 'an earlier test failed, and --bail is set';
    return undefined;
  }
}
