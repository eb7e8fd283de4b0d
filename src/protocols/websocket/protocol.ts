import { described, listOf } from '../../language/fields/field.js';
import { template } from '../../language/fields/templated.js';
import { renderText } from '../../language/templates/render.js';
import { Deadline } from '../deadline.js';
import { CALL_KEYS, renderCall } from '../http/request/render.js';
import { checkUrl } from '../http/request/url.js';
import type { Protocol, Response } from '../protocol.js';
import { script } from './script.js';

const SCHEMES = ['ws:', 'wss:', 'http:', 'https:'];

const KEYS = {
  ...CALL_KEYS,
  subprotocols: described('The subprotocols to offer. The server must choose one.', listOf(template)),
  messages: described('A script of `send` and `receive`. In it, `body` lists the messages taken so far.', script),
};

export const websocket: Protocol<typeof KEYS> = {
  keys: KEYS,
  required: ['url'],
  compile(config) {
    if (config.url) checkUrl(config.url, config.base_url, SCHEMES);
    return async (scope, session) => {
      const { call, request, timeout } = await renderCall(
        config,
        { method: 'WEBSOCKET', schemes: SCHEMES },
        scope,
        session,
      );
      request.url = request.url.replace(/^http/, 'ws');
      const subprotocols = await Promise.all((config.subprotocols ?? []).map((name) => renderText(name, scope)));
      const { converse } = await import('./conversation.js');
      const send = (): Promise<Response> =>
        Deadline.within(timeout, session.interruption, (deadline) =>
          converse({ call, subprotocols, session, deadline }, config.messages ?? [], scope),
        );
      return { request, send };
    };
  },
};
