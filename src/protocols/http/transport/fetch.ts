import { UserError } from '../../../language/errors.js';
import type { ProtocolContext } from '../../context.js';
import type { Deadline } from '../../deadline.js';
import { Payload } from '../../payload.js';
import type { Response } from '../../protocol.js';
import { acceptChallenge, prepareToSend, storeCookies, type HttpCall } from '../call.js';
import { BufferedBody } from './buffered-body.js';
import type { ResponseHead } from './connection.js';
import { buildRedirectCall, getRedirectLocation } from './redirects.js';
import { sendRequest, type BodySink } from './send.js';

const MAX_REDIRECTS = 10;

export type HttpResponse = Response & ResponseHead;

export type StreamedBody = Pick<Response, 'body' | 'messages' | 'failure'>;

/** Processes a body as it arrives instead of buffering it, as an event stream needs. */
export interface StreamSink extends BodySink {
  finish(failure?: UserError): StreamedBody;
}

/** Sends a call, answers its challenges, follows its redirects and reads the last body. */
export async function fetchResponse(
  firstCall: HttpCall,
  context: ProtocolContext,
  deadline: Deadline,
  chooseStreamSink?: (head: ResponseHead) => StreamSink | undefined,
): Promise<HttpResponse> {
  let call = firstCall;
  let redirects: Response['redirects'];
  let head: ResponseHead | undefined;
  try {
    while (true) {
      const buffer = new BufferedBody(context.maxResponseBytes);
      let stream: StreamSink | undefined;
      const chooseSink = (responseHead: ResponseHead): BodySink => {
        stream = chooseStreamSink?.(responseHead);
        return stream ?? buffer;
      };
      const result = await sendRequest(prepareToSend(call, context), context, deadline, chooseSink);
      head = result.head;
      await storeCookies(call, head.headers);
      if (stream) return { ...head, redirects, ...stream.finish(result.failure) };
      if (result.failure) throw result.failure;
      if (acceptChallenge(call, head, context)) continue;

      const location = call.followRedirects ? getRedirectLocation(head) : undefined;
      if (location === undefined) {
        return { redirects, body: await buffer.decode(head.headers, deadline), ...head };
      }
      // The engine sees only the last response, so it cannot mask the secrets in this one.
      context.secrets.addFromHeaders(head.headers);
      if (redirects?.length === MAX_REDIRECTS) {
        throw new UserError('evaluation', `still redirected after ${MAX_REDIRECTS} redirects`);
      }
      call = buildRedirectCall(call, head.status, location, context);
      if (firstCall.staysOnOrigin && call.url.origin !== firstCall.url.origin) {
        throw new UserError('evaluation', `not followed: a redirect to ${call.url.origin}`);
      }
      redirects ??= [];
      redirects.push({ method: call.method, url: call.url.href, ...head });
    }
  } catch (error) {
    if (!head || !(error instanceof UserError)) throw error;
    return { ...head, redirects, body: Payload.EMPTY, failure: error };
  }
}
