import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { connect, isIP, type Socket } from 'node:net';
import type { Deadline } from '../../deadline.js';
import { codeOf, explain } from './causes.js';
import { proxyRefusal, type Proxy } from './proxy.js';
import { addressOf, type Route } from './route.js';

/** With Node's own 250 ms, a distant server or a busy process gives up on the only address that works. */
const ADDRESS_ATTEMPT_MS = 2000;

/** A socket to `url`'s origin, through a tunnel if there is a proxy, and with TLS if the URL asks for it. */
export async function dial(url: URL, route: Route, deadline: Deadline, proxy?: Proxy): Promise<Socket> {
  const socket = proxy ? await tunnel(await dialProxy(proxy, route, deadline), proxy, url, deadline) : undefined;
  return reach(url, url.host, route, deadline, socket);
}

export const dialProxy = ({ url }: Proxy, { tls }: Route, deadline: Deadline): Promise<Socket> =>
  reach(url, `the proxy ${url.host}`, { tls }, deadline);

async function reach(url: URL, peer: string, route: Route, deadline: Deadline, tunnelled?: Socket): Promise<Socket> {
  let socket = tunnelled;
  const ready = (event: string, made: Socket): Promise<unknown> => {
    // An error between two listeners would end the process.
    socket = made.on('error', () => undefined);
    return deadline.waitFor(
      () => `${event === 'connect' ? 'a connection to' : 'the TLS handshake with'} ${peer}`,
      () => once(made, event),
    );
  };
  const { host, port } = addressOf(url);
  const open = (address: string): Promise<unknown> =>
    ready(
      'connect',
      connect({ host: address, port, noDelay: true, autoSelectFamilyAttemptTimeout: ADDRESS_ATTEMPT_MS }),
    );
  try {
    if (!tunnelled) await (/(^|\.)localhost$/.test(host) ? eitherLoopback(open) : open(host));
    if (url.protocol === 'https:') await ready('secureConnect', secure(socket!, host, route));
    return socket!;
  } catch (error) {
    socket?.destroy();
    throw explain(error, peer);
  }
}

/** Many systems list only one address for localhost, and the server may be on the other. */
async function eitherLoopback(open: (address: string) => Promise<unknown>): Promise<void> {
  try {
    await open('127.0.0.1');
  } catch (error) {
    if (codeOf(error) !== 'ECONNREFUSED') throw error;
    await open('::1').catch((second: unknown) => Promise.reject(codeOf(second).startsWith('E') ? error : second));
  }
}

function secure(socket: Socket, host: string, { tls, http2 }: Route): Socket {
  return process.getBuiltinModule('node:tls').connect({
    socket,
    host,
    servername: isIP(host) === 0 ? host : undefined,
    ALPNProtocols: http2 ? ['h2', 'http/1.1'] : ['http/1.1'],
    ca: tls?.ca?.text,
    cert: tls?.cert?.text,
    key: (tls?.key ?? tls?.cert)?.text,
    ...(tls?.insecure && { rejectUnauthorized: false }),
  });
}

async function tunnel(socket: Socket, proxy: Proxy, target: URL, deadline: Deadline): Promise<Socket> {
  const path = `${target.hostname}:${addressOf(target).port}`;
  const headers = { host: path, ...Object.fromEntries(proxy.headers) };
  const request = process
    .getBuiltinModule('node:http')
    .request({ method: 'CONNECT', path, headers, createConnection: () => socket })
    .on('error', () => undefined);
  try {
    const [{ statusCode = 0 }] = (await deadline.waitFor(
      () => `the proxy ${proxy.url.host} to connect to ${target.host}`,
      () => once(request.end(), 'connect'),
    )) as [IncomingMessage];
    if (statusCode >= 300) throw proxyRefusal(proxy, target, statusCode);
    return socket;
  } catch (error) {
    socket.destroy();
    throw explain(error, `the proxy ${proxy.url.host}`);
  }
}
