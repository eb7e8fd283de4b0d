import { listOf, withDescription } from '../../fields/field.js';
import { template } from '../../fields/templated.js';
import { renderText } from '../../language/templates/render.js';
import { Deadline } from '../deadline.js';
import { dropOverriddenDefaults } from '../http/request/precedence.js';
import { CALL_KEYS, renderCall } from '../http/request/render-call.js';
import { validateUrl } from '../http/request/url.js';
import type { PreparedRequest, Protocol, Response } from '../protocol.js';
import { scriptField } from './script.js';

const WEBSOCKET_SCHEMES = ['ws:', 'wss:', 'http:', 'https:'];

const WEBSOCKET_KEYS = {
  ...CALL_KEYS,
  subprotocols: withDescription(
    'The subprotocols to offer. The server must choose one.',
    listOf(template),
  ),
  messages: scriptField,
};

export const websocket: Protocol<typeof WEBSOCKET_KEYS> = {
  keys: WEBSOCKET_KEYS,
  required: ['url'],
  getTls: ({ tls }) => tls,
  compile(mergedConfig, task, loadContext) {
    const config = dropOverriddenDefaults(mergedConfig, task, loadContext);
    validateUrl(config, WEBSOCKET_SCHEMES, loadContext);
    const { messages: script = [], subprotocols: subprotocolTemplates = [] } = config;
    const callOptions = { method: 'WEBSOCKET', schemes: WEBSOCKET_SCHEMES };
    return async (scope, context) => {
      const { call, request, timeoutMs } = await renderCall(config, callOptions, scope, context);
      // The report shows a ws:// URL, while the handshake goes to an http:// one.
      request.url = request.url.replace(/^http/, 'ws');
      call.method = 'GET';
      call.url = new URL(request.url.replace(/^ws/, 'http'));
      const subprotocols = await Promise.all(
        subprotocolTemplates.map((name) => renderText(name, scope)),
      );
      const { runExchange } = await import('./exchange.js');
      const send = (): Promise<Response> =>
        Deadline.within(timeoutMs, context.interruption, (deadline) =>
          runExchange({ call, subprotocols, context, deadline }, script, scope),
        );
      const replay: PreparedRequest['replay'] = async (response, replayScope) => {
        const { replayExchange } = await import('./replay.js');
        return replayExchange(script, response, replayScope);
      };
      return { request, send, replay };
    };
  },
};
