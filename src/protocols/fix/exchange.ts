import type { Socket } from 'node:net';
import { UserError, withSpan } from '../../language/errors.js';
import type { Scope } from '../../language/evaluation/scope.js';
import type { Value } from '../../language/value.js';
import type { Deadline } from '../deadline.js';
import type { TlsSettings } from '../http/transport/connection-options.js';
import { openSocket } from '../http/transport/open-socket.js';
import { Payload } from '../payload.js';
import type { Response } from '../protocol.js';
import type { Renderable, ScriptAction } from '../script/script-field.js';
import { ScriptRunner } from '../script/script-runner.js';
import { FixChannel, type ScriptLog } from './channel.js';
import { maskPasswords } from './format.js';
import { toExpectedText, toMessageValue, toShapeValue } from './message-value.js';
import { warnAboutRefusedOrders } from './refused-orders.js';
import type { SessionState } from './session-state.js';
import { Session, type SessionSettings } from './session.js';
import { MSG_TYPE } from './tags.js';
import type { WrittenField } from './written-fields.js';

const ANSWER_TIMEOUT_MS = 2000;
const CLOSE_TIMEOUT_MS = 250;

export type FixAction = ScriptAction<Renderable<WrittenField[]>, Renderable<WrittenField[]>>;

export interface ExchangeOptions extends SessionSettings {
  isSecure: boolean;
  tls?: TlsSettings;
  script: readonly FixAction[];
  scope: Scope;
  /** Filled in as the script runs. */
  log: ScriptLog;
}

/** Connects, logs on, runs the script and logs out. */
export async function runExchange(
  options: ExchangeOptions,
  state: SessionState,
  deadline: Deadline,
): Promise<Response> {
  const { script, scope, dictionary, log } = options;
  const session = new Session(await connect(options, deadline), options, state);
  const channel = new FixChannel(session, options, log);
  const runner = new ScriptRunner(channel, deadline, scope);
  let failure: UserError | undefined;
  try {
    await logOn(session, channel, options, deadline);
    for (const action of script) await runner.run(action);
    await finish(session, channel, script.at(-1), deadline);
    warnAboutRefusedOrders(session.inbox, options);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    failure = error;
  } finally {
    await disconnect(session, deadline);
  }

  const masked = log.taken.map((fields) =>
    toMessageValue(maskPasswords(fields, dictionary), dictionary),
  );
  return {
    headers: [],
    body: toPayload(runner.matched, masked),
    messages: session.connection.messages,
    failure,
    shapeSample: log.taken.map((fields) => toShapeValue(fields, dictionary)),
    convertExpectedBody: toExpectedText,
  };
}

const toPayload = (value: Value, shown: Value): Payload =>
  Payload.ofText(Payload.ofValue(shown).text, 'json', value);

async function connect(options: ExchangeOptions, deadline: Deadline): Promise<Socket> {
  const { host, isSecure, tls } = options;
  const url = new URL(`${isSecure ? 'https' : 'http'}://${host}`);
  try {
    return await openSocket(url, { tls, isNotHttp: true }, deadline);
  } catch (error) {
    if (error instanceof UserError) error.message = error.message.replace('http://', 'tcp://');
    throw error;
  }
}

/** A refusal is left for the script, which may expect it. */
async function logOn(
  session: Session,
  channel: FixChannel,
  { host }: ExchangeOptions,
  deadline: Deadline,
): Promise<void> {
  session.sendLogon();
  await deadline.waitFor(
    () => `${host} to answer the Logon${channel.describeDelay()}`,
    () => session.waitUntil(() => session.inbox.length > 0 || session.hasEnded),
  );
  if (session.inbox.length > 0) return;
  const message =
    `${host} closed the connection without answering the Logon; check "version", "sender", ` +
    '"target" and the scheme of "url", and that the session is not logged on elsewhere';
  throw session.fault ?? new UserError('evaluation', message);
}

/** Logs out, and throws for whatever went wrong after the last `receive`. */
async function finish(
  session: Session,
  channel: FixChannel,
  lastAction: FixAction | undefined,
  deadline: Deadline,
): Promise<void> {
  try {
    await confirmDelivery(session, channel, lastAction?.kind === 'receive', deadline);
    const logsOutFirst = !session.hasReceivedLogout;
    const wasStuck = session.connection.hasPartialMessage;
    const countBefore = session.inbox.length;
    await logOut(session, deadline);
    // Once it has answered all that was asked, the server is free to log out first.
    channel.checkUnread({ allowsLogout: true });
    if (session.fault) throw session.fault;
    // What could not be read may be a Reject.
    const isStuck = wasStuck && session.inbox.length === countBefore;
    if (logsOutFirst && (isStuck || session.sequencer.firstMissing !== undefined)) {
      const message = `the session ended before all was read${channel.describeDelay()}`;
      throw new UserError('evaluation', message);
    }
  } catch (error) {
    throw lastAction ? withSpan(error, lastAction.span) : error;
  }
}

/** A server reads in order, so any objection comes before its answer to a TestRequest. */
async function confirmDelivery(
  session: Session,
  channel: FixChannel,
  endsWithReceive: boolean,
  deadline: Deadline,
): Promise<void> {
  if (!session.isLoggedOn || session.hasReceivedLogout) return channel.checkUnread();
  // A script may end with a Logout of its own.
  const isTested = !session.hasSentLogout;
  if (isTested) session.sendTestRequest();
  const isConfirmed = (): boolean =>
    isTested ? session.pendingTest === undefined : session.hasReceivedLogout;
  const hasGap = (): boolean => session.sequencer.firstMissing !== undefined;
  const isOver = (): boolean => (isConfirmed() && !hasGap()) || session.hasEnded;
  const awaited = isTested ? 'the TestRequest that follows the script' : 'the Logout';
  try {
    // The message that was taken shows that the server reads, even if it ignores a TestRequest.
    if (endsWithReceive) await waitBriefly(session, isOver, ANSWER_TIMEOUT_MS, deadline);
    if (!endsWithReceive || hasGap()) {
      await deadline.waitFor(
        () =>
          `the server to answer ${isConfirmed() ? 'the ResendRequest' : awaited}${channel.describeDelay()}`,
        () => session.waitUntil(isOver),
      );
    }
  } finally {
    channel.checkUnread({ allowsLogout: isConfirmed() });
  }
  if (session.hasEnded && !isConfirmed()) throw channel.explainEnd();
}

async function logOut(session: Session, deadline: Deadline): Promise<void> {
  if (!session.isLoggedOn) return;
  if (!session.hasSentLogout && !session.isClosed) session.send(MSG_TYPE.Logout);
  await waitBriefly(session, () => session.hasEnded, ANSWER_TIMEOUT_MS, deadline);
}

/** Also after a failure, so that the server is ready for the next step that uses this session. */
async function disconnect(session: Session, deadline: Deadline): Promise<void> {
  if (!session.hasSentLogout) await logOut(session, deadline);
  session.connection.close();
  await waitBriefly(session, () => session.isClosed, CLOSE_TIMEOUT_MS);
  session.destroy();
}

/** Gives up quietly, after `milliseconds` or at the deadline. */
async function waitBriefly(
  session: Session,
  isDone: () => boolean,
  milliseconds: number,
  deadline?: Deadline,
): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const wait = (): Promise<unknown> =>
    Promise.race([
      session.waitUntil(isDone),
      new Promise((resolve) => (timer = setTimeout(resolve, milliseconds))),
    ]);
  await (deadline?.waitFor(() => 'the session to end', wait) ?? wait()).catch(() => undefined);
  clearTimeout(timer);
}
