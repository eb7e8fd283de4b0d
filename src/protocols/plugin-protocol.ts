import { toText } from '../language/convert.js';
import { described } from '../language/fields/field.js';
import { data, type Data, type Dynamic } from '../language/fields/templated.js';
import { isBytes, setOwn, type Value, type ValueMap } from '../language/value.js';
import { Deadline, DEFAULT_TIMEOUT, timeout } from './deadline.js';
import { Payload } from './payload.js';
import type { Protocol, Response } from './protocol.js';

/** A plugin's protocol, once its declaration is checked and its errors are made to name the plugin. */
export interface PluginProtocol {
  keys: Record<string, { description?: string; required?: boolean }>;
  send(
    request: ValueMap,
    signal: AbortSignal,
  ): Promise<{ status?: number; headers: Record<string, string>; body: Value }>;
}

export function fromPlugin(type: string, plugin: PluginProtocol): Protocol {
  const declared = Object.entries(plugin.keys);
  const keys = Object.fromEntries(declared.map(([name, { description = '' }]) => [name, described(description, data)]));
  return {
    keys: { ...keys, timeout },
    required: declared.filter(([, { required }]) => required).map(([name]) => name),
    compile:
      ({ timeout: limit, ...config }) =>
      async (scope, session) => {
        const values: ValueMap = {};
        for (const [name, value] of Object.entries(config)) setOwn(values, name, await (value as Data).render(scope));
        const milliseconds = (await (limit as Dynamic<number> | undefined)?.(scope)) ?? DEFAULT_TIMEOUT;
        const exchange = (deadline: Deadline): Promise<Response> =>
          new Promise((resolve, reject) => {
            const controller = new AbortController();
            deadline.watch(
              () => `the ${type} exchange`,
              (error) => {
                reject(error);
                controller.abort();
              },
            );
            plugin
              .send(values, controller.signal)
              .then(({ status, headers, body }): Response => {
                const list = Object.entries(headers).map(([name, value]): [string, string] => [
                  name.toLowerCase(),
                  String(value),
                ]);
                return { status, headers: list, body: payloadOf(body) };
              })
              .then(resolve, reject);
          });
        const request = {
          method: type.toUpperCase(),
          url: toText(values.url ?? values.address ?? ''),
          headers: [],
          body: Payload.ofValue(values),
        };
        return { request, send: () => Deadline.within(milliseconds, session.interruption, exchange) };
      },
  };
}

function payloadOf(body: Value): Payload {
  if (isBytes(body)) return Payload.ofBytes(body);
  return typeof body === 'string' ? Payload.sniffed(body) : Payload.ofValue(body);
}
