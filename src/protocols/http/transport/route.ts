export interface Pem {
  text: string;
  path: string;
}

export interface TlsSettings {
  ca?: Pem;
  cert?: Pem;
  key?: Pem;
  insecure?: boolean;
}

/** How to reach a server. Connections are shared only between requests with the same route. */
export interface Route {
  tls?: TlsSettings;
  http2?: boolean;
}

export const routeKey = ({ tls, http2 }: Route): string =>
  tls || http2 ? JSON.stringify([http2, tls?.ca?.path, tls?.cert?.path, tls?.key?.path, tls?.insecure]) : '';

export const addressOf = ({ hostname, port, protocol }: URL): { host: string; port: number } => ({
  host: hostname.replace(/^\[|\]$/g, ''),
  port: Number(port || (protocol === 'https:' ? 443 : 80)),
});
