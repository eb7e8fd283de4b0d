import type { ImportedCollection, ImportedVariable, VariableScope } from '../../model.js';
import { readNearbyFile } from '../shared/nearby-files.js';
import { SHARED, type Environments, type Setting } from './environments.js';
import type { WrittenFile } from './parse-file.js';
import { PLACEHOLDER, Templates } from './templates.js';

type Variables = Pick<ImportedCollection, 'variables' | 'environments' | 'notes'>;

export function listPlaceholders(text: string): string[] {
  return [...text.matchAll(PLACEHOLDER)].map(([, name = '']) => name.trim());
}

/**
 * The file variables that have one fixed value for the whole project. The others are written out
 * at each use: they differ between files or lines, read a response, or are new each time.
 */
export function findConstants(
  files: readonly WrittenFile[],
  { settings }: Environments,
): Map<string, Setting> {
  const constants = new Map<string, Setting>();
  const varying = new Set<string>();
  for (const { source, variables } of files) {
    // In JetBrains' client an environment wins over the file, and in VS Code the file wins.
    const fileWins = !source.text.includes('{%');
    for (const { name, text, place } of variables) {
      const isOverridden =
        fileWins && [...settings.values()].some((environment) => environment.has(name));
      if (isOverridden || (constants.get(name)?.text ?? text) !== text) varying.add(name);
      constants.set(name, { place, text, isSecret: false });
    }
  }
  const isFixed = (read: string): boolean =>
    !varying.has(read) && !/^%|^\$(?!processEnv|dotenv|env\.)|\.(request|response)\./.test(read);
  for (let count = -1; count !== varying.size;) {
    count = varying.size;
    for (const [name, { text }] of constants) {
      if (!listPlaceholders(text).every(isFixed)) varying.add(name);
    }
  }
  return new Map([...constants].filter(([name]) => !varying.has(name)));
}

export async function translateVariables(
  files: readonly WrittenFile[],
  constants: Map<string, Setting>,
  { settings }: Environments,
): Promise<Variables> {
  const notes: Variables['notes'][number][] = [];
  const shared = settings.get(SHARED) ?? new Map<string, Setting>();
  const translate = async (
    values: Map<string, Setting>,
    scope: VariableScope,
  ): Promise<ImportedVariable[]> => {
    const variables: ImportedVariable[] = [];
    for (const [name, { place, text, isSecret }] of values) {
      const templates = new Templates({ place, shared });
      const value = { text: await templates.read(text, [name]) };
      const readsSecret = listPlaceholders(text).some(
        (read) => shared.get(read.replace('$shared ', ''))?.isSecret && read.startsWith('$'),
      );
      const [problem] = templates.problems;
      if (problem)
        notes.push({ place, message: `the variable ${name} was left out: ${problem.reason}` });
      else variables.push({ name, scope, value, isSecret: isSecret || readsSecret || undefined });
    }
    return variables;
  };
  const variables = [
    ...(await translate(new Map([...constants, ...shared]), 'collection')),
    ...(await readDotenv(files)),
  ];
  const environments = [];
  for (const [name, values] of settings) {
    if (name !== SHARED)
      environments.push({ name, variables: await translate(values, 'environment') });
  }
  return { variables, environments, notes };
}

/** Only what `{{$dotenv NAME}}` reads: the rest of that file may be the service's. */
async function readDotenv(files: readonly WrittenFile[]): Promise<ImportedVariable[]> {
  const variables = new Map<string, ImportedVariable>();
  for (const { source } of files) {
    const file = /\$dotenv|^<@/m.test(source.text)
      ? await readNearbyFile(source, '.env', { allowsHidden: true })
      : undefined;
    if (!file) continue;
    const { parse } = await import('dotenv');
    const included = [];
    for (const [, path = ''] of source.text.matchAll(/^<@\S*[ \t]+(.+)$/gm))
      included.push(await readNearbyFile(source, path.trim()));
    const reads = [source, ...included].flatMap((other) => listPlaceholders(other?.text ?? ''));
    const names = new Set(reads.map((read) => /^\$dotenv\s+(.+)/.exec(read)?.[1]));
    for (const [name, value] of Object.entries(parse(file.text))) {
      if (names.has(name))
        variables.set(name, { name, scope: 'process', value: { text: [value] } });
    }
  }
  return [...variables.values()];
}
