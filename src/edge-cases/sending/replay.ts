import type { ExecutionContext } from '../../engine/execution-context.js';
import { runFile } from '../../engine/run-file.js';
import { RunState } from '../../engine/run-state.js';
import { UserError } from '../../language/errors.js';
import type { Operation } from '../../openapi/operations.js';
import type { HttpCall } from '../../protocols/http/call.js';
import type { PreparedRequest, Response } from '../../protocols/protocol.js';
import { getEntryId } from '../../suite/included-files.js';
import type { SuiteFile, Task, Test } from '../../suite/model.js';
import { findOperation } from '../item-urls.js';
import { isReadOnlyMethod, isSuccess, type Attempt, type Target } from '../model.js';
import { findBaseUrl, type Recorder } from '../recorder.js';
import type { CreatedItems } from './created-items.js';
import type { Channel, Sender } from './sender.js';

export interface ReplayState {
  run: RunState;
  recorder: Recorder;
  sender: Sender;
  created: CreatedItems;
  isExcluded(operation: Operation): boolean;
}

/** Sends cases in place of the test's call. What it returns is the answer that the test sees. */
export type AtCall = (
  call: HttpCall,
  channel: Channel,
  own?: Attempt,
) => Promise<Attempt | undefined>;

/**
 * Runs the target's test up to its call, lets `atCall` take over there, and then runs the clean-up.
 * Returns whether the call was reached.
 */
export async function replay(
  target: Target,
  { run, recorder, sender, created }: ReplayState,
  withEarlierTests: boolean,
  atCall: AtCall,
): Promise<boolean> {
  let isReached = false;
  let callCount = 0;
  let queue: Promise<unknown> = Promise.resolve();
  let bug: unknown;

  async function send(
    prepared: PreparedRequest,
    task: Task,
    context: ExecutionContext,
  ): Promise<Response> {
    if (!context.isCleanup && rerun.interruption.isTriggered) throw notSentError();
    const baseUrl = findBaseUrl(prepared);
    if (!prepared.http || !baseUrl || new URL(baseUrl).origin !== target.call.url.origin) {
      const recorded = recorder.foreignResponses.get(task);
      if (!recorded) throw notSentError();
      return recorded;
    }
    const { call, ...channel } = prepared.http;
    const isRead = isReadOnlyMethod(call.method);
    let isTarget = !isReached && task === target.task && context.test.id === target.test.id;
    // A retry or a poll may take another number of attempts this time.
    if (isTarget && !isRead && !task.retry) isTarget = callCount++ === target.occurrence;
    isTarget &&= findOperation(target, call.method, call.url) === target.operation;

    let attempt: Attempt | undefined;
    if (!isTarget || isRead) {
      attempt = await sender.send(call, channel);
      created.note(target, attempt, call, channel);
      isTarget &&= isSuccess(attempt.status);
    }
    if (isTarget) {
      isReached = true;
      try {
        attempt = await atCall(call, channel, attempt);
      } catch (error) {
        bug = error;
        // The rest of the clean-up waits for this step.
        if (context.isCleanup) attempt ??= await sender.send(call, channel);
      }
      rerun.interruption.trigger();
    }
    if (!attempt?.response) throw notSentError();
    return attempt.response;
  }

  /** One at a time, so that no branch of the test changes the state under a case. */
  function enqueue<T>(work: () => Promise<T> | T): Promise<T> {
    const result = queue.then(work);
    queue = result.catch(() => undefined);
    return result;
  }

  const { secrets, maxResponseSize } = run.settings;
  const rerun: RunState = new RunState(
    run.suite,
    {
      secrets,
      maxResponseSize,
      onEvent: () => undefined,
      hooks: { send: (...args) => enqueue(() => send(...args)) },
    },
    run.resources,
  );
  const stopListening = [
    run.interruption.listen(() => void enqueue(() => rerun.interruption.trigger())),
    run.forceAbort.listen(() => rerun.forceAbort.trigger()),
  ];
  try {
    await runFile(narrowFile(target, withEarlierTests), rerun);
  } finally {
    for (const stop of stopListening) stop();
    await created.deleteAll();
  }
  if (bug) throw bug;
  return isReached;
}

function notSentError(): UserError {
  return new UserError('evaluation', 'not sent');
}

/** The file with only the target's test, and the tests that it or the teardown waits for. */
export function narrowFile({ test: { id, file } }: Target, withEarlierTests: boolean): SuiteFile {
  const fixture = [...file.fixtures.values()].find(({ task }) => id === getEntryId(task, file));
  const index = file.tests.findIndex((test) => test.id === id);
  // Set-up and teardown run only around some test.
  const own: Test | undefined =
    index < 0 && fixture ? { ...fixture, id, name: id, tags: [] } : file.tests[Math.max(index, 0)];
  const needed = new Set(
    withEarlierTests ? file.tests.slice(0, index < 0 ? undefined : index) : [],
  );
  const waiting = new Set([own, file.teardown, ...needed]);
  for (const entry of waiting) {
    for (const test of entry?.waitsFor.size ? file.tests : []) {
      if (!entry?.waitsFor.has(test.task)) continue;
      needed.add(test);
      waiting.add(test);
    }
  }
  const tests = file.tests.filter((test) => test === own || needed.has(test));
  if (own && !tests.includes(own)) tests.push(own);
  return { ...file, tests };
}
