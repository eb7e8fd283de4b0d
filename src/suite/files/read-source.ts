import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { messageOf, UserError } from '../../language/errors.js';
import { LIMITS } from '../../language/limits.js';
import { Source, type Span } from '../../language/source.js';
import { didYouMean } from '../../language/suggest.js';
import type { Diagnostic } from '../diagnostics.js';
import { decodeFile } from './decode.js';
import { displayPath, hasExtension } from './paths.js';

const formatMegabytes = (bytes: number): string => `${Math.ceil(bytes / 1024 / 1024)} MB`;

export function readBytes(path: string, root: string): Buffer {
  const name = displayPath(path, root);
  const limit = hasExtension(path, 'yaml', 'yml', 'j2')
    ? LIMITS.yamlFileBytes
    : LIMITS.otherFileBytes;
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new UserError('unreadable-file', `${name} is not a file`);
    if (stats.size > limit) {
      throw new UserError(
        'limit',
        `${name} has ${formatMegabytes(stats.size)}; the limit is ${formatMegabytes(limit)}`,
      );
    }
    return readFileSync(path);
  } catch (error) {
    throw error instanceof UserError ? error : toReadError(error, path, root);
  }
}

export function toReadError(error: unknown, path: string, root: string): UserError {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT' || code === 'ENOTDIR') return fileNotFound(path, root);
  const cause = code === 'EACCES' ? 'permission denied' : messageOf(error);
  return new UserError('unreadable-file', `cannot read ${displayPath(path, root)}: ${cause}`);
}

export function fileNotFound(path: string, root: string): UserError {
  let siblings: string[] = [];
  try {
    siblings = readdirSync(dirname(path));
  } catch {
    // The folder is missing too, so there is nothing to suggest.
  }
  return new UserError(
    'unreadable-file',
    `${displayPath(path, root)} does not exist${didYouMean(basename(path), siblings)}`,
  );
}

export interface SourceReadResult {
  source: Source;
  /** Set when the encoding was guessed. It points at the first character that depends on that. */
  encodingWarning?: Diagnostic & { span: Span };
}

/** For a file that is only looked into for a warning. Undefined if it cannot be read. */
export async function tryReadSource(path: string, root: string): Promise<Source | undefined> {
  try {
    const { source } = await readSource(path, root);
    return source;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

export async function readSource(
  path: string,
  root: string,
  unsavedText?: string,
): Promise<SourceReadResult> {
  const name = displayPath(path, root);
  if (unsavedText !== undefined) return { source: new Source(name, unsavedText, path) };
  const { text, guessed } = await decodeFile(readBytes(path, root), name);
  const source = new Source(name, text, path);
  if (!guessed) return { source };
  const start = text.search(/[^\0-\x7f]/);
  const hint = `check that "${text[start]}" is right, and save it as UTF-8`;
  const message = `this file is not UTF-8 and was read as Windows-1252; ${hint}`;
  const span = { source, start, end: start + 1 };
  return { source, encodingWarning: { severity: 'warning', code: 'encoding', message, span } };
}
