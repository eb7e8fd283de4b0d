import { readdirSync, realpathSync, statSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../language/errors.js';
import { hasExtension, resolveWritten } from './paths.js';
import { noSuchFile } from './reader.js';

export interface Found {
  path: string;
  /** True for a file asked for by name, which is run even if another refers to it. */
  named: boolean;
}

const isPipelineName = (path: string): boolean => hasExtension(path, 'yaml', 'yml', 'j2');
const isHidden = (name: string): boolean => /^[_.]|^node_modules$/.test(name);

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** The pipeline files of one file, folder or glob, in an order that is the same on every system. */
export async function discover(written: string, folder: string, root: string): Promise<Found[]> {
  const path = resolveWritten(folder, written);
  const stats = statOf(path);
  if (stats && !stats.isDirectory()) return [{ path, named: true }];
  if (!stats && !/[*?[{]/.test(written)) throw noSuchFile(path, root);
  const paths = stats ? walk(path, new Set()) : await expand(written, folder);
  if (paths.length === 0) throw new UserError('no-tests', `found no .yaml, .yml or .j2 file in ${written}`);
  return paths.map((file) => ({ path: file, named: false }));
}

function walk(folder: string, visited: Set<string>): string[] {
  const real = realpathSync(folder);
  if (visited.has(real)) return [];
  visited.add(real);
  const names = readdirSync(folder).filter((name) => !isHidden(name));
  return names.sort().flatMap((name) => {
    const path = join(folder, name);
    if (statOf(path)?.isDirectory()) return walk(path, visited);
    return isPipelineName(name) ? [path] : [];
  });
}

async function expand(written: string, cwd: string): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  const pattern = written.replaceAll('\\', '/');
  const spelledOut = new Set(pattern.split('/'));
  const matches = await glob(pattern, { cwd, onlyFiles: false, expandDirectories: false, ignore: ['**/node_modules'] });
  const isWanted = (part: string): boolean => !isHidden(part) || spelledOut.has(part) || part === '..';
  return matches.sort().flatMap((match) => {
    if (!match.split('/').every(isWanted)) return [];
    const path = resolveWritten(cwd, match);
    return statOf(path)?.isDirectory() ? walk(path, new Set()) : [path].filter(isPipelineName);
  });
}
