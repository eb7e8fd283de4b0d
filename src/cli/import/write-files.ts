import {
  appendFileSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf, UserError } from '../../language/errors.js';
import { displayPath } from '../../suite/files/paths.js';

export type Files = ReadonlyMap<string, string | Uint8Array>;

export interface FileChange {
  action: 'created' | 'extended' | 'kept';
  path: string;
  /** For messages. */
  name: string;
  content: string | Uint8Array;
  mode?: number;
}

const MAX_LISTED_CONFLICTS = 5;

/** Decides before anything is written. An optional file that exists is kept, whatever it holds. */
export function planFiles(
  required: Files,
  optional: Files,
  folder: string,
  cwd: string,
): FileChange[] {
  const conflicts: string[] = [];
  // Two configurations in one folder would be one too many.
  if (hasFile(folder, 'pipeproof.yml', cwd))
    conflicts.push(displayPath(join(folder, 'pipeproof.yml'), cwd));
  const changes = [...required, ...optional].map(([file, content]): FileChange => {
    const path = join(folder, file);
    const name = displayPath(path, cwd);
    if (!hasFile(folder, file, cwd)) return { action: 'created', path, name, content };
    const isSame = (): boolean =>
      reportingFailure(name, () => readFileSync(path)).equals(Buffer.from(content));
    if (required.has(file) && !isSame()) conflicts.push(name);
    return { action: 'kept', path, name, content };
  });
  if (conflicts.length === 0) return changes;
  const more = conflicts.length - MAX_LISTED_CONFLICTS;
  const names =
    conflicts.slice(0, MAX_LISTED_CONFLICTS).join(', ') + (more > 0 ? ` and ${more} more` : '');
  throw refuse(`${names} ${conflicts.length === 1 ? 'exists' : 'exist'} already`);
}

export function refuse(cause: string): UserError {
  return new UserError(
    'unwritable-file',
    `${cause}, so nothing was written; give --out another folder`,
  );
}

/** Refuses anything else of that name. */
export function hasFolder(folder: string, cwd: string): boolean {
  const folderName = displayPath(folder, cwd);
  const folderStats = reportingFailure(folderName, () =>
    statSync(folder, { throwIfNoEntry: false }),
  );
  if (!folderStats) return false;
  if (!folderStats.isDirectory()) throw refuse(`${folderName} is not a folder`);
  return true;
}

/** Refuses a symbolic link on the way, which could lead out of the folder. */
export function hasFile(folder: string, file: string, cwd: string): boolean {
  if (!hasFolder(folder, cwd)) return false;
  const parts = file.split('/');
  for (let count = 1; count <= parts.length; count++) {
    const path = join(folder, ...parts.slice(0, count));
    const name = displayPath(path, cwd);
    const stats = reportingFailure(name, () => lstatSync(path, { throwIfNoEntry: false }));
    if (!stats) return false;
    if (stats.isSymbolicLink()) throw refuse(`${name} is a symbolic link`);
    const isLast = count === parts.length;
    if (isLast ? !stats.isFile() : !stats.isDirectory())
      throw refuse(`${name} is not a ${isLast ? 'file' : 'folder'}`);
  }
  return true;
}

export function applyChanges(changes: readonly FileChange[]): void {
  for (const { action, path, name, content, mode } of changes) {
    reportingFailure(name, () => {
      if (action === 'extended') appendFileSync(path, content);
      if (action !== 'created') return;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content, { flag: 'wx', mode });
    });
  }
}

export function reportingFailure<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new UserError('unwritable-file', `cannot write ${name}: ${messageOf(error)}`);
  }
}
