import { withDescription } from '../../fields/field.js';
import { eventCountField } from '../common-fields.js';
import { Deadline } from '../deadline.js';
import { compileRequest, HTTP_KEYS } from '../http/compile-request.js';
import {
  headerValue,
  withoutHeader,
  type Headers,
  type Protocol,
  type Response,
} from '../protocol.js';

const SSE_KEYS = {
  ...HTTP_KEYS,
  events: withDescription('How many events to wait for. Default: 1.', eventCountField),
};

/** Default headers that ask for JSON or for compression are meant for the other tasks. */
function acceptEventStream(taskHeaders: Headers): Headers {
  const headers = withoutHeader(taskHeaders, 'accept-encoding');
  if (headerValue(headers, 'accept')?.includes('event-stream')) return headers;
  return [...withoutHeader(headers, 'accept'), ['Accept', 'text/event-stream']];
}

export const sse: Protocol<typeof SSE_KEYS> = {
  keys: SSE_KEYS,
  required: ['url'],
  getTls: ({ tls }) => tls,
  compile(config, task, loadContext) {
    const renderRequest = compileRequest(config, task, loadContext, {
      adjustHeaders: acceptEventStream,
      curlFlags: ['--no-buffer'],
    });
    return async (scope, context) => {
      const { call, request, timeoutMs, curl } = await renderRequest(scope, context);
      const eventCount = (await config.events?.(scope)) ?? 1;
      const { fetchEvents } = await import('./event-stream.js');
      const send = (): Promise<Response> =>
        Deadline.within(timeoutMs, context.interruption, (deadline) =>
          fetchEvents(call, eventCount, context, deadline),
        );
      return { request, send, curl };
    };
  },
};
