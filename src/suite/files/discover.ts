import { readdirSync, realpathSync, statSync, type Stats } from 'node:fs';
import { basename, join } from 'node:path';
import type { Located } from '../../fields/scalars.js';
import { UserError, withSpan } from '../../language/errors.js';
import type { Span } from '../../language/source.js';
import { hasExtension, resolveUserPath } from './paths.js';
import { fileNotFound, toReadError } from './read-source.js';

export interface FileSearch {
  cwd: string;
  /** Paths in messages are relative to this. */
  root?: string;
  paths?: readonly string[];
}

export interface FoundFile {
  path: string;
  /** True for a file asked for by name, which is run even if another refers to it. */
  isExplicit: boolean;
}

export interface FoundFiles {
  files: FoundFile[];
  /** What the search came across and left out, though its name does not say that this is meant. */
  passedOver: string[];
}

export const CONFIGURATION_FILE_NAMES = ['pipeproof.yaml', 'pipeproof.yml'];

export const isPipelineName = (path: string): boolean =>
  hasExtension(path, 'yaml', 'yml', 'j2') && !CONFIGURATION_FILE_NAMES.includes(basename(path));
export const isHidden = (name: string): boolean => /^[_.]|^node_modules$/.test(name);
/** Other tools look for tests in such folders, so their first character is no request to hide them. */
const isTestFolder = (name: string): boolean => /^__|^[_.](tests?|specs?)$/i.test(name);

export function tryStat(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

interface SearchPath {
  value: string;
  /** Set for a path from the configuration. */
  span?: Span;
}

/** Searches the given paths, or else the configured ones, or else pipelines/. */
export async function findFiles(
  { paths = [], cwd, root = cwd }: FileSearch,
  configured: { folder: string; paths?: readonly Located<string>[] },
  reportError: (error: unknown) => void,
): Promise<FoundFiles> {
  const folder = paths.length > 0 ? cwd : configured.folder;
  const searchPaths: SearchPath[] =
    paths.length > 0 ? paths.map((value) => ({ value })) : [...(configured.paths ?? [])];
  if (searchPaths.length === 0) {
    if (!tryStat(resolveUserPath(folder, 'pipelines'))) {
      const hint = 'name the files to run, or start a project with "pipeproof init"';
      throw new UserError('no-tests', `there is no folder pipelines/; ${hint}`);
    }
    searchPaths.push({ value: 'pipelines' });
  }
  const found = new Map<string, FoundFile>();
  const passedOver: string[] = [];
  for (const { value, span } of searchPaths) {
    try {
      for (const file of await discover(value, folder, root, passedOver)) {
        if (!found.get(file.path)?.isExplicit) found.set(file.path, file);
      }
    } catch (error) {
      reportError(span ? withSpan(error, span) : error);
    }
  }
  return { files: [...found.values()], passedOver: passedOver.filter((path) => !found.has(path)) };
}

/** The pipeline files of one file, folder or glob, in an order that is the same on every system. */
async function discover(
  userPath: string,
  folder: string,
  root: string,
  passedOver: string[],
): Promise<FoundFile[]> {
  const path = resolveUserPath(folder, userPath);
  const stats = tryStat(path);
  if (stats && !stats.isDirectory()) return [{ path, isExplicit: true }];
  if (!stats && !/[*?[{]/.test(userPath)) throw fileNotFound(path, root);
  const listed = stats ? walkFolder(path, root) : await expandGlob(userPath, folder, root);
  const paths: string[] = [];
  for (const file of listed) {
    if (isPipelineName(file.path) && !file.isInHiddenFolder) paths.push(file.path);
    else passedOver.push(file.path);
  }
  if (paths.length === 0) {
    throw new UserError('no-tests', `found no .yaml, .yml or .j2 file in ${userPath}`);
  }
  return paths.map((file) => ({ path: file, isExplicit: false }));
}

function listFolder(folder: string, root: string, isOptional: boolean): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (isOptional) return [];
    throw toReadError(error, folder, root);
  }
}

interface ListedFile {
  path: string;
  isInHiddenFolder: boolean;
}

function walkFolder(
  folder: string,
  root: string,
  isInHiddenFolder = false,
  visited = new Set<string>(),
): ListedFile[] {
  const realPath = realpathSync(folder);
  if (visited.has(realPath)) return [];
  // A link may lead to a hidden folder by another name, and its files then run.
  const nextVisited = isInHiddenFolder ? new Set(visited) : visited;
  nextVisited.add(realPath);
  const names = listFolder(folder, root, isInHiddenFolder);
  const wantedNames = names.filter((name) => !isHidden(name) || isTestFolder(name));
  return wantedNames.sort().flatMap((name) => {
    const path = join(folder, name);
    if (!tryStat(path)?.isDirectory()) return isHidden(name) ? [] : [{ path, isInHiddenFolder }];
    return walkFolder(path, root, isInHiddenFolder || isHidden(name), nextVisited);
  });
}

async function expandGlob(userPath: string, cwd: string, root: string): Promise<ListedFile[]> {
  const { glob } = await import('tinyglobby');
  const pattern = userPath.replaceAll('\\', '/');
  const literalSegments = new Set(pattern.split('/'));
  const matches = await glob(pattern, {
    cwd,
    onlyFiles: false,
    expandDirectories: false,
    ignore: ['**/node_modules'],
  });
  const isWanted = (part: string): boolean =>
    !isHidden(part) || literalSegments.has(part) || part === '..';
  return matches.sort().flatMap((match) => {
    const hiddenParts = match.split('/').filter((part) => !isWanted(part));
    if (!hiddenParts.every(isTestFolder)) return [];
    const path = resolveUserPath(cwd, match);
    const isInHiddenFolder = hiddenParts.length > 0;
    if (tryStat(path)?.isDirectory()) return walkFolder(path, root, isInHiddenFolder);
    return isWanted(basename(path)) ? [{ path, isInHiddenFolder }] : [];
  });
}
