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
