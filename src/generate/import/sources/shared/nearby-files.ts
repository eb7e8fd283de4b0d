import { readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { decodeFile } from '../../../../suite/files/decode.js';
import type { SourceFile } from '../source-file.js';

export function resolveNearby(source: SourceFile, path: string): string {
  return resolve(dirname(source.path), path);
}

export interface NearbyOptions {
  /** For files of settings, whose credentials become secrets. */
  allowsHidden?: boolean;
}

/** Undefined if it is missing, hidden, or outside the source's folder: a source may name any file. */
export function readNearbyBytes(
  source: SourceFile,
  path: string,
  { allowsHidden = false }: NearbyOptions = {},
): Buffer | undefined {
  try {
    const target = realpathSync(resolveNearby(source, path));
    const inner = relative(realpathSync(source.foundIn ?? dirname(source.path)), target);
    const isInside = inner.split(sep)[0] !== '..' && !isAbsolute(inner);
    const steps = relative(realpathSync(dirname(source.path)), target).split(sep);
    const isHidden = steps.some((step) => step !== '..' && step.startsWith('.'));
    return isInside && (allowsHidden || !isHidden) && statSync(target).isFile()
      ? readFileSync(target)
      : undefined;
  } catch {
    return undefined;
  }
}

export async function readNearbyFile(
  source: SourceFile,
  path: string,
  options?: NearbyOptions,
): Promise<SourceFile | undefined> {
  const bytes = readNearbyBytes(source, path, options);
  if (!bytes) return undefined;
  const name = join(dirname(source.name), path).replaceAll(sep, '/');
  const { text } = await decodeFile(bytes, name);
  return { path: resolveNearby(source, path), name, text, foundIn: source.foundIn };
}

export function describeUnreadable(path: string): string {
  return `${path} is missing, hidden, or outside the folder that is imported`;
}

/** The folders below the one that was named, and the file's name without its extension. */
export function toFolderPath({ path, foundIn }: SourceFile): string[] {
  if (basename(path) === '-') return ['requests'];
  const inner = relative(foundIn ?? dirname(path), path);
  return inner.replace(/(?<=[^/\\])\.\w+$/, '').split(sep);
}

export function nameCollection(first: SourceFile): string {
  return first.foundIn === undefined ? toFolderPath(first).join(' ') : basename(first.foundIn);
}
