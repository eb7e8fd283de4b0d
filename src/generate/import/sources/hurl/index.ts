import { basename } from 'node:path';
import type {
  ImportedCollection,
  ImportedEnvironment,
  ImportedFolder,
  ImportedRequest,
} from '../../model.js';
import type { ReadSources } from '../index.js';
import { nameCollection, toFolderPath } from '../shared/nearby-files.js';
import type { SourceFile } from '../source-file.js';
import { parseEntries } from './parse-entries.js';
import { translateEntry } from './request.js';
import type { Entry } from './syntax.js';
import { readVariablesFile } from './variables-file.js';

const REQUEST_LINE = /^[ \t]*[A-Z]+[ \t]+(https?:|\{\{)/m;
/** What an `.http` file never has. */
const HURL_LINE =
  /^[ \t]*(HTTP(\/[\d.*]+)? +(\d{3}|\*)|\[(Asserts|Captures|Options|BasicAuth|Cookies|(Query|Form|Multipart)\w*)\])[ \t]*(#.*)?$/m;

export async function readSources(files: readonly SourceFile[]): Promise<ReadSources> {
  const sources = files.filter(isHurlFile);
  const [first] = sources;
  if (!first) return { collections: [], used: [] };
  const folders: ImportedFolder[] = [];
  const notes: ImportedCollection['notes'][number][] = [];
  for (const file of sources) {
    const requests: ImportedRequest[] = [];
    for (const entry of parseEntries(file)) {
      requests.push(...(await translateEntry(entry, file)));
      notes.push(...noteLooserChecks(entry));
    }
    if (requests.length > 0) folders.push({ path: toFolderPath(file), requests });
  }
  const variableFiles = findVariableFiles(files, sources);
  const all = [...variableFiles.values()];
  // Files that set different variables are used together. Those that overlap are alternatives.
  const names = all.flatMap(({ variables }) => variables.map(({ name }) => name));
  const areAlternatives = new Set(names).size < names.length;
  const variables = areAlternatives ? [] : all.flatMap((environment) => environment.variables);
  const collection: ImportedCollection = {
    name: nameCollection(first),
    format: 'hurl',
    folders,
    sharesState: false,
    onFailure: 'stop',
    acceptsAnyStatus: true,
    requiresVariables: true,
    variables: variables.map((variable) => ({ ...variable, scope: 'global' })),
    environments: areAlternatives ? all : [],
    notes,
  };
  return { collections: [collection], used: [...sources, ...variableFiles.keys()] };
}

function isHurlFile({ path, text, foundIn }: SourceFile): boolean {
  if (/\.hurl$/i.test(path)) return true;
  return (
    foundIn === undefined &&
    !/\.(http|rest)$/i.test(path) &&
    REQUEST_LINE.test(text) &&
    HURL_LINE.test(text)
  );
}

/** A folder may hold the service's own `.env`, so only what the requests read is taken from it. */
function findVariableFiles(
  files: readonly SourceFile[],
  sources: readonly SourceFile[],
): Map<SourceFile, ImportedEnvironment> {
  const placeholders = sources.flatMap(({ text }) => [
    ...text.matchAll(/\{\{\s*([^\s{}]+)\s*\}\}/g),
  ]);
  const readNames = new Set(placeholders.map(([, name]) => name));
  const found = new Map<SourceFile, ImportedEnvironment>();
  for (const file of files) {
    const isNamed = file.foundIn === undefined;
    const variables = readVariablesFile(file)?.filter(({ name }) => isNamed || readNames.has(name));
    if (!variables?.length) continue;
    const name = basename(file.path).replace(/^\.env\.|(?<=.)\.(env|properties|txt)$/, '');
    found.set(file, { name, variables });
  }
  return found;
}

function noteLooserChecks({ response }: Entry): ImportedCollection['notes'] {
  const message = 'isFloat became a check for any number, since 1.0 and 1 are the same value here';
  return (response?.asserts ?? [])
    .filter(({ predicate, isNegated }) => predicate.name === 'isFloat' && !isNegated)
    .map(({ place }) => ({ place, message }));
}
