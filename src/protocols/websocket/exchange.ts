import type { IncomingMessage } from 'node:http';
import { UserError } from '../../language/errors.js';
import type { Scope } from '../../language/evaluation/scope.js';
import { acceptChallenge, prepareToSend, storeCookies } from '../http/call.js';
import { BufferedBody } from '../http/transport/buffered-body.js';
import type { ResponseHead } from '../http/transport/connection.js';
import { toNetworkError } from '../http/transport/network-errors.js';
import { openSocket } from '../http/transport/open-socket.js';
import { findProxy } from '../http/transport/proxy.js';
import { Payload } from '../payload.js';
import type { Response } from '../protocol.js';
import { ScriptRunner } from '../script/script-runner.js';
import { WebSocketChannel } from './channel.js';
import { WebSocketClient, type WebSocketOptions } from './client.js';
import type { WebSocketAction } from './script.js';

/** Normal, going away, no code given, and no close frame: none says that the server objects. */
const HARMLESS_CLOSE_CODES = [undefined, 1000, 1001, 1005, 1006];

/** Opens the WebSocket, runs the script and closes it. */
export async function runExchange(
  options: WebSocketOptions,
  script: readonly WebSocketAction[],
  scope: Scope,
): Promise<Response> {
  const { call, context, deadline } = options;
  const proxy = findProxy(call.url, context);
  const preparedCall = prepareToSend(call, context);
  const socket = await openSocket(call.url, call.connectionOptions, deadline, proxy);
  const client = new WebSocketClient(socket, { ...options, call: preparedCall });
  const channel = new WebSocketChannel(client, scope.warn);
  const runner = new ScriptRunner(channel, deadline, scope);
  const toResponse = (head: ResponseHead, failure?: UserError): Response => ({
    ...head,
    body: Payload.ofValue(runner.matched),
    messages: channel.messages,
    failure,
  });

  try {
    await deadline.waitFor(
      () => `the handshake with ${call.url.host}`,
      () => client.waitForHandshake(),
    );
    const { head } = client;
    if (!head) throw await client.waitForEnd();
    await storeCookies(call, head.headers);
    if (acceptChallenge(call, head, context)) {
      client.destroy();
      return await runExchange(options, script, scope);
    }
    if (client.rejection) return await readRejection(head, client.rejection, options);
    if (!client.wasOpened) throw await client.waitForEnd();

    for (const action of script) await runner.run(action);
    const endReason = await client.close();
    // With no `receive` after it, the close code is the only sign that the server rejected the
    // handshake or the last message.
    const endsWithReceive = script.at(-1)?.kind === 'receive';
    if (!endsWithReceive && !HARMLESS_CLOSE_CODES.includes(client.closeCode)) throw endReason;
    return toResponse(head);
  } catch (error) {
    if (!(error instanceof UserError) || !client.head) throw error;
    return toResponse(client.head, error);
  } finally {
    client.destroy();
  }
}

/** An error status is left for `expect` to judge. Any other status would pass unnoticed. */
async function readRejection(
  head: ResponseHead,
  response: IncomingMessage,
  { call, context, deadline }: WebSocketOptions,
): Promise<Response> {
  if (head.status < 400) {
    const message = `expected a WebSocket handshake with status 101, found status ${head.status}`;
    throw new UserError('evaluation', message);
  }
  const body = new BufferedBody(context.maxResponseBytes);
  const readBody = async (): Promise<void> => {
    for await (const chunk of response) body.write(chunk as Buffer);
  };
  try {
    await deadline.waitFor(() => body.describeWait(), readBody);
  } catch (error) {
    throw toNetworkError(error, call.url.host);
  }
  return { ...head, body: await body.decode(head.headers, deadline) };
}
