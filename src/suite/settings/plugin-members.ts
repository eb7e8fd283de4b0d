import type { FunctionDefinition } from '../../language/functions/definition.js';
import { isName } from '../../language/syntax/lexer.js';
import { isMap, type Value } from '../../language/value.js';
import type { PluginProtocol } from '../../protocols/plugin-protocol.js';
import { TASK_KEYS } from '../tasks/keys.js';
import type { Callable, PluginBoundary } from './plugin-boundary.js';

export function functionOf(member: Callable, boundary: PluginBoundary): FunctionDefinition {
  if (!isName(boundary.name) || boundary.name === 'raw') throw boundary.error('is not a name that a function can have');
  return {
    parameters: ['...arguments'],
    run: async (...args) => boundary.toValue(await boundary.callInTime(member, ...args)),
  };
}

export function ruleOf(
  member: Callable,
  boundary: PluginBoundary,
): (constraint: Value, value: Value) => Promise<string | undefined> {
  return async (constraint, value) => {
    const verdict = (await boundary.callInTime(member, constraint, value)) ?? undefined;
    if (verdict === undefined || typeof verdict === 'string') return verdict;
    throw boundary.error(`must return a message or undefined, but returned a ${typeof verdict}`);
  };
}

export function protocolOf(member: unknown, boundary: PluginBoundary): PluginProtocol {
  const { keys, send } = (member ?? {}) as Partial<Record<'keys' | 'send', unknown>>;
  if (!isMap(keys) || !Object.values(keys).every(isMap) || typeof send !== 'function') {
    throw boundary.error('must have "keys", an object of objects, and "send", a function');
  }
  if (boundary.name === 'pipeline') throw boundary.error('is not a name that a protocol can have');
  const taken = Object.keys(keys).find((key) => Object.hasOwn(TASK_KEYS, key) || key === 'expect');
  if (taken !== undefined) throw boundary.error(`cannot have the key "${taken}", which every task has`);
  return {
    keys: keys as PluginProtocol['keys'],
    async send(request, signal) {
      const reply = boundary.toValue(
        await boundary.call((copy) => (send as Callable).call(member, copy, { signal }), request),
      );
      if (!isMap(reply) || reply.body === undefined) throw boundary.error('must return an object with "body"');
      const { status, headers = {}, body } = reply;
      if ((status !== undefined && !Number.isInteger(status)) || !isMap(headers)) {
        throw boundary.error('must give "status" as a whole number and "headers" as an object');
      }
      return { status: status as number | undefined, headers: headers as Record<string, string>, body };
    },
  };
}
