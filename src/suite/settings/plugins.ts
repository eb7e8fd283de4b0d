import { pathToFileURL } from 'node:url';
import { messageOf, UserError } from '../../language/errors.js';
import type { Extensions } from '../../language/fields/context.js';
import type { Placed } from '../../language/fields/scalars.js';
import type { FunctionDefinition, FunctionTable } from '../../language/functions/definition.js';
import { FUNCTIONS } from '../../language/functions/index.js';
import { didYouMean } from '../../language/suggest.js';
import { isName } from '../../language/syntax/lexer.js';
import { isMap, type Value } from '../../language/value.js';
import { PROTOCOLS, type ProtocolTable } from '../../protocols/index.js';
import { fromPlugin, type PluginProtocol } from '../../protocols/plugin-protocol.js';
import type { Context } from '../loading.js';
import { PluginBoundary, type Callable } from './plugin-boundary.js';

const SECTIONS = ['functions', 'rules', 'types', 'formats', 'protocols'];

export interface Plugins {
  functions: FunctionTable;
  protocols: ProtocolTable;
  extensions: Extensions;
}

export async function loadPlugins(paths: readonly Placed<string>[], context: Context): Promise<Plugins> {
  const functions = new Map(FUNCTIONS);
  const protocols = new Map(PROTOCOLS);
  const extensions = { rules: new Map(), types: new Map(), formats: new Map() } satisfies Extensions;
  for (const { value: path, span } of paths) {
    try {
      context.readBytes(path, span);
      const plugin = await importPlugin(context.resolve(path, span), path);
      for (const [section, members] of Object.entries(plugin)) {
        if (!SECTIONS.includes(section))
          throw invalid(path, `has an unknown key "${section}"${didYouMean(section, SECTIONS)}`);
        if (!isMap(members)) throw invalid(path, `must give "${section}" as an object`);
        for (const [name, member] of Object.entries<unknown>(members)) {
          const boundary = new PluginBoundary(path, name);
          // A plugin may replace a built-in, so that a name which a later release adds never breaks it.
          if (section === 'protocols') protocols.set(name, fromPlugin(name, protocolOf(member, boundary)));
          else if (typeof member !== 'function') throw invalid(path, `must give ${section}.${name} as a function`);
          else if (section === 'functions') functions.set(name, functionOf(member as Callable, boundary));
          else if (section === 'rules') extensions.rules.set(name, ruleOf(member as Callable, boundary));
          else
            extensions[section as 'types' | 'formats'].set(name, (value: Value) =>
              boundary.test(member as Callable, value),
            );
        }
      }
    } catch (error) {
      if (error instanceof UserError) error.span ??= span;
      context.fail(error);
    }
  }
  return { functions, protocols, extensions };
}

const invalid = (path: string, fault: string): UserError =>
  new UserError('invalid-plugin', `the plugin ${path} ${fault}`);

async function importPlugin(absolute: string, path: string): Promise<object> {
  let exported: unknown;
  try {
    ({ default: exported } = (await import(/* webpackIgnore: true */ pathToFileURL(absolute).href)) as {
      default?: unknown;
    });
  } catch (error) {
    throw invalid(path, `cannot be loaded: ${messageOf(error).replace(/ imported from .*/, '')}`);
  }
  if (!isMap(exported)) throw invalid(path, `must export by default an object with any of ${SECTIONS.join(', ')}`);
  return exported;
}

function functionOf(member: Callable, boundary: PluginBoundary): FunctionDefinition {
  if (!isName(boundary.name)) throw boundary.error('is not a name that an expression can call');
  return {
    parameters: ['...arguments'],
    run: async (...args) => boundary.toValue(await boundary.call(member, ...args)),
  };
}

function ruleOf(
  member: Callable,
  boundary: PluginBoundary,
): (constraint: Value, value: Value) => Promise<string | undefined> {
  return async (constraint, value) => {
    const verdict = (await boundary.call(member, constraint, value)) ?? undefined;
    if (verdict === undefined || typeof verdict === 'string') return verdict;
    throw boundary.error(`must return a message or undefined, but returned a ${typeof verdict}`);
  };
}

function protocolOf(member: unknown, boundary: PluginBoundary): PluginProtocol {
  const { keys, send } = (member ?? {}) as Partial<Record<'keys' | 'send', unknown>>;
  if (!isMap(keys) || !Object.values(keys).every(isMap) || typeof send !== 'function') {
    throw boundary.error('must have "keys", an object of objects, and "send", a function');
  }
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
