import { findingFromError, type Exchange } from '../../checks/check.js';
import { runChecks } from '../../checks/expectation.js';
import { explainSuspiciousResponse } from '../../checks/suspicious-response/response.js';
import { createScope, type ExecutionContext } from '../../engine/execution-context.js';
import { StepValue } from '../../engine/step-value.js';
import type { TaskAttemptResult } from '../../engine/steps/attempt.js';
import { extractValues } from '../../engine/steps/extract.js';
import { copyLetValues } from '../../engine/steps/locals.js';
import { createProtocolContext, listValues } from '../../engine/steps/request.js';
import type { ExpectOverride } from '../../engine/steps/request.js';
import { Interruption } from '../../protocols/deadline.js';
import type { Response } from '../../protocols/protocol.js';
import type { RequestWork, Task } from '../../suite/model.js';
import type { RecordedCall } from '../recording/model.js';
import type { FrameReplayer } from './frame-replayer.js';
import { isUnknown } from './outcome.js';
import { isSameRequest } from './same-request.js';
import { reuseIfSame } from './same-values.js';
import { isSchemaCheck } from './schema-checks.js';

/** Should a protocol try to send while it renders, this stops it. */
const STOPPED = new Interruption();
STOPPED.trigger();

/** What `runRequest` does, with the recorded response in place of the server. */
export async function replayRequest(
  task: Task,
  work: RequestWork,
  tracer: FrameReplayer,
  context: ExecutionContext,
  override?: ExpectOverride,
): Promise<TaskAttemptResult> {
  const { frame, trial, differences } = tracer;
  const { call, value } = frame ?? {};
  if (frame && !call) return { passed: false, value };
  const changed = call && trial.responses.get(call);
  const response = changed ?? call?.exchange.response;
  if (changed && differences.hasSentOther) return { passed: true, value };
  try {
    // Nothing differs before the only changed call, so its request need not be rendered.
    const isFirstChange = changed !== undefined && trial.responses.size === 1;
    const isSame = isFirstChange || (await rendersSameRequest(work, call, context));
    const verdict =
      isSame && response ? await call?.replay?.(response, createScope(context)) : 'sends-other';
    if (verdict === 'rejected') return { passed: tracer.note('caught'), value };
    if (verdict === 'sends-other') {
      trial.note('used');
      differences.hasSentOther = true;
    }
  } catch (error) {
    const finding = findingFromError(error, work.span);
    // A plugin that is given the change while a request is rendered puts its result in the request.
    if (isUnknown(finding)) trial.note('used');
    if (!tracer.judge([finding], 'broken')) return { passed: false, value };
    differences.hasSentOther = true;
  }
  if (!call || !response) return { passed: true };
  // What the server would say from here on is not known, so there is nothing to check.
  if (differences.hasSentOther) return { passed: true, value };
  return checkAgain(call, response, tracer, context, override);
}

async function rendersSameRequest(
  { prepare }: RequestWork,
  call: RecordedCall | undefined,
  context: ExecutionContext,
): Promise<boolean> {
  const protocolContext = createProtocolContext(context, () => undefined);
  const offline = { ...protocolContext, interruption: STOPPED, isReplay: true };
  const { request } = await prepare(createScope(context), offline);
  return call !== undefined && isSameRequest(request, call.rendered);
}

async function checkAgain(
  call: RecordedCall,
  response: Response,
  tracer: FrameReplayer,
  context: ExecutionContext,
  override?: ExpectOverride,
): Promise<TaskAttemptResult> {
  const { task, frame } = call;
  const { run } = context.test;
  const exchange = toReplayedExchange(call, response);
  const value = copyLetValues(task, context, new StepValue(task.id, exchange));
  const scope = createScope(context, value);
  const extractFailures = await extractValues(value, task, scope, run);

  const allChecks = override?.checks ?? call.checks;
  const checks = allChecks.filter((check) => !isSchemaCheck(check));
  const checkScope = override ? createScope(override.caller, value) : scope;
  const findings = await runChecks(checks, exchange, checkScope, scope);
  const passed = tracer.judge(findings, 'caught') && tracer.judge(extractFailures, 'broken');

  if (!tracer.trial.responses.has(call)) return { passed, value: reuseIfSame(value, frame.value) };
  if (passed && run.settings.strict && task.work.kind === 'request') {
    const getExtracted = (): ReturnType<typeof listValues> => listValues(task, value.extracted);
    const message = explainSuspiciousResponse(exchange, allChecks, getExtracted);
    if (message) context.warn({ code: 'suspicious-response', message, span: task.work.span });
  }
  return { passed, value };
}

export function toReplayedExchange(
  { exchange, entry }: RecordedCall,
  response: Response,
): Exchange {
  const { secrets } = entry.context.test.run.settings;
  const createSecretFinder = () => (text: string) => secrets.find(text);
  return { ...exchange, response, createSecretFinder, isReplay: true };
}
