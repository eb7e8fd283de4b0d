import type { CheckResult, StepResult } from '../../results/model.js';
import { getStatus, hasErrorStatus } from '../../results/status.js';
import { getOperationTarget } from './field-claims.js';
import { toLineKey } from './keys.js';
import type { Diagnosis, Symptom } from './model.js';

/** What no path of a service can be the reason for. */
const UNREACHABLE =
  /^(?:connection refused|the name of |there is no route to |the certificate of |no OAuth 2 token from )|does not speak |wants a client certificate/;

/** Statuses that say the service as a whole is not answering. */
const OUTAGE_STATUSES: readonly unknown[] = [429, 502, 503, 504, 'UNAVAILABLE'];

const UNDOCUMENTED_STATUS = ': expected a documented status ';
const IDS_AND_NUMBERS = /[\w-]*\d[\w-]*/g;
const MAX_BODY_LENGTH = 2000;

/** A request that got no answer. */
export function diagnoseConnection(symptom: Symptom): Diagnosis | undefined {
  const { step, check } = symptom;
  if (check.kind !== 'request' || step.response) return undefined;
  const [headline = ''] = check.message.split('\n', 1);
  if (UNREACHABLE.test(headline)) return { keys: [`service ${headline}`], summary: headline };
  if (!step.request) return undefined;
  const { key, endpoint } = getOperationTarget(step.request);
  return {
    keys: [`no answer ${key} ${headline}`, toLineKey(symptom)],
    summary: headline,
    endpoint,
  };
}

export function isStatusCheck({ kind, message }: CheckResult): boolean {
  return kind === 'status' || (kind === 'openapi' && message.includes(UNDOCUMENTED_STATUS));
}

/** `symptom` is the first failed check of its step's status. */
export function diagnoseStatus(symptom: Symptom): Diagnosis | undefined {
  const { step, check } = symptom;
  const { request, response } = step;
  const status = getStatus(response);
  if (!request || status === undefined) return undefined;
  const { key, origin, endpoint } = getOperationTarget(request);
  const summary = `status ${status}`;
  const ignoresValues = true;
  if (!hasErrorStatus(response)) {
    // Two bad requests that are let through lack two different guards.
    const keys = [`${toLineKey(symptom)} ${status} ${check.expected}`];
    if (!expectsError(check)) keys.push(`status ${key} ${check.message}`);
    return { keys, summary, endpoint, ignoresValues };
  }

  const answer = `${status} ${getBodySignature(step)}`;
  if (OUTAGE_STATUSES.includes(status)) {
    return { keys: [`status ${origin} ${answer}`], summary, endpoint, ignoresValues };
  }
  // A crash is one whatever was expected, but 400 for 404 and 400 for 422 are two mistakes.
  const wanted = expectsError(check) && !isCrash(symptom) ? check.message : '';
  const keys = [`status ${key} ${answer} ${wanted}`, `${toLineKey(symptom)} ${answer} ${wanted}`];
  return { keys, summary, endpoint, ignoresValues };
}

/** An error in place of a success, or the reverse, has another body and other headers altogether. */
export function explainsResponse(symptom: Symptom): boolean {
  const { step, check } = symptom;
  if (check.kind !== 'status') return false;
  return isCrash(symptom) || hasErrorStatus(step.response) !== expectsError(check);
}

function isCrash({ step, check }: Symptom): boolean {
  return (step.response?.status ?? 0) >= 500 && !check.message.startsWith('expected status 5');
}

function expectsError({ message }: CheckResult): boolean {
  return /^expected status (?:[45]|(?!OK\b)[A-Z])/.test(message);
}

/** The same for two errors that differ only in ids, times and the path that they repeat. */
function getBodySignature({ request, response }: StepResult): string {
  const reason = response?.trailers?.find(([name]) => name === 'grpc-message')?.[1] ?? '';
  const text = reason + (response?.body?.text.slice(0, MAX_BODY_LENGTH) ?? '');
  const path = URL.parse(request?.url ?? '')?.pathname ?? '';
  return (path.length > 1 ? text.replaceAll(path, '') : text).replace(IDS_AND_NUMBERS, '');
}

/** For any other check: only the same failure of the same line is the same cause. */
export function diagnoseLine(symptom: Symptom): Diagnosis {
  const { step, check } = symptom;
  const keys = [`${toLineKey(symptom)} ${getStatus(step.response)}`];
  // One header of `defaults`, or one value that many templates read.
  const { kind, location, message } = check;
  if (kind === 'headers') keys.push(JSON.stringify([location?.file, location?.line, message]));
  if (kind === 'request' && !step.request && /^the environment variable /.test(message)) {
    keys.push(message);
  }
  return { keys };
}
