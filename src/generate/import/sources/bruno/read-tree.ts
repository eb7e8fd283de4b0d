import { basename } from 'node:path';
import { DataNode } from '../collections/data-node.js';
import { sourceError, type SourceFile } from '../source-file.js';
import { isYamlRequest, splitPath, type CollectionFiles } from './find-collections.js';
import type { BrunoEnvironment, BrunoFolder } from './model.js';
import { readBruEnvironment, readBruLevel, readBruRequest } from './read-bru.js';
import { addYamlItems, readYamlEnvironment, readYamlLevel, readYamlRequest } from './read-yaml.js';

export interface BrunoTree {
  top: BrunoFolder;
  environments: BrunoEnvironment[];
  config?: DataNode;
  /** Requests in the other of the two formats, which Bruno does not run. */
  ignored: SourceFile[];
  used: SourceFile[];
}

export async function readTree(collection: CollectionFiles): Promise<BrunoTree> {
  const { format, config, root } = collection;
  const tree: BrunoTree = {
    top: createFolder(basename(root)),
    environments: [],
    ignored: [],
    used: [],
  };
  if (config) {
    tree.config = (await DataNode.parse(config, format === 'bru' ? 'json' : 'yaml')).expectMap();
    tree.used.push(config);
  }
  if (tree.config && format === 'yml') {
    tree.top.level = readYamlLevel(tree.config);
    addYamlItems(tree.config, tree.top);
    const environments = tree.config.get('config', 'environments').items();
    tree.environments.push(...environments.map((node) => readYamlEnvironment(node)));
  }
  for (const file of collection.files) {
    if (file === config) continue;
    const directories = splitPath(collection, file).slice(0, -1);
    if (file.path.endsWith(`.${format}`)) {
      const isUsed = await (format === 'bru' ? addBru : addYaml)(file, directories, tree);
      if (isUsed) tree.used.push(file);
    } else if (isYamlRequest(file) || (file.path.endsWith('.bru') && /^\s+url:/m.test(file.text))) {
      tree.ignored.push(file);
    }
  }
  return tree;
}

function addBru(file: SourceFile, directories: readonly string[], tree: BrunoTree): boolean {
  const name = basename(file.path);
  if (directories[0] === 'environments') {
    tree.environments.push(readBruEnvironment(file));
  } else if (name === (directories.length === 0 ? 'collection.bru' : 'folder.bru')) {
    findFolder(tree.top, directories).level = readBruLevel(file);
  } else if (name !== 'collection.bru' && name !== 'folder.bru') {
    const request = readBruRequest(file);
    if (request) findFolder(tree.top, directories).requests.push(request);
  }
  return true;
}

async function addYaml(
  file: SourceFile,
  directories: readonly string[],
  tree: BrunoTree,
): Promise<boolean> {
  const name = basename(file.path, '.yml');
  const hasRequestType =
    /^\s+type: *["']?(http|graphql)\b/m.test(file.text) && /^info:/m.test(file.text);
  if (directories[0] === 'environments') {
    tree.environments.push(readYamlEnvironment(await DataNode.parse(file, 'yaml'), name));
  } else if (name === 'folder' && directories.length > 0) {
    findFolder(tree.top, directories).level = readYamlLevel(await DataNode.parse(file, 'yaml'));
  } else if (
    isYamlRequest(file) ||
    (hasRequestType && !/^["']?(openapi|swagger|asyncapi)\b/m.test(file.text))
  ) {
    const request = readYamlRequest(await DataNode.parse(file, 'yaml'), name);
    if (request) findFolder(tree.top, directories).requests.push(request);
  } else if (
    /^(http|graphql):\n(?: .*\n)*? +url:/m.test(file.text) &&
    /^ +method:/m.test(file.text)
  ) {
    throw sourceError({ file: file.name, line: 1 }, 'the request has no "info"');
  } else {
    return false;
  }
  return true;
}

function createFolder(directoryName: string): BrunoFolder {
  return { directoryName, folders: [], requests: [] };
}

function findFolder(top: BrunoFolder, directories: readonly string[]): BrunoFolder {
  let folder = top;
  for (const name of directories) {
    let inner = folder.folders.find(({ directoryName }) => directoryName === name);
    if (!inner) {
      inner = createFolder(name);
      folder.folders.push(inner);
    }
    folder = inner;
  }
  return folder;
}
