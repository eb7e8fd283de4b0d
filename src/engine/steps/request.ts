import { findingFromError, type Exchange } from '../../checks/check.js';
import { runChecks, type Expectation } from '../../checks/expectation.js';
import { explainSuspiciousResponse } from '../../checks/suspicious-response/response.js';
import { UserError } from '../../language/errors.js';
import { LIMITS } from '../../language/limits.js';
import type { Value } from '../../language/value.js';
import type { ProtocolContext } from '../../protocols/context.js';
import { interruptedError } from '../../protocols/deadline.js';
import { watchForDuplicateKeys } from '../../protocols/duplicate-keys.js';
import { maskText } from '../../results/masking/mask.js';
import { getFileOf } from '../../suite/included-files.js';
import type { RequestWork, Task } from '../../suite/model.js';
import { createScope, getInterruption, type ExecutionContext } from '../execution-context.js';
import { hasPassed, type StepReport } from '../recording/raw-step.js';
import { Limiter } from '../scheduling/limiter.js';
import { createSecretFinder, saveSnapshots } from '../snapshots.js';
import { StepValue } from '../step-value.js';
import { extractValues } from './extract.js';
import { copyLetValues } from './locals.js';

/** The checks of an `expect=` argument. They see the caller's names, not those of the task. */
export interface ExpectOverride {
  checks: Expectation;
  caller: ExecutionContext;
}

/**
 * Renders, sends and checks one request of any protocol, and fills in `report`. Returns the step's
 * value if there was a response, or a `let`.
 */
export async function runRequest(
  task: Task,
  { prepare, expect, span, written }: RequestWork,
  report: StepReport,
  context: ExecutionContext,
  override?: ExpectOverride,
): Promise<StepValue | undefined> {
  const { run, file } = context.test;
  const protocolContext = createProtocolContext(context, (message) => {
    report.findings.push({ kind: 'request', passed: true, message, span });
  });
  const { interruption } = protocolContext;
  let value: StepValue | undefined;
  try {
    const prepared = await prepare(createScope(context), protocolContext);
    for (const guard of context.originGuards) guard.check(task, prepared.request.url);
    report.prepared = prepared;
    report.written = written;
    context.tracer?.notePrepared?.(prepared);

    await Limiter.acquireAll(context.limiters, interruption);
    report.start = run.now();
    try {
      if (interruption.isTriggered) throw interruptedError();
      const { hooks } = run.settings;
      report.response = await (hooks ? hooks.send(prepared, task, context) : prepared.send());
    } finally {
      report.start += report.response?.queuedMs ?? 0;
      report.duration = run.now() - report.start;
      Limiter.releaseAll(context.limiters);
    }
    await run.eventLoop.yieldToEventLoop();

    const { response, duration } = report;
    if (response.failure) throw response.failure;
    watchForDuplicateKeys(response.body, span, context.warn);
    const exchange: Exchange = {
      request: prepared.request,
      response,
      duration,
      createSecretFinder: () => createSecretFinder(report, run),
    };
    value = new StepValue(task.id, exchange);
    copyLetValues(task, context, value);
    const scope = createScope(context, value);
    const extractFailures = await extractValues(value, task, scope, run);

    const checkScope = override ? createScope(override.caller, value) : scope;
    const checks = override?.checks ?? expect;
    if (override?.checks.some(({ isInherited }) => isInherited)) run.checkedTasks.add(task);
    const checkFindings = await runChecks(checks, exchange, checkScope, scope);
    report.findings = report.findings.concat(checkFindings, extractFailures);
    report.hasDefaultStatus = checks.some(({ kind, node }) => kind === 'status' && !node);

    const { openapi } = getFileOf(task, file);
    const validator = openapi && !context.skipsOpenApi && run.openApiValidators.get(openapi);
    if (validator) {
      const openApiFindings = await validator.check(exchange, span, context.warn);
      for (const finding of openApiFindings) report.findings.push({ kind: 'openapi', ...finding });
    }

    const passed = hasPassed(report);
    const repeatedWrite = run.repeatedWrites.review(context.test.id, exchange, passed);
    if (passed) {
      saveSnapshots(report, run);
      context.tracer?.notePassed?.(exchange, checks, context);
      const { extracted } = value;
      const message =
        repeatedWrite ??
        explainSuspiciousResponse(exchange, checks, () => listValues(task, extracted));
      if (message !== undefined) context.warn({ code: 'suspicious-response', message, span });
    }
  } catch (error) {
    report.findings.push({ kind: 'request', ...findingFromError(error, span) });
  }
  if (value || task.letValues.length === 0) return value;
  // Clean-up may need the name of something that was created although no answer came.
  return copyLetValues(task, context, new StepValue(task.id));
}

export function listValues({ extract }: Task, extracted: StepValue['extracted']): Value[] {
  const values = extract.map(({ name }) => extracted.get(name));
  return values.filter(
    (value): value is Value => value !== undefined && !(value instanceof UserError),
  );
}

export function createProtocolContext(
  context: ExecutionContext,
  onNote: (message: string) => void,
): ProtocolContext {
  const { resources, suite, settings, protocolSecrets, stepLog } = context.test.run;
  return {
    interruption: getInterruption(context),
    sessions: context.sessions,
    pipelineSession: context.pipelineSession,
    resources,
    env: suite.environment.variables,
    maxResponseBytes: settings.maxResponseSize ?? LIMITS.responseBytes,
    secrets: protocolSecrets,
    note(message) {
      onNote(message);
      // The steps that are still pending may hold secrets that this message repeats.
      stepLog.flush();
      settings.onEvent({ type: 'notice', message: maskText(message, settings.secrets) });
    },
  };
}
