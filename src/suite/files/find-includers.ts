import { readdirSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import type { Source } from '../../language/source.js';
import { CompileContext } from '../compile-context.js';
import { readDocument } from '../pipeline-document.js';
import type { Configuration } from '../settings/configuration.js';
import type { SharedSettings } from '../settings/layers.js';
import type { SharedLoadState } from '../shared-load-state.js';
import { isHidden, isPipelineName, tryStat, type FileSearch } from './discover.js';
import { resolveUserPath } from './paths.js';
import { listWholeSuite } from './unselected-files.js';

/** Spares all other files from being parsed for this. */
const INCLUDES_KEY = /\bincludes?["']?[ \t]*:/;

/**
 * The existing files that `source` includes. If it is too broken to tell, those of `knownPaths`
 * that it names, since each of them would fail on its own with errors that only follow from that.
 */
export async function listIncludedPaths(
  source: Source,
  knownPaths: readonly string[],
  settings: SharedSettings,
  shared: SharedLoadState,
): Promise<string[]> {
  if (!INCLUDES_KEY.test(source.text)) return [];
  const document = await readDocument(source, settings, new CompileContext(shared));
  if (!document) {
    if (!/^includes:/m.test(source.text)) return [];
    const words = new Set(source.text.split(/[\s'"[\],/\\]+/));
    return knownPaths.filter((path) => path !== source.path && words.has(basename(path)));
  }
  return (document.includes ?? [])
    .map(({ value }) => resolveUserPath(dirname(source.path), value))
    .filter((path) => tryStat(path)?.isFile());
}

/**
 * The files that may include one of `paths`, which were asked for without them: the rest of the
 * suite, and for a file outside the suite, the files beside and above it.
 */
export async function listPossibleIncluders(
  paths: readonly string[],
  search: FileSearch,
  configuration: Configuration,
): Promise<string[]> {
  if (!search.paths?.length) return [];
  const found = new Set(await listWholeSuite(search, configuration));
  const folders = new Set(paths.filter((path) => !found.has(path)).map((path) => dirname(path)));
  // Iterating a Set also visits what is added on the way.
  for (const folder of folders) {
    for (const path of listPipelinesIn(folder)) found.add(path);
    if (folder.startsWith(search.cwd + sep)) folders.add(dirname(folder));
  }
  for (const path of paths) found.delete(path);
  return [...found];
}

function listPipelinesIn(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => !isHidden(name) && isPipelineName(name));
    return names.sort().map((name) => join(folder, name));
  } catch {
    return [];
  }
}
