import { once } from 'node:events';
import {
  CallCredentials,
  ChannelCredentials,
  Client,
  connectivityState,
  credentials,
  type ChannelOptions,
  type experimental,
} from '@grpc/grpc-js';
import { UserError } from '../../../language/errors.js';
import type { ProtocolContext } from '../../context.js';
import { getHostAndPort, type TlsSettings } from '../../http/transport/connection-options.js';
import { startTls } from '../../http/transport/open-socket.js';
import { findProxy } from '../../http/transport/proxy.js';
import { headerValue } from '../../protocol.js';
import type { GrpcCall } from '../call.js';

/** About twelve days, which a timer can still hold. */
const NEVER_MS = 2 ** 30;

const OPTIONS: ChannelOptions = {
  // A call is sent once, and only as the task says.
  'grpc.enable_retries': 0,
  'grpc.service_config_disable_resolution': 1,
  'grpc.enable_channelz': 0,
  // The run's environment names the proxy, which may not be that of the process.
  'grpc.enable_http_proxy': 0,
  // A shared connection would outlive the run, and remember an earlier failure.
  'grpc.use_local_subchannel_pool': 1,
  // A failed channel is replaced. grpc-js would go on trying, once even after it is closed.
  'grpc.initial_reconnect_backoff_ms': NEVER_MS,
  'grpc.max_reconnect_backoff_ms': NEVER_MS,
};

/** The same TLS as for HTTP. It also keeps the error, of which grpc-js passes on only some text. */
class TlsCredentials extends ChannelCredentials {
  lastError?: unknown;

  constructor(
    private readonly host: string,
    private readonly tls: TlsSettings | undefined,
  ) {
    super();
  }

  _isSecure(): boolean {
    return true;
  }

  _equals(other: ChannelCredentials): boolean {
    return other === this;
  }

  _createSecureConnector(): experimental.SecureConnector {
    return {
      connect: async (tcpSocket) => {
        try {
          const socket = startTls(tcpSocket, this.host, { tls: this.tls, http2: true });
          // With TLS 1.3, a server refuses a client's certificate after the handshake.
          socket.on('error', (error) => (this.lastError = error));
          await once(socket, 'secureConnect');
          return { socket, secure: true };
        } catch (error) {
          this.lastError = error;
          tcpSocket.destroy();
          throw error;
        }
      },
      waitForReady: () => Promise.resolve(),
      getCallCredentials: () => CallCredentials.createEmpty(),
      destroy: () => undefined,
    };
  }
}

export interface Channel {
  client: Client;
  /** The host or the proxy, for messages. */
  peer: string;
  getTlsError(): unknown;
  /** Makes later calls connect anew. grpc-js would fail them at once. */
  retire(): void;
}

/** Calls with the same settings share a channel, which is closed when the run ends. */
export function getChannel(call: GrpcCall, context: ProtocolContext): Channel {
  const {
    url,
    headers,
    connectionOptions: { tls },
  } = call;
  const { current, all } = context.resources.getOrCreate(
    'grpc channels',
    () => ({ current: new Map<string, Channel>(), all: [] as Client[] }),
    (pool) => pool.all.forEach((client) => client.close()),
  );
  const userAgent = headerValue(headers, 'user-agent');
  const authority = headerValue(headers, 'host') ?? url.host;
  const key = JSON.stringify([url.origin, authority, userAgent, tls]);
  const existing = current.get(key);
  if (existing && !hasFailed(existing)) return existing;

  const { target, peer, options } = chooseRoute(url, context);
  const secure =
    url.protocol === 'https:' ? new TlsCredentials(getHostAndPort(url).host, tls) : undefined;
  const client = new Client(target, secure ?? credentials.createInsecure(), {
    ...OPTIONS,
    ...options,
    'grpc.default_authority': authority,
    ...(userAgent !== undefined && { 'grpc.primary_user_agent': userAgent }),
  });
  const channel: Channel = {
    client,
    peer,
    getTlsError: () => secure?.lastError,
    retire: () => void (current.get(key) === channel && current.delete(key)),
  };
  current.set(key, channel);
  all.push(client);
  return channel;
}

/** A connection may fail after the call that started it has timed out. */
function hasFailed({ client }: Channel): boolean {
  return client.getChannel().getConnectivityState(false) === connectivityState.TRANSIENT_FAILURE;
}

const toTarget = (url: URL): string => `dns:${url.hostname}:${getHostAndPort(url).port}`;

function chooseRoute(
  url: URL,
  context: ProtocolContext,
): { target: string; peer: string; options?: ChannelOptions } {
  const proxy = findProxy(url, context);
  if (!proxy) return { target: toTarget(url), peer: url.host };
  if (proxy.url.protocol === 'https:') {
    const message = `gRPC cannot use an https:// proxy; use http://, or add ${url.hostname} to NO_PROXY`;
    throw new UserError('invalid-value', message);
  }
  const options: ChannelOptions = { 'grpc.http_connect_target': toTarget(url) };
  const basic = headerValue(proxy.headers, 'proxy-authorization')?.replace('Basic ', '');
  if (basic) options['grpc.http_connect_creds'] = Buffer.from(basic, 'base64').toString();
  return {
    target: toTarget(proxy.url),
    peer: `${url.host} through the proxy ${proxy.url.host}`,
    options,
  };
}
