import { connect } from 'node:net';
import { messageOf } from '../../language/errors.js';

const PATIENCE_MS = 2000;

/** Undefined once the service answers, else why not. Any status below 500 shows that it is up. */
export async function probe(url: URL, patience = PATIENCE_MS): Promise<string | undefined> {
  const hosts = url.hostname === 'localhost' ? ['127.0.0.1', '::1'] : [url.hostname.replace(/^\[|\]$/g, '')];
  const reasons: string[] = [];
  for (const host of hosts) {
    const reason = await probeHost(url, host, AbortSignal.timeout(Math.max(Math.ceil(patience), 1)));
    if (reason === undefined) return undefined;
    reasons.push(reason);
  }
  return reasons.find((reason) => reason.startsWith('status')) ?? reasons[0];
}

async function probeHost(url: URL, hostname: string, signal: AbortSignal): Promise<string | undefined> {
  const { get } = await (url.protocol === 'https:' ? import('node:https') : import('node:http'));
  return new Promise((resolve) => {
    const fail = (error: NodeJS.ErrnoException): void =>
      resolve(error.code === 'ECONNREFUSED' ? 'connection refused' : signal.aborted ? 'no answer' : messageOf(error));
    if (url.protocol === 'tcp:') {
      const socket = connect({ host: hostname, port: Number(url.port), signal }, () =>
        resolve(void socket.destroy()),
      ).on('error', fail);
      return;
    }
    // Only whether it is up matters here; the tests verify its certificate.
    const options = { hostname, headers: { host: url.host }, signal, agent: false, rejectUnauthorized: false };
    get(url, options, (response) => {
      response.destroy();
      resolve(response.statusCode! < 500 ? undefined : `status ${response.statusCode}`);
    }).on('error', fail);
  });
}
