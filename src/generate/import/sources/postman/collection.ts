import { basename } from 'node:path';
import type { ImportedCollection, ImportedFolder, ImportedRequest } from '../../model.js';
import type { DataNode } from '../collections/data-node.js';
import { Placeholders } from '../collections/placeholders.js';
import { RequestDraft, type Note } from '../collections/request-draft.js';
import { sourceError, type SourceFile } from '../source-file.js';
import type { PostmanFile } from './classify-file.js';
import { inherit, NOTHING_INHERITED, type Inherited } from './inherited.js';
import { readRequest } from './request.js';
import { readVariables } from './variables.js';

export function readCollection(
  root: DataNode,
  file: SourceFile,
  companions: readonly PostmanFile[],
): ImportedCollection {
  const version = /\/v(\d+)\.[\d.]+/.exec(root.get('info', 'schema').text())?.[1] ?? '2';
  if (version !== '2') {
    const message = `the format is version ${version}; export the collection as version 2.1`;
    throw sourceError(root.get('info', 'schema').place, message);
  }
  if (!root.get('item').exists) throw sourceError(root.place, 'the collection has no "item"');

  const placeholders = new Placeholders('postman');
  const variables = readVariables(root.get('variable'), 'collection', placeholders);
  const environments = [];
  for (const companion of companions) {
    if (companion.kind === 'globals') {
      variables.push(...readVariables(companion.variables, 'global', placeholders));
    } else if (companion.kind === 'environment') {
      const own = readVariables(companion.variables, 'environment', placeholders);
      environments.push({ name: companion.name, variables: own });
    }
  }

  const notes: Note[] = [];
  const folders: ImportedFolder[] = [];

  function addFolder(folder: DataNode, path: readonly string[], outer: Inherited): void {
    const inherited = inherit(outer, folder, folder.get('auth'));
    let requests: ImportedRequest[] = [];
    for (const item of folder.get('item').items()) {
      if (item.expectMap().get('variable').items().length > 0) {
        const message = 'the variables of a folder or a request were left out: Newman ignores them';
        notes.push({ place: item.get('variable').place, message });
      }
      if (item.get('item').exists) {
        const countBefore = folders.length;
        addFolder(item, [...path, item.get('name').text()], inherited);
        if (folders.length > countBefore) requests = [];
      } else if (item.get('request').exists) {
        if (requests.length === 0) folders.push({ path, requests });
        requests.push(readRequest(item, inherited, file, new RequestDraft(placeholders, notes)));
      } else {
        notes.push({ place: item.place, message: 'this item has no request, and was left out' });
      }
    }
  }

  addFolder(root, [], NOTHING_INHERITED);
  return {
    name: root.get('info', 'name').text() || basename(file.path).replace(/\..*/, ''),
    format: 'postman',
    folders,
    sharesState: true,
    onFailure: 'continue',
    acceptsAnyStatus: true,
    variables,
    environments,
    notes,
  };
}
