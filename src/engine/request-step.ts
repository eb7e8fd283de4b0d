import { failedBy, type Exchange } from '../checks/check.js';
import { verifyAll, type Expectation, type NamedFinding } from '../checks/expectation.js';
import { LIMITS } from '../language/limits.js';
import { interrupted } from '../protocols/deadline.js';
import type { Payload } from '../protocols/payload.js';
import type { Headers } from '../protocols/protocol.js';
import type { Session } from '../protocols/session.js';
import { maskText } from '../results/masking/mask.js';
import type { Secrets } from '../results/masking/secrets.js';
import type { RequestWork, Task } from '../suite/model.js';
import { extractInto } from './extract.js';
import { interruptionOf, scopeOf, type Lane } from './lane.js';
import { Limiter } from './limiter.js';
import type { StepReport } from './record.js';
import { StepValue } from './step-value.js';

/** The checks of an `expect=` argument, which see the names of the lane that wrote them. */
export interface Override {
  checks: Expectation;
  caller: Lane;
}

export type Attempt = Omit<StepReport, 'task' | 'label'> & { value?: StepValue };

/** Renders, sends and checks one request of any protocol. */
export async function attemptRequest(task: Task, work: RequestWork, lane: Lane, override?: Override): Promise<Attempt> {
  const { run, file } = lane.test;
  const { secrets } = run.settings;
  const attempt: Attempt = { start: run.now(), duration: 0, findings: [] };
  const session = sessionFor(lane, (message) =>
    attempt.findings.push({ kind: 'request', passed: true, message, span: work.span }),
  );
  try {
    const prepared = (attempt.prepared = await work.prepare(scopeOf(lane), session));
    const { request } = prepared;
    secrets.addFromText(request.url);
    learnSecrets(request, secrets);
    const response = await Limiter.within(lane.limiters, session.interruption, async () => {
      if (session.interruption.happened) throw interrupted();
      attempt.start = run.now();
      try {
        return (attempt.response = await prepared.send());
      } finally {
        attempt.duration = run.now() - attempt.start;
      }
    });
    learnSecrets(response, secrets);
    for (const { text } of response.messages ?? []) secrets.addFromText(text);
    if (response.failure) throw response.failure;
    const exchange: Exchange = { request, response, duration: attempt.duration };
    const value = (attempt.value = new StepValue(task.id, exchange));
    const scope = scopeOf(lane, value);
    const findings: NamedFinding[] = await extractInto(value, task, scope, secrets);
    const checked = await (override
      ? verifyAll(override.checks, exchange, scopeOf(override.caller, value))
      : verifyAll(work.expect, exchange, scope));
    attempt.findings = attempt.findings.concat(checked, findings);
    const contract = file.description && run.contracts.get(file.description);
    for (const finding of (await contract?.check(exchange, work.span)) ?? [])
      attempt.findings.push({ kind: 'openapi', ...finding });
  } catch (error) {
    attempt.findings.push({ kind: 'request', ...failedBy(error, work.span) });
  }
  return attempt;
}

function learnSecrets({ headers, body }: { headers: Headers; body?: Payload }, secrets: Secrets): void {
  secrets.addFromHeaders(headers);
  if (body) secrets.addFromText(body.text);
}

function sessionFor(lane: Lane, keepNote: (message: string) => void): Session {
  const { resources, suite, settings } = lane.test.run;
  const { secrets, maxResponseSize = LIMITS.responseBytes } = settings;
  return {
    interruption: interruptionOf(lane),
    cookies: lane.cookies,
    resources,
    env: suite.environment.variables,
    maxResponseBytes: maxResponseSize,
    secrets,
    note(message) {
      keepNote(message);
      settings.onEvent({ type: 'notice', message: maskText(message, secrets) });
    },
  };
}
