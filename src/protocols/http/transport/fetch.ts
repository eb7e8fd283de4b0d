import { UserError } from '../../../language/errors.js';
import { count } from '../../../language/preview.js';
import type { Deadline } from '../../deadline.js';
import { decodeBody } from '../../decode-body.js';
import { Payload } from '../../payload.js';
import { headerValue, type Headers, type Response } from '../../protocol.js';
import type { Session } from '../../session.js';
import { withCookies, type Call } from '../call.js';
import { isRedirect, redirected } from './redirects.js';
import { send, type Head, type Sink } from './send.js';
import { tooLarge } from './size.js';

const MAX_REDIRECTS = 10;

/** Reads a body in some other way than whole, as an event stream needs. */
export type Streamer = (head: Head) => (Sink & { finish(failure?: UserError): Omit<Response, 'headers'> }) | undefined;

/** Sends a call, keeps its cookies, follows its redirects and reads the last body. */
export async function fetchResponse(
  first: Call,
  session: Session,
  deadline: Deadline,
  streamer?: Streamer,
): Promise<Response> {
  const redirects: NonNullable<Response['redirects']> = [];
  for (let call = first; ;) {
    const whole = new WholeBody(session.maxResponseBytes);
    let stream: ReturnType<Streamer>;
    const sinkFor = (head: Head): Sink => (stream = streamer?.(head)) ?? whole;
    const reply = await send({ ...call, headers: withCookies(call, session) }, session, deadline, sinkFor);
    const { status, headers, failure } = reply;
    session.secrets.addFromHeaders(headers);
    if (call.useCookies && headerValue(headers, 'set-cookie') !== undefined)
      await session.cookies.keep(headers, call.url);
    const head = { status, headers, redirects: redirects.length > 0 ? redirects : undefined };
    try {
      if (stream) return { ...head, ...stream.finish(failure) };
      if (failure) throw failure;
      if (!call.followRedirects || !isRedirect(reply)) return { ...head, body: await whole.decode(headers) };
      if (redirects.length === MAX_REDIRECTS)
        throw new UserError('evaluation', `still redirected after ${MAX_REDIRECTS} redirects`);
      call = redirected(call, reply, session);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { ...head, body: Payload.EMPTY, failure: error };
    }
    redirects.push({ method: call.method, url: call.url.href });
  }
}

export function codingsOf(headers: Headers): string[] {
  const declared = headers.filter(([name]) => name === 'content-encoding').map(([, value]) => value.toLowerCase());
  // Servers are known to put a charset here.
  return declared
    .flatMap((value) => value.split(/\s*,\s*/))
    .filter((coding) => !/^(identity|none|utf-?8|)$/.test(coding));
}

class WholeBody implements Sink {
  private readonly chunks: Buffer[] = [];
  private size = 0;

  constructor(private readonly limit: number) {}

  write(chunk: Buffer): void {
    if ((this.size += chunk.length) > this.limit) throw tooLarge(this.limit);
    this.chunks.push(chunk);
  }

  awaited(): string {
    return `the end of the body, of which ${count(this.size, 'byte')} arrived`;
  }

  async decode(headers: Headers): Promise<Payload> {
    let bytes = this.chunks.length === 1 ? this.chunks[0]! : Buffer.concat(this.chunks.splice(0), this.size);
    const codings = this.size > 0 ? codingsOf(headers) : [];
    if (codings.length > 0) bytes = await (await import('./decompress.js')).decompress(bytes, codings, this.limit);
    return decodeBody(bytes, headerValue(headers, 'content-type'));
  }
}
