import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { connect, isIP, type Socket } from 'node:net';
import type { Deadline } from '../../deadline.js';
import { getHostAndPort, type ConnectionOptions } from './connection-options.js';
import { getErrorCode, toNetworkError } from './network-errors.js';
import { proxyRefusedError, type ProxySettings } from './proxy.js';

/** With Node's 250 ms, a distant server or a busy process gives up on the only address that works. */
const ADDRESS_ATTEMPT_TIMEOUT_MS = 2000;

/** Connects to the URL's origin: through a tunnel if there is a proxy, and with TLS for https. */
export async function openSocket(
  url: URL,
  options: ConnectionOptions,
  deadline: Deadline,
  proxy?: ProxySettings,
): Promise<Socket> {
  if (!proxy) return connectTo(url, url.host, options, deadline);
  const tunnel = await openTunnel(proxy, url, options, deadline);
  return connectTo(url, url.host, options, deadline, tunnel);
}

export function openProxySocket(
  { url }: ProxySettings,
  { tls }: ConnectionOptions,
  deadline: Deadline,
): Promise<Socket> {
  return connectTo(url, `the proxy ${url.host}`, { tls }, deadline);
}

/** `peer` names the other side in error messages. */
async function connectTo(
  url: URL,
  peer: string,
  options: ConnectionOptions,
  deadline: Deadline,
  tunnel?: Socket,
): Promise<Socket> {
  const { host, port } = getHostAndPort(url);
  const connectTcp = (address: string): Promise<Socket> => {
    const socket = connect({
      host: address,
      port,
      noDelay: true,
      autoSelectFamilyAttemptTimeout: ADDRESS_ATTEMPT_TIMEOUT_MS,
    });
    return waitUntilReady(socket, 'connect', `a connection to ${peer}`, deadline);
  };

  let socket = tunnel;
  try {
    const isLocalhost = /(^|\.)localhost$/.test(host);
    socket ??= await (isLocalhost ? connectToLoopback(connectTcp) : connectTcp(host));
    if (url.protocol !== 'https:') return socket;
    socket = startTls(socket, host, options);
    return await waitUntilReady(
      socket,
      'secureConnect',
      `the TLS handshake with ${peer}`,
      deadline,
    );
  } catch (error) {
    socket?.destroy();
    throw toNetworkError(error, peer);
  }
}

/** Destroys the socket if the event does not come. */
async function waitUntilReady(
  socket: Socket,
  event: 'connect' | 'secureConnect',
  description: string,
  deadline: Deadline,
): Promise<Socket> {
  // An error while nothing else listens would end the process.
  socket.on('error', () => undefined);
  try {
    await deadline.waitFor(
      () => description,
      () => once(socket, event),
    );
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

/** Many systems list only one address for localhost, and the server may be on the other. */
async function connectToLoopback(
  connectTcp: (address: string) => Promise<Socket>,
): Promise<Socket> {
  try {
    return await connectTcp('127.0.0.1');
  } catch (ipv4Error) {
    if (getErrorCode(ipv4Error) !== 'ECONNREFUSED') throw ipv4Error;
    return connectTcp('::1').catch((ipv6Error: unknown) => {
      // The system may have no IPv6 at all, so the first error says more.
      const isSystemError = getErrorCode(ipv6Error).startsWith('E');
      throw isSystemError ? ipv4Error : ipv6Error;
    });
  }
}

export function startTls(socket: Socket, host: string, options: ConnectionOptions): Socket {
  const { tls, http2, trustsAnyServer } = options;
  return process.getBuiltinModule('node:tls').connect({
    socket,
    host,
    servername: isIP(host) === 0 ? host : undefined,
    ...(!options.isNotHttp && { ALPNProtocols: http2 ? ['h2', 'http/1.1'] : ['http/1.1'] }),
    ca: tls?.ca?.text,
    cert: tls?.cert?.text,
    key: (tls?.key ?? tls?.cert)?.text,
    ...((tls?.insecure || trustsAnyServer) && { rejectUnauthorized: false }),
  });
}

async function openTunnel(
  proxy: ProxySettings,
  target: URL,
  options: ConnectionOptions,
  deadline: Deadline,
): Promise<Socket> {
  const socket = await openProxySocket(proxy, options, deadline);
  const authority = `${target.hostname}:${getHostAndPort(target).port}`;
  const request = process.getBuiltinModule('node:http').request({
    method: 'CONNECT',
    path: authority,
    headers: { host: authority, ...Object.fromEntries(proxy.headers) },
    createConnection: () => socket,
  });
  request.on('error', () => undefined);
  try {
    const [response] = await deadline.waitFor(
      () => `the proxy ${proxy.url.host} to connect to ${target.host}`,
      () => once(request.end(), 'connect') as Promise<[IncomingMessage]>,
    );
    const { statusCode = 0 } = response;
    if (statusCode >= 300) throw proxyRefusedError(proxy, target, statusCode);
    return socket;
  } catch (error) {
    socket.destroy();
    throw toNetworkError(error, `the proxy ${proxy.url.host}`);
  }
}
