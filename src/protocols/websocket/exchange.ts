import type { IncomingMessage } from 'node:http';
import { UserError } from '../../language/errors.js';
import type { Scope } from '../../language/evaluation/scope.js';
import { keepCookies } from '../http/call.js';
import { explain } from '../http/transport/causes.js';
import type { Head } from '../http/transport/connection.js';
import { dial } from '../http/transport/dial.js';
import { proxyFor } from '../http/transport/proxy.js';
import { WholeBody } from '../http/transport/whole-body.js';
import { Payload } from '../payload.js';
import type { Response } from '../protocol.js';
import { Conversation } from './conversation.js';
import type { Action } from './script.js';
import { Socket, type Handshake } from './socket.js';

/** Normal, going away, no code given, and no close frame: none says that the server objects. */
const HARMLESS_CLOSES = [undefined, 1000, 1001, 1005, 1006];

/** Opens the socket and plays the script. `body` is the list of the messages that a `receive` took. */
export async function converse(handshake: Handshake, script: readonly Action[], scope: Scope): Promise<Response> {
  const { call, session, deadline } = handshake;
  const socket = new Socket(await dial(call.url, call.route, deadline, proxyFor(call.url, session)), handshake);
  const conversation = new Conversation(socket, deadline, scope);
  const { taken, messages } = conversation;
  let failure: UserError | undefined;
  try {
    await deadline.waitFor(
      () => `the handshake with ${call.url.host}`,
      () => socket.until(() => socket.wasOpened || socket.refusal !== undefined),
    );
    if (socket.head) await keepCookies(call, socket.head.headers, session);
    if (socket.refusal) return await refused(socket.head!, socket.refusal, handshake);
    if (!socket.wasOpened) throw socket.ended!;
    for (const action of script) await conversation.play(action);
    await socket.close();
    // With no `receive` after it, this is the only sign that the handshake or the last message was turned down.
    if (script.at(-1)?.kind !== 'receive' && !HARMLESS_CLOSES.includes(socket.closeCode)) throw socket.ended!;
  } catch (error) {
    if (!(error instanceof UserError) || !socket.head) throw error;
    failure = error;
  } finally {
    socket.destroy();
  }
  return { ...socket.head!, body: Payload.ofValue(taken), messages, failure };
}

/** An error status is left to `expect` to judge. Any other would pass it unnoticed. */
async function refused(
  head: Head,
  response: IncomingMessage,
  { call, session, deadline }: Handshake,
): Promise<Response> {
  if (head.status < 400)
    throw new UserError('evaluation', `expected a WebSocket handshake with status 101, found status ${head.status}`);
  const body = new WholeBody(session.maxResponseBytes);
  const read = async (): Promise<void> => {
    for await (const chunk of response) body.write(chunk as Buffer);
  };
  await deadline.waitFor(() => body.awaited(), read).catch((error) => Promise.reject(explain(error, call.url.host)));
  return { ...head, body: await body.decode(head.headers) };
}
