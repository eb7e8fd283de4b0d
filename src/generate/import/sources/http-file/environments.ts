import { basename, dirname } from 'node:path';
import { stringifyJson } from '../../../../language/json.js';
import { isMap, type Value, type ValueMap } from '../../../../language/value.js';
import type { ImportedCollection, SourcePlace } from '../../model.js';
import { fieldOf, JSON_STRING, parseJsonSource } from '../shared/json-source.js';
import { readNearbyFile } from '../shared/nearby-files.js';
import { sourceError, type SourceFile } from '../source-file.js';

export interface Setting {
  place: SourcePlace;
  /** May have variables in it. */
  text: string;
  isSecret: boolean;
}

export interface Environments {
  /** By the environment's name, `$shared` included, and then by the variable's. */
  settings: Map<string, Map<string, Setting>>;
  used: SourceFile[];
  notes: ImportedCollection['notes'][number][];
}

export const SHARED = '$shared';
const VSCODE_KEY = 'rest-client.environmentVariables';
/** A later file wins. */
const FILE_NAMES = [
  '.vscode/settings.json',
  'rest-client.env.json',
  'http-client.env.json',
  'http-client.private.env.json',
];
const CLIENT_SETTINGS = ['Security', 'SSLConfiguration'];

const rank = ({ path }: SourceFile): number =>
  FILE_NAMES.findIndex((name) => basename(name) === basename(path));

/** Those that were given, and those beside the requests, where the clients find them. */
export async function readEnvironments(
  files: readonly SourceFile[],
  sources: readonly SourceFile[],
): Promise<Environments> {
  const found = new Map<string, SourceFile>();
  for (const source of new Map(sources.map((file) => [dirname(file.path), file])).values()) {
    for (const name of FILE_NAMES) {
      const file = await readNearbyFile(source, name, { allowsHidden: true });
      if (file) found.set(file.path, file);
    }
  }
  for (const file of files) {
    if (rank(file) >= 0 || (file.foundIn === undefined && /\.env\.json$/.test(file.path)))
      found.set(file.path, file);
  }
  const used = [...found.values()].filter(
    (file) => rank(file) !== 0 || file.text.includes(VSCODE_KEY),
  );
  const result: Environments = { settings: new Map(), used, notes: [] };
  for (const file of used.toSorted((a, b) => rank(a) - rank(b))) addFile(file, result);
  return result;
}

function addFile(file: SourceFile, { settings, notes }: Environments): void {
  const document = parseJsonSource({ ...file, text: blankComments(file.text) });
  const environments = rank(file) === 0 ? fieldOf(document, VSCODE_KEY) : document;
  const placeOf = (...keys: string[]): SourcePlace => {
    const offset = keys.reduce(
      (from, key) => Math.max(from, file.text.indexOf(`"${key}"`, from)),
      0,
    );
    return { file: file.name, line: file.text.slice(0, offset).split('\n').length };
  };
  if (!isMap(environments)) throw sourceError(placeOf(), 'expected a map of environments');
  for (const [environment, values] of Object.entries(environments)) {
    if (environment === '$schema') continue;
    if (!isMap(values))
      throw sourceError(placeOf(environment), `the environment ${environment} is not a map`);
    const variables = settings.get(environment) ?? new Map<string, Setting>();
    settings.set(environment, variables);
    for (const name of CLIENT_SETTINGS.filter((key) => isMap(values[key]))) {
      notes.push({
        place: placeOf(environment, name),
        message: `${name} was left out; see the keys auth and tls`,
      });
    }
    for (const [name, text] of flatten(values)) {
      const place = placeOf(environment, name);
      const earlier = variables.get(name);
      if (
        earlier &&
        earlier.text !== text &&
        dirname(earlier.place.file) !== dirname(file.name) &&
        !earlier.place.file.includes('.vscode')
      ) {
        notes.push({
          place,
          message: `${name} replaces another value in ${earlier.place.file}; import the folders apart`,
        });
      }
      const isSecret = file.path.includes('.private.') && !/^https?:\/\/[^@?]*$/.test(text);
      variables.set(name, { place, text, isSecret });
    }
  }
}

/** JetBrains reads `{{user.name}}` and `{{ids[0]}}` from nested values. */
function flatten(values: ValueMap): [name: string, text: string][] {
  const visit = (name: string, value: Value): [string, string][] => {
    if (Array.isArray(value))
      return value.flatMap((item, index) => visit(`${name}[${index}]`, item));
    if (isMap(value))
      return Object.entries(value).flatMap(([key, field]) => visit(`${name}.${key}`, field));
    return [[name, typeof value === 'string' ? value : stringifyJson(value)]];
  };
  return Object.entries(values).flatMap(([name, value]) =>
    CLIENT_SETTINGS.includes(name) && isMap(value) ? [] : visit(name, value),
  );
}

/** Both editors allow comments and a last comma. Lines keep their numbers. */
function blankComments(json: string): string {
  const blank = (text: string, pattern: string): string =>
    text.replace(new RegExp(`${JSON_STRING}|${pattern}`, 'g'), (match) =>
      match.startsWith('"') ? match : match.replace(/./g, ' '),
    );
  return blank(blank(json, String.raw`//.*|/\*[^]*?\*/`), String.raw`,(?=\s*[\]}])`);
}
