import { pathToFileURL } from 'node:url';
import type { Extensions } from '../../fields/context.js';
import { catchAndReport } from '../../fields/field.js';
import type { Located } from '../../fields/scalars.js';
import { messageOf, UserError } from '../../language/errors.js';
import type { FunctionTable } from '../../language/functions/definition.js';
import { FUNCTIONS } from '../../language/functions/index.js';
import { didYouMean } from '../../language/suggest.js';
import { isMap, type Value } from '../../language/value.js';
import { PROTOCOLS, type ProtocolTable } from '../../protocols/index.js';
import { createPluginProtocol } from '../../protocols/plugin-protocol.js';
import type { CompileContext } from '../compile-context.js';
import { createFileFunction } from '../files/file-function.js';
import { adaptFunction, adaptProtocol, adaptRule } from './adapters.js';
import { isPluginFunction, PluginBoundary } from './boundary.js';

const SECTIONS = ['functions', 'rules', 'types', 'formats', 'protocols'] as const;
type PluginSection = (typeof SECTIONS)[number];

const isSection = (key: string): key is PluginSection =>
  SECTIONS.some((section) => section === key);

export interface LoadedPlugins {
  functions: FunctionTable;
  protocols: ProtocolTable;
  extensions: Extensions;
}

export async function loadPlugins(
  paths: readonly Located<string>[],
  context: CompileContext,
  version?: number,
): Promise<LoadedPlugins> {
  const functions = new Map(FUNCTIONS).set('file', createFileFunction(context));
  const protocols = new Map(PROTOCOLS);
  const extensions = {
    rules: new Map(),
    types: new Map(),
    formats: new Map(),
  } satisfies Extensions;
  /** `section.name` → the path of the plugin that defines it. */
  const owners = new Map<string, string>();

  // A plugin may replace a built-in, so that a name which a later release adds never breaks it.
  function addMember(section: PluginSection, member: unknown, boundary: PluginBoundary): void {
    const { name } = boundary;
    if (section === 'protocols') {
      protocols.set(name, createPluginProtocol(name, adaptProtocol(member, boundary)));
      return;
    }
    if (!isPluginFunction(member)) {
      throw boundary.error(`must be a function, as it is among the ${section}`);
    }
    if (section === 'functions') functions.set(name, adaptFunction(member, boundary));
    else if (section === 'rules') extensions.rules.set(name, adaptRule(member, boundary));
    else extensions[section].set(name, (value: Value) => boundary.test(member, value));
  }

  function addSection(path: string, section: string, members: unknown): void {
    if (!isSection(section)) {
      throw pluginError(path, `has an unknown key "${section}"${didYouMean(section, SECTIONS)}`);
    }
    if (!isMap(members)) throw pluginError(path, `must give "${section}" as an object`);
    for (const [name, member] of Object.entries<unknown>(members)) {
      const fullName = `${section}.${name}`;
      const owner = owners.get(fullName) ?? path;
      if (owner !== path) throw pluginError(path, `gives ${fullName}, which ${owner} gives too`);
      owners.set(fullName, path);
      const bound = isPluginFunction(member) ? member.bind(members) : member;
      addMember(section, bound, new PluginBoundary(path, name));
    }
  }

  for (const { value: path, span } of paths) {
    await catchAndReport(context, { span }, async () => {
      // Gives our own message for a file that is missing or unreadable.
      context.readBytes(path, span);
      const plugin = await importPlugin(context.resolve(path, span), path, version);
      for (const [section, members] of Object.entries(plugin)) addSection(path, section, members);
    });
  }
  return { functions, protocols, extensions };
}

const pluginError = (path: string, problem: string): UserError =>
  new UserError('invalid-plugin', `the plugin ${path} ${problem}`);

async function importPlugin(absolute: string, path: string, version?: number): Promise<object> {
  const url = pathToFileURL(absolute).href + (version === undefined ? '' : `?${version}`);
  let exported: unknown;
  try {
    const namespace = (await import(/* webpackIgnore: true */ url)) as { default?: unknown };
    exported = namespace.default;
  } catch (error) {
    const cause = messageOf(error).replace(/ imported from .*/, '');
    throw pluginError(path, `cannot be loaded: ${cause}`);
  }
  if (!isMap(exported)) {
    throw pluginError(path, `must export by default an object with any of ${SECTIONS.join(', ')}`);
  }
  return exported;
}
