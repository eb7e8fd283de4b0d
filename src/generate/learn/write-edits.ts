import {
  chmodSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { messageOf, UserError } from '../../language/errors.js';
import { displayPath } from '../../suite/files/paths.js';
import { toEditedBytes, type FileEdit } from './model.js';

/**
 * Writes every file or none. New files come first and each edited one is renamed into place, so
 * even a crash leaves no half of a pipeline file, and none that names a missing schema.
 */
export function writeEdits(edits: readonly FileEdit[], cwd: string): void {
  const undoSteps: (() => void)[] = [];
  for (const edit of edits) {
    const { path, original } = edit;
    try {
      if (original) {
        if (!readFileSync(path).equals(original)) throw new Error('it changed during the run');
        replaceFile(path, toEditedBytes(edit));
        undoSteps.push(() => replaceFile(path, original));
      } else {
        const newFolder = mkdirSync(dirname(path), { recursive: true });
        if (newFolder !== undefined) undoSteps.push(() => rmSync(newFolder, { recursive: true }));
        writeFileSync(path, toEditedBytes(edit), { flag: 'wx' });
        undoSteps.push(() => rmSync(path));
      }
    } catch (error) {
      for (const undo of undoSteps.reverse()) undo();
      const cause = messageOf(error).replace(/^E[A-Z]+: ([^,]*),[^]*/, '$1');
      const message = `cannot write ${displayPath(path, cwd)}: ${cause}; no file was changed`;
      throw new UserError('unwritable-file', message);
    }
  }
}

function replaceFile(path: string, content: Buffer): void {
  const temporaryPath = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
  const { mode } = statSync(path);
  try {
    writeFileSync(temporaryPath, content, { mode });
    // The umask may have taken from the mode.
    chmodSync(temporaryPath, mode);
    renameSync(temporaryPath, path);
  } finally {
    rmSync(temporaryPath, { force: true });
  }
}
