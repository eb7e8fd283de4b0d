import { wrongType } from '../../language/convert.js';
import { described } from '../../language/fields/field.js';
import { dynamic } from '../../language/fields/templated.js';
import type { Value } from '../../language/value.js';
import { Deadline } from '../deadline.js';
import { compileRequest, HTTP_KEYS, loadTransport } from '../http/protocol.js';
import { headerValue, type Protocol, type Response } from '../protocol.js';

function toCount(value: Value): number {
  const amount = typeof value === 'string' ? Number(value) : value;
  if (typeof amount !== 'number' || !Number.isInteger(amount) || amount < 1)
    throw wrongType('a whole number of at least 1', value);
  return amount;
}

const KEYS = {
  ...HTTP_KEYS,
  events: described('How many events to wait for. Default: 1.', dynamic({ type: 'integer', minimum: 1 }, toCount)),
};

export const sse: Protocol<typeof KEYS> = {
  keys: KEYS,
  required: ['url'],
  compile(config, task, context) {
    const render = compileRequest(config, task, context);
    return async (scope, session) => {
      const { call, request, timeout, curl } = await render(scope, session);
      const wanted = (await config.events?.(scope)) ?? 1;
      request.style = undefined;
      // A default that asks for JSON is meant for the other tasks.
      if (!headerValue(call.headers, 'accept')?.includes('event-stream')) {
        for (const holder of [call, request]) {
          holder.headers = [
            ...holder.headers.filter(([name]) => name.toLowerCase() !== 'accept'),
            ['Accept', 'text/event-stream'],
          ];
        }
      }
      const [{ fetchResponse }, { eventStream }] = await Promise.all([loadTransport(), import('./event-stream.js')]);
      const send = (): Promise<Response> =>
        Deadline.within(timeout, session.interruption, async (deadline) => {
          const stream = eventStream(wanted, session.maxResponseBytes);
          return stream.checked(await fetchResponse(call, session, deadline, stream.open));
        });
      return { request, send, curl: (response) => curl(response).replace('curl ', 'curl --no-buffer ') };
    };
  },
};
