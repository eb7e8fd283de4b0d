// What tells the calls of one task apart.
import { formatOperation } from '../openapi/operations.js';
import type { NonEmptyArray } from '../results/grouping.js';
import { toEndpoint } from '../results/shapes/endpoints.js';
import { getStatus } from '../results/status.js';
import { getFileOf } from '../suite/included-files.js';
import type { Survey } from './changes/survey.js';
import type { RecordedCall } from './recording/model.js';
import { isSchemaCheck } from './replay/schema-checks.js';

/** The same for the calls that one line makes in one test, if their responses have the same fields. */
export function toLoopKey({ frame, exchange, entry }: RecordedCall, { fields }: Survey): string {
  let key = `${entry.endOrder} ${getStatus(exchange.response)}`;
  for (let outer = frame.parent; outer; outer = outer.parent) key += ` ${outer.key.span.start}`;
  for (const [{ path }, { kinds }] of fields) key += ` ${path} ${kinds.join()}`;
  return key;
}

/** The same for calls that the same schemas validate. */
export function toSchemaKey(call: RecordedCall): string {
  const places = call.checks.filter(isSchemaCheck).map(({ span }) => span.start);
  const { name } = getFileOf(call.task, call.entry.context.test.file).source;
  return `${getStatus(call.exchange.response)} ${name} ${places.join()} ${findOperation(call)}`;
}

function findOperation({ openapi, exchange: { request } }: RecordedCall): string | undefined {
  if (request.style === undefined) return undefined;
  const operation = openapi?.router.route(request.method, request.url, request.baseUrl)?.operation;
  return operation && formatOperation(operation);
}

/** Undefined for a task that calls several. */
export function findEndpoint(calls: NonEmptyArray<RecordedCall>): string | undefined {
  const describe = (call: RecordedCall): string | undefined => {
    const { work } = call.task;
    const written = work.kind === 'request' ? work.written : undefined;
    return findOperation(call) ?? (written && toEndpoint(call.rendered.method, written.path));
  };
  const endpoint = describe(calls[0]);
  return calls.slice(1).every((call) => describe(call) === endpoint) ? endpoint : undefined;
}
