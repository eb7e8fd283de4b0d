import { basename, join } from 'node:path';
import type { ImportedCollection } from '../../model.js';
import type { DataNode } from '../collections/data-node.js';
import { isDataFile, readRows } from '../collections/data-rows.js';
import { Placeholders } from '../collections/placeholders.js';
import type { Note } from '../collections/request-draft.js';
import type { ReadSources } from '../index.js';
import type { SourceFile } from '../source-file.js';
import { findCollections, type CollectionFiles } from './find-collections.js';
import { readTree, type BrunoTree } from './read-tree.js';
import { toRequest, type CollectionContext } from './request.js';
import { listInRunOrder } from './run-order.js';
import {
  listVariableNames,
  readDotenv,
  readWorkspace,
  toEnvironments,
  toVariables,
} from './variables.js';

export async function readSources(files: readonly SourceFile[]): Promise<ReadSources> {
  const found = findCollections(files);
  if (found.length === 0) return { collections: [], used: [] };
  const dataFiles = files.filter((file) => file.foundIn === undefined && isDataFile(file));
  const rows = await readRows(dataFiles);
  const collections: ImportedCollection[] = [];
  let used = dataFiles;
  for (const source of found) {
    const tree = await readTree(source);
    const dotenv = source.files.filter(({ path }) => path === join(source.root, '.env'));
    collections.push({
      ...(await toCollection(source, tree, dotenv, files)),
      ...(rows && { rows }),
    });
    used = used.concat(tree.used, dotenv);
  }
  return { collections, used };
}

async function toCollection(
  { root }: CollectionFiles,
  { top, config, environments, ignored }: BrunoTree,
  dotenv: readonly SourceFile[],
  files: readonly SourceFile[],
): Promise<ImportedCollection> {
  const ordered = listInRunOrder(top);
  const levels = ordered.flatMap((folder) => [...folder.levels, ...folder.requests]);
  const globals = await readWorkspace(root, files);
  const placeholders = new Placeholders(
    'bruno',
    listVariableNames(levels, [...environments, ...globals]),
  );
  const notes: Note[] = ignored.map(({ name }) => ({
    place: { file: name, line: 1 },
    message: 'this request was left out, as in Bruno: its collection has the other format',
  }));
  if (config) notes.push(...noteConnectionSettings(config));

  const own = toEnvironments(environments, 'environment', placeholders, notes);
  const global = toEnvironments(globals, 'global', placeholders, notes);
  // With several, each is chosen with `--env`, together with the collection's own of that name.
  const hasOneGlobal = global.length === 1;
  const variables = [
    ...toVariables(top.level?.variables ?? [], 'collection', placeholders),
    ...(hasOneGlobal ? global.flatMap((environment) => environment.variables) : []),
    ...dotenv.flatMap(readDotenv),
  ];
  const settings = config?.get('extensions', 'bruno').exists
    ? config.get('extensions', 'bruno')
    : config;
  const context: CollectionContext = {
    root,
    top: top.level,
    isSequential: settings?.get('scripts', 'flow').value === 'sequential',
    placeholders,
    notes,
    translated: new Map(),
  };
  const defaultEnvironment = settings?.get('presets', 'defaultEnvironment').text();
  return {
    name: config?.get('name').text() || config?.get('info', 'name').text() || basename(root),
    format: 'bruno',
    folders: ordered.map(({ path, levels, requests }) => ({
      path,
      requests: requests.map((request) => toRequest(request, levels, context)),
    })),
    sharesState: true,
    onFailure: 'continue',
    acceptsAnyStatus: true,
    variables,
    environments: hasOneGlobal ? own : [...own, ...global],
    ...(defaultEnvironment && { defaultEnvironment }),
    notes,
  };
}

function noteConnectionSettings(config: DataNode): Note[] {
  const settings = config.get('opencollection').exists ? config.get('config') : config;
  const notes: Note[] = [];
  const proxy = settings.get('proxy');
  const host = proxy.get('hostname').text() || proxy.get('config', 'hostname').text();
  if (host !== '' && !proxy.isDisabled() && proxy.get('inherit').value !== true) {
    notes.push({
      place: proxy.place,
      message: 'the proxy was left out; set HTTP_PROXY or HTTPS_PROXY',
    });
  }
  const certificates = settings.get('clientCertificates');
  const list = Array.isArray(certificates.value) ? certificates : certificates.get('certs');
  for (const certificate of list.enabledItems()) {
    const message = `the client certificate for ${certificate.get('domain').text()} was left out; set "tls"`;
    notes.push({ place: certificate.place, message });
  }
  return notes;
}
