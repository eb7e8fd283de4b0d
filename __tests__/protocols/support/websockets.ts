import { createServer } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { WebSocketServer } from 'ws';
import { listening } from './servers.js';

/** A server of the `ws` package. `requests` are its handshakes, and `received` every message that it got. */
export async function socketServer(onConnection, { tls, headers = [], ...options } = {}) {
  const server = tls ? createHttpsServer(tls) : createServer();
  const [requests, received] = [[], []];
  new WebSocketServer({ server, ...options })
    .on('headers', (lines) => lines.push(...headers))
    .on('connection', (socket, request) => {
      requests.push(request);
      socket
        .on('error', () => undefined)
        .on('message', (data, isBinary) => received.push(isBinary ? data : String(data)));
      onConnection(socket, request);
    });
  return { ...(await listening(server, tls ? 'https' : 'http')), requests, received };
}

export const echo = (socket) => socket.on('message', (data, binary) => socket.send(data, { binary }));
