import type { LookupFunction } from 'node:net';
import type { buildConnector as Connectors, Dispatcher } from 'undici';
import buildConnector from 'undici/lib/core/connect.js';
import Client from 'undici/lib/dispatcher/client.js';
import { messageOf, UserError } from '../../../language/errors.js';
import type { Session } from '../../session.js';
import type { Route } from './route.js';

// Each exchange has one deadline of its own, in place of undici's several.
const SETTINGS = { headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: 256 * 1024 };

/** Many systems list only one address for localhost, and the server may be on the other. */
const bothLoopbacks: LookupFunction = (_name, _options, found) =>
  process.nextTick(found, null, [
    { address: '127.0.0.1', family: 4 },
    { address: '::1', family: 6 },
  ]);

/** One connection to `url`'s origin, straight or through the proxy that the environment names. */
export async function openDispatcher(
  url: URL,
  { tls, http2 }: Route,
  session: Session,
  signal: AbortSignal,
): Promise<Dispatcher> {
  const { env, maxResponseBytes } = session;
  const isSecure = url.protocol === 'https:';
  const trust = {
    ca: tls?.ca?.text,
    cert: tls?.cert?.text,
    key: (tls?.key ?? tls?.cert)?.text,
    ...(tls?.insecure && { rejectUnauthorized: false }),
    autoSelectFamily: true,
    timeout: 0,
    signal,
  };
  const lookup = /(^|\.)localhost$/.test(url.hostname) ? bothLoopbacks : undefined;
  const options = { ...trust, lookup, allowH2: http2, useH2c: http2 && !isSecure };
  const direct = buildConnector(options);
  const settings = {
    ...SETTINGS,
    allowH2: http2,
    connect: http2 ? insistingOnHttp2(direct) : direct,
    webSocket: { maxPayloadSize: maxResponseBytes },
  };
  const proxy = isSecure ? env.https_proxy || env.HTTPS_PROXY : env.http_proxy || env.HTTP_PROXY;
  if (!proxy) return new Client(url.origin, settings);
  const { EnvHttpProxyAgent } = await import('undici');
  const address = proxy.includes('://') ? proxy : `http://${proxy}`;
  try {
    return new EnvHttpProxyAgent({
      ...settings,
      httpProxy: address,
      httpsProxy: address,
      noProxy: env.no_proxy ?? env.NO_PROXY ?? '',
      // Proxies often refuse to tunnel to a port that is not 443.
      proxyTunnel: false,
      requestTls: { ...trust, allowH2: http2 },
      proxyTls: trust,
    });
  } catch (error) {
    throw new UserError(
      'invalid-value',
      `${isSecure ? 'HTTPS' : 'HTTP'}_PROXY does not name a proxy: ${messageOf(error)}`,
    );
  }
}

function insistingOnHttp2(connect: Connectors.connector): Connectors.connector {
  return (options, done) =>
    connect(options, (...result) => {
      const [, socket] = result;
      if (!socket || ('alpnProtocol' in socket && socket.alpnProtocol === 'h2')) return done(...result);
      socket.destroy();
      done(new UserError('evaluation', 'the server did not agree to HTTP/2'), null);
    });
}
