export interface PemFile {
  text: string;
  path: string;
}

export interface TlsSettings {
  ca?: PemFile;
  cert?: PemFile;
  key?: PemFile;
  insecure?: boolean;
}

/** Requests share a connection only if these are the same. */
export interface ConnectionOptions {
  tls?: TlsSettings;
  http2?: boolean;
  /** Offers no version of HTTP in the TLS handshake. */
  isNotHttp?: boolean;
  /** Unlike `tls.insecure`, this still verifies a proxy, which may be sent a password. */
  trustsAnyServer?: boolean;
}

/** An IPv6 address loses its brackets, and a default port is filled in. */
export function getHostAndPort({ hostname, port, protocol }: URL): { host: string; port: number } {
  const defaultPort = protocol === 'https:' ? 443 : 80;
  return { host: hostname.replace(/^\[|\]$/g, ''), port: Number(port || defaultPort) };
}
