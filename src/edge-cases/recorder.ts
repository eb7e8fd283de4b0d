import type { ExecutionContext } from '../engine/execution-context.js';
import { FixtureUnavailableError, type TestState } from '../engine/test-state.js';
import type { UserError } from '../language/errors.js';
import type { Operation } from '../openapi/operations.js';
import type { PreparedRequest, Response } from '../protocols/protocol.js';
import { getFileOf } from '../suite/included-files.js';
import type { SuiteFile, Task } from '../suite/model.js';
import { findCreatedItem, findOperation, toItemPath } from './item-urls.js';
import { isSuccess, type Target } from './model.js';
import { findRefusal } from './remote-guard.js';

/** The base URL, if this is a plain HTTP request to its origin. */
export function findBaseUrl({ request, http }: PreparedRequest): string | undefined {
  const { baseUrl } = request;
  if (!http || baseUrl === undefined) return undefined;
  return URL.parse(baseUrl)?.origin === http.call.url.origin ? baseUrl : undefined;
}

export interface SentRequest {
  method: string;
  path: string;
  isCleanup: boolean;
  /** The path of what it created. */
  createdPath?: string;
}

/** Watches the tests' requests, and keeps what the edge cases need of them. */
export class Recorder {
  readonly targets = new Map<Operation, Target>();
  /** The last answer from elsewhere to each task. It stands in when the task is run again. */
  readonly foreignResponses = new Map<Task, Response>();
  /** The lowest rate limit that any request was sent under. */
  perSecond?: number;
  /** The paths of what the tests' POSTs gave, and that they did not delete. */
  readonly existingPaths = new Set<string>();
  /** For each file, and each test, fixture, set-up and teardown in it: the requests of its last run. */
  readonly requests = new Map<SuiteFile, Map<string, SentRequest[]>>();
  refusal?: UserError;
  private readonly callCounts = new WeakMap<TestState, Map<Task, number>>();

  constructor(private readonly allowsRemote: boolean) {}

  async send(prepared: PreparedRequest, task: Task, context: ExecutionContext): Promise<Response> {
    const { test, isCleanup, skipsOpenApi } = context;
    const baseUrl = findBaseUrl(prepared);
    if (baseUrl === undefined || !prepared.http) {
      const response = await prepared.send();
      this.foreignResponses.set(task, response);
      return response;
    }
    const { call } = prepared.http;
    const document = getFileOf(task, test.file).openapi;
    // A base URL that comes from a step is not known before this.
    const refusal = document && !this.allowsRemote && findRefusal(call.url, prepared.http.context);
    if (refusal) {
      this.refusal ??= refusal;
      test.run.interruption.trigger();
      throw new FixtureUnavailableError(`the edge cases may not go to ${call.url.origin}`);
    }
    for (const { perSecond } of context.limiters) {
      if (perSecond) this.perSecond = Math.min(perSecond, this.perSecond ?? Infinity);
    }

    const sent: SentRequest = { method: call.method, path: toItemPath(call.url), isCleanup };
    const position = this.logRequest(test, sent);
    const occurrence = this.countCall(test, task);
    const response = await prepared.send();
    if (!document || skipsOpenApi || response.failure || !isSuccess(response.status))
      return response;
    const operation = findOperation({ document, baseUrl }, call.method, call.url);
    // A redirect to a login page ends in a 200 too.
    const wasAnswered = (response.redirects ?? []).every(({ method, url, status }) =>
      status === 303
        ? true
        : findOperation({ document, baseUrl }, method, new URL(url)) === operation,
    );
    if (!operation || !wasAnswered) return response;

    const { id, file } = test;
    const target: Target = {
      document,
      operation,
      baseUrl,
      call,
      task,
      test: { id, file },
      occurrence,
      isCleanup,
      position,
    };
    const item = call.method === 'POST' && findCreatedItem(target, { call, response });
    if (item) {
      sent.createdPath = toItemPath(item.url);
      this.existingPaths.add(sent.createdPath);
      if (response.status === 201) target.created = item;
    } else if (call.method === 'PUT' && response.status === 201) {
      sent.createdPath = sent.path;
    }
    if (call.method === 'DELETE') this.existingPaths.delete(toItemPath(call.url));
    const known = this.targets.get(operation);
    if (!known || compareTargets(target, known) < 0) this.targets.set(operation, target);
    return response;
  }

  /** Returns its position in its test. */
  private logRequest(test: TestState, request: SentRequest): number {
    const byTest = this.requests.get(test.file) ?? new Map<string, SentRequest[]>();
    const isFirst = !this.callCounts.has(test);
    const requests = isFirst ? [] : (byTest.get(test.id) ?? []);
    this.requests.set(test.file, byTest.set(test.id, requests));
    return requests.push(request) - 1;
  }

  private countCall(test: TestState, task: Task): number {
    const counts = this.callCounts.get(test) ?? new Map<Task, number>();
    const count = counts.get(task) ?? 0;
    this.callCounts.set(test, counts.set(task, count + 1));
    return count;
  }
}

/** By where they are written and not by which finished first, so that every run picks the same. */
function compareTargets(a: Target, b: Target): number {
  const nameA = getFileOf(a.task, a.test.file).source.name;
  const nameB = getFileOf(b.task, b.test.file).source.name;
  return (
    Number(a.isCleanup) - Number(b.isCleanup) ||
    Number(nameA > nameB) - Number(nameA < nameB) ||
    a.task.span.start - b.task.span.start ||
    findTestIndex(a) - findTestIndex(b) ||
    Number(a.test.id > b.test.id) - Number(a.test.id < b.test.id) ||
    a.occurrence - b.occurrence
  );
}

function findTestIndex({ test }: Target): number {
  return test.file.tests.findIndex(({ id }) => id === test.id);
}
