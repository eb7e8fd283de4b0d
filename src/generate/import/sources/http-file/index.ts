import type { ImportedCollection, ImportedFolder, ImportedRequest } from '../../model.js';
import type { ReadSources } from '../index.js';
import { nameCollection, toFolderPath } from '../shared/nearby-files.js';
import type { SourceFile } from '../source-file.js';
import { translateCurl } from './curl-request.js';
import { readEnvironments, SHARED, type Setting } from './environments.js';
import { parseFile, type WrittenFile, type WrittenRequest } from './parse-file.js';
import { References } from './references.js';
import { translateRequest } from './request.js';
import { Templates } from './templates.js';
import { findConstants, listPlaceholders, translateVariables } from './variables.js';

const FIRST_LINE =
  /^(@[^\s=]+\s*=|< *\{%|(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS|GRAPHQL) +(https?:|\{\{|\/))/;

export async function readSources(files: readonly SourceFile[]): Promise<ReadSources> {
  const sources = files.filter(isHttpFile);
  const [first] = sources;
  if (!first) return { collections: [], used: [] };
  const written = sources.map(parseFile);
  const environments = await readEnvironments(files, sources);
  const constants = findConstants(written, environments);
  const usedNames = new Set([
    ...sources.flatMap(({ text }) => listPlaceholders(text)),
    ...[constants, ...environments.settings.values()].flatMap((values) => [...values.keys()]),
  ]);
  const folders: ImportedFolder[] = [];
  for (const file of written) {
    const requests = await translateFile(
      file,
      constants,
      environments.settings.get(SHARED),
      new Set(usedNames),
    );
    folders.push({ path: toFolderPath(file.source), requests });
  }
  const variables = await translateVariables(written, constants, environments);
  const commands = written.flatMap((file) => file.commands);
  const collection: ImportedCollection = {
    name: nameCollection(first),
    format: 'http',
    folders: folders.filter(({ requests }) => requests.length > 0),
    sharesState: readsAcrossFiles(written, folders),
    onFailure: 'continue',
    // Files with no handler have no verdicts to keep, and should not pass on a 500.
    acceptsAnyStatus: written.some(({ requests }) =>
      requests.some(({ after }) => after.length > 0),
    ),
    ...variables,
    notes: [
      ...environments.notes,
      ...variables.notes,
      ...commands.map(({ place, text }) => ({
        place,
        message: `"${text.trim()}" was left out; call the task in a pipeline`,
      })),
    ],
  };
  return { collections: [collection], used: [...sources, ...environments.used] };
}

function isHttpFile({ path, text, foundIn }: SourceFile): boolean {
  if (/\.(http|rest)$/i.test(path)) return true;
  if (foundIn !== undefined) return false;
  const first = text.split('\n').find((line) => !/^\s*(#|\/\/|$)/.test(line));
  return FIRST_LINE.test(first?.trim() ?? '');
}

async function translateFile(
  { source, requests, variables }: WrittenFile,
  constants: ReadonlyMap<string, Setting>,
  shared: ReadonlyMap<string, Setting> | undefined,
  usedNames: Set<string>,
): Promise<ImportedRequest[]> {
  const references = new References(requests, usedNames);
  const inlined = variables.filter(({ name }) => !constants.has(name));
  const translated = new Map<WrittenRequest, ImportedRequest[]>();
  for (const request of requests) {
    const templates = new Templates({ place: request.place, inlined, shared, references, request });
    translated.set(
      request,
      request.method === 'CURL'
        ? await translateCurl(request, source, templates)
        : [await translateRequest(request, source, templates)],
    );
  }
  return references.listInOrder().flatMap((written) =>
    (translated.get(written) ?? []).map((request) => ({
      ...request,
      after: [...references.listWrites(written), ...request.after],
    })),
  );
}

/** JetBrains' global variables outlive a file, so one file may log in for the others. */
function readsAcrossFiles(
  files: readonly WrittenFile[],
  folders: readonly ImportedFolder[],
): boolean {
  const writes = folders.map(({ requests }) => {
    const actions = requests.flatMap(({ before, after }) => [...before, ...after]);
    return new Set(
      actions.flatMap((action) => {
        if (action.kind === 'set') return [action.variable];
        return action.kind === 'untranslated' && action.writes !== 'any' ? action.writes : [];
      }),
    );
  });
  const written = new Set(writes.flatMap((names) => [...names]));
  return files.some(({ source: { text }, variables }, index) => {
    const gets = [...text.matchAll(/global\.get\(\s*['"]([^'"]+)/g)].map(([, name = '']) => name);
    const isOwn = (name: string): boolean =>
      writes[index]?.has(name) === true || variables.some((variable) => variable.name === name);
    return [...listPlaceholders(text), ...gets].some((name) => written.has(name) && !isOwn(name));
  });
}
