import { once } from 'node:events';
import { createServer as createHttpServer, request as forward } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { connect, createServer } from 'node:net';

const closers = [];
afterAll(() => Promise.all(closers.map((close) => close())));

/** Starts any kind of server on loopback, and closes it after the test file. `sockets` are all that it accepted. */
export async function listening(server, scheme = 'http', address = '127.0.0.1') {
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket.on('error', () => undefined)));
  await once(server.listen(0, address), 'listening');
  const { port } = server.address();
  const close = () => {
    for (const socket of sockets) socket.destroy();
    return new Promise((resolve) => server.close(resolve));
  };
  closers.push(close);
  const host = `${address.includes(':') ? `[${address}]` : address}:${port}`;
  return { url: `${scheme}://${host}`, host, port, sockets, server, close };
}

/** A port that nothing listens on. */
export async function closedPort() {
  const running = await listening(createServer());
  await running.close();
  return running;
}

export const OK = 'HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok';

/** A server that writes its own bytes. `answer` gets the socket, and the request with its number on that socket. */
export async function rawServer(answer) {
  const requests = [];
  const server = createServer((socket) => {
    let turn = 0;
    socket.on('data', (bytes) => {
      const [, method, path] = /^([A-Z]+) (\S+) HTTP/.exec(bytes.toString('latin1')) ?? [];
      if (!method) return;
      requests.push(`${method} ${path}`);
      answer(socket, { method, path, turn: ++turn, total: requests.length });
    });
  });
  return { ...(await listening(server)), requests };
}

/** A forward proxy that only ever connects to 127.0.0.1. `seen` lists what it was asked for. */
export async function proxyServer({ tls, credentials } = {}) {
  const seen = [];
  const admits = ({ method, url, headers }) => {
    seen.push(`${method} ${url}`);
    return !credentials || headers['proxy-authorization'] === `Basic ${btoa(credentials)}`;
  };
  const server = (tls ? createHttpsServer(tls) : createHttpServer())
    .on('request', (request, response) => {
      if (!admits(request)) return response.writeHead(407).end();
      const { port, pathname, search } = new URL(request.url);
      const headers = { ...request.headers, connection: 'close' };
      delete headers['proxy-authorization'];
      const onward = forward({ host: '127.0.0.1', port, path: pathname + search, method: request.method, headers });
      onward.on('response', (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers)));
      request.pipe(onward.on('error', () => response.writeHead(502).end()));
    })
    .on('connect', (request, socket) => {
      socket.on('error', () => undefined);
      if (!admits(request)) return socket.end('HTTP/1.1 407 Who\r\n\r\n');
      const onward = connect(Number(request.url.split(':').at(-1)), '127.0.0.1', () => {
        socket.write('HTTP/1.1 200 Go on\r\n\r\n');
        socket.pipe(onward).pipe(socket);
      });
      onward.on('error', () => socket.end('HTTP/1.1 502 No\r\n\r\n'));
      socket.on('close', () => onward.destroy());
    });
  return { ...(await listening(server, tls ? 'https' : 'http')), seen };
}
