import { basename, dirname, join } from 'node:path';
import { parse } from 'dotenv';
import type { ImportedEnvironment, ImportedVariable, VariableScope } from '../../model.js';
import { DataNode } from '../collections/data-node.js';
import type { Placeholders } from '../collections/placeholders.js';
import type { Note } from '../collections/request-draft.js';
import type { SourceFile } from '../source-file.js';
import { listAncestors } from './find-collections.js';
import type { BrunoEnvironment, BrunoLevel, BrunoVariable } from './model.js';
import { readYamlEnvironment } from './read-yaml.js';

const SCRIPT_WRITE = /\bset\w{0,12}Var\(\s*['"`]([^'"`\n]+)/g;
/** Hiding these would mask much of a report, and protect nothing. */
const HARMLESS_VALUE =
  /^(\d{1,5}|true|false|https?:\/\/(localhost|127\.0\.0\.1)(:\d+)?[\w/]{0,16})?$/;

export function toVariables(
  variables: readonly BrunoVariable[],
  scope: VariableScope,
  placeholders: Placeholders,
): ImportedVariable[] {
  const byName = new Map(variables.map((variable) => [variable.name, variable]));
  return [...byName.values()].map(({ name, value, typed, isSecret }) => ({
    name,
    scope,
    value: typed === undefined ? { text: placeholders.readValue(name, value) } : { literal: typed },
    ...(isSecret && { isSecret }),
  }));
}

export function toEnvironments(
  environments: readonly BrunoEnvironment[],
  scope: VariableScope,
  placeholders: Placeholders,
  notes: Note[],
): ImportedEnvironment[] {
  function collect(environment: BrunoEnvironment, seen: Set<BrunoEnvironment>): BrunoVariable[] {
    if (seen.has(environment)) return [];
    seen.add(environment);
    const inherited = environment.extends.flatMap((name) => {
      const parent = environments.find((other) => other.name === name);
      if (parent) return collect(parent, seen);
      notes.push({
        place: environment.place,
        message: `it extends "${name}", which does not exist`,
      });
      return [];
    });
    return [...inherited, ...environment.variables];
  }

  return environments.map((environment) => ({
    name: environment.name,
    variables: toVariables(collect(environment, new Set()), scope, placeholders),
  }));
}

/** What was kept out of git stays out of it. */
export function readDotenv({ text }: SourceFile): ImportedVariable[] {
  return Object.entries(parse(text)).map(([name, value]) => ({
    name,
    scope: 'process',
    value: { text: [value] },
    isSecret: !HARMLESS_VALUE.test(value),
  }));
}

/** The global environments of the workspace around a collection, if that was imported. */
export async function readWorkspace(
  root: string,
  files: readonly SourceFile[],
): Promise<BrunoEnvironment[]> {
  const workspace = listAncestors(root).find((folder) =>
    files.some(({ path }) => path === join(folder, 'workspace.yml')),
  );
  if (workspace === undefined) return [];
  const environments: BrunoEnvironment[] = [];
  for (const file of files) {
    if (dirname(file.path) !== join(workspace, 'environments') || !file.path.endsWith('.yml'))
      continue;
    environments.push(
      readYamlEnvironment(await DataNode.parse(file, 'yaml'), basename(file.path, '.yml')),
    );
  }
  return environments;
}

export function listVariableNames(
  levels: readonly BrunoLevel[],
  environments: readonly BrunoEnvironment[],
): Set<string> {
  const names = new Set(environments.flatMap(({ variables }) => variables.map(({ name }) => name)));
  for (const { variables, responseVariables, scripts } of new Set(levels)) {
    for (const { name } of [...variables, ...responseVariables]) names.add(name);
    for (const script of [scripts.before, scripts.after, scripts.tests]) {
      for (const [, name = ''] of script?.code.matchAll(SCRIPT_WRITE) ?? []) names.add(name);
    }
  }
  return names;
}
