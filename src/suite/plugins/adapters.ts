import type { FunctionDefinition } from '../../language/functions/definition.js';
import { isName } from '../../language/syntax/lexer.js';
import { isMap, type Value } from '../../language/value.js';
import type { ValidatedPluginProtocol } from '../../protocols/plugin-protocol.js';
import { TASK_KEYS } from '../tasks/keys.js';
import { isPluginFunction, type PluginBoundary, type PluginFunction } from './boundary.js';

export function adaptFunction(
  member: PluginFunction,
  boundary: PluginBoundary,
): FunctionDefinition {
  if (!isName(boundary.name) || boundary.name === 'raw') {
    throw boundary.error('is not a name that a function can have');
  }
  return {
    parameters: ['...arguments'],
    isVolatile: true,
    hasEffects: true,
    run: async (...args) => boundary.toValue(await boundary.callWithTimeout(member, ...args)),
  };
}

export function adaptRule(
  member: PluginFunction,
  boundary: PluginBoundary,
): (constraint: Value, value: Value) => Promise<string | undefined> {
  return async (constraint, value) => {
    const result = (await boundary.callWithTimeout(member, constraint, value)) ?? undefined;
    if (result === undefined || typeof result === 'string') return result;
    throw boundary.error(`must return a message or undefined, but returned a ${typeof result}`);
  };
}

export function adaptProtocol(member: unknown, boundary: PluginBoundary): ValidatedPluginProtocol {
  const { keys, send } = (member ?? {}) as Partial<Record<'keys' | 'send', unknown>>;
  if (!isMap(keys) || !Object.values(keys).every(isMap) || !isPluginFunction(send)) {
    throw boundary.error('must have "keys", an object of objects, and "send", a function');
  }
  if (boundary.name === 'pipeline') throw boundary.error('is not a name that a protocol can have');
  const reservedKey = Object.keys(keys).find(
    (key) => Object.hasOwn(TASK_KEYS, key) || key === 'expect',
  );
  if (reservedKey !== undefined) {
    throw boundary.error(`cannot have the key "${reservedKey}", which every task has`);
  }
  return {
    keys: keys as ValidatedPluginProtocol['keys'],
    async send(request, signal) {
      const result = await boundary.call((copy) => send.call(member, copy, { signal }), request);
      const reply = boundary.toValue(result);
      if (!isMap(reply) || reply.body === undefined) {
        throw boundary.error('must return an object with "body"');
      }
      const { status, headers = {}, body } = reply;
      const isStatusValid =
        status === undefined || (typeof status === 'number' && Number.isInteger(status));
      if (!isStatusValid || !isMap(headers)) {
        throw boundary.error('must give "status" as a whole number and "headers" as an object');
      }
      return { status, headers: headers as Record<string, string>, body };
    },
  };
}
