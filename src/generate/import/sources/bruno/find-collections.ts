import { existsSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { sourceError, type SourceFile } from '../source-file.js';

export interface CollectionFiles {
  root: string;
  format: 'bru' | 'yml';
  /** `bruno.json` or `opencollection.yml`. */
  config?: SourceFile;
  /** Everything below the root that is in no inner collection. */
  files: SourceFile[];
}

const CONFIG_NAMES = ['bruno.json', 'opencollection.yml'];

export function findCollections(files: readonly SourceFile[]): CollectionFiles[] {
  const collections = new Map<string, CollectionFiles>();
  for (const config of files.filter(isConfig)) {
    const format = /\.json$/.test(config.path) ? 'bru' : 'yml';
    const isBundled = /^items:/m.test(config.text);
    if (config.foundIn === undefined && !isBundled) throw nameFolderError(config);
    const root = dirname(config.path);
    // Where a folder has both, Bruno reads the YAML.
    if (collections.get(root)?.format !== 'yml')
      collections.set(root, { root, format, config, files: [] });
  }
  const loose: SourceFile[] = [];
  for (const file of files) {
    const owner = listAncestors(file.path).find((folder) => collections.has(folder));
    (collections.get(owner ?? '')?.files ?? loose).push(file);
  }
  for (const file of loose) {
    const isBru = file.path.endsWith('.bru');
    if (!isBru && !isYamlRequest(file)) continue;
    const hasConfig = (folder: string): boolean =>
      CONFIG_NAMES.some((name) => existsSync(join(folder, name)));
    if (listAncestors(file.path).some(hasConfig)) throw nameFolderError(file);
    const root = file.foundIn ?? dirname(file.path);
    if (collections.has(root)) continue;
    const inside = loose.filter(({ path, foundIn }) => (foundIn ?? dirname(path)) === root);
    collections.set(root, { root, format: isBru ? 'bru' : 'yml', files: inside });
  }
  return [...collections.values()];
}

function isConfig({ path, text }: SourceFile): boolean {
  return (
    CONFIG_NAMES.includes(basename(path)) ||
    (/\.ya?ml$/.test(path) && /^opencollection:.*\n[^]*^items:/m.test(text))
  );
}

/** A collection's folder may hold other YAML too, such as an OpenAPI document. */
export function isYamlRequest({ path, text }: SourceFile): boolean {
  return (
    path.endsWith('.yml') && /^info:/m.test(text) && /^(http|graphql|grpc|websocket):/m.test(text)
  );
}

function nameFolderError({ name }: SourceFile): Error {
  const folder = 'the folder that has its bruno.json or opencollection.yml';
  return sourceError(
    { file: name, line: 1 },
    `this is a part of a Bruno collection; import ${folder}`,
  );
}

/** Nearest first. */
export function listAncestors(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [] : [parent, ...listAncestors(parent)];
}

export function splitPath({ root }: CollectionFiles, { path }: SourceFile): string[] {
  return relative(root, path).split(sep);
}
