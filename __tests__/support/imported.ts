import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { writeCollections } from '../../src/cli/import/import-sources.js';
import { folderWith } from './folders.js';
import { run } from './run.js';

export const place = { file: 'source', line: 1 };

/** `<<name>>` reads a variable, and `<<scope:name>>` one of that scope. */
export const code = (source) =>
  source
    .split(/<<(.*?)>>/)
    .map((part, index) => {
      const [variable, scope] = part.split(':').reverse();
      return index % 2 ? { variable, scope } : part;
    })
    .filter(Boolean);

export const text = (source) =>
  code(source).map((piece) => (typeof piece === 'string' ? piece : { expression: [piece] }));

export const pairs = (map) => Object.entries(map).map(([name, value]) => [text(name), text(value)]);

export const variables = (map, scope = 'collection') =>
  Object.entries(map).map(([name, value]) => ({ name, scope, value: { text: text(value) } }));

/** `line` is a method and a URL. */
export function request(name, line, rest = {}) {
  const [method, url] = line.split(/ (.*)/);
  return { name, place, method, url: text(url), headers: [], before: [], after: [], ...rest };
}

export const collection = (requests, rest = {}) => ({
  name: 'Shop',
  format: 'postman',
  folders: [{ path: [], requests }],
  sharesState: true,
  onFailure: 'continue',
  acceptsAnyStatus: true,
  variables: [],
  environments: [],
  notes: [],
  ...rest,
});

export function readTree(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path, 'utf8')]));
}

/** Writes the project of collections that are already read. `run` runs a copy of it. */
export async function writeProject(collections, { folder = folderWith(), roots = [] } = {}) {
  const summary = await writeCollections([collections].flat(), roots, folder, folder);
  const files = readTree(folder);
  const committed = Object.entries(files).filter(([path]) => !/^\.(env|pipeproof)/.test(path));
  return {
    folder,
    summary,
    files,
    committed: committed.map((entry) => entry.join('\n')).join('\n'),
    run: (options) => run(files, options),
  };
}
