import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { LIMITS } from '../../language/limits.js';

interface FileState {
  /** Changes with every write, so that an unchanged file is not read again. */
  stamp: string;
  digest: string;
}

const MISSING: FileState = { stamp: '', digest: '' };

/**
 * Tells which files have other content than when they were last looked at. It polls, because the
 * system's events are lost on network drives and in containers, and follow a replaced file or
 * folder and not its name.
 */
export class WatchedFiles {
  private readonly states = new Map<string, FileState>();

  /** Call it before the file is read, so that a save in between counts. It need not exist. */
  add(path: string): void {
    if (!this.states.has(path)) this.states.set(path, readState(path));
  }

  /** For a file that the run wrote itself, which must not start another. */
  acceptChange(path: string): void {
    if (this.states.has(path)) this.states.set(path, readState(path));
  }

  /** Each change is returned once. Those of `foundPaths` that are not known yet are new files. */
  takeChanges(foundPaths: readonly string[]): string[] {
    for (const path of foundPaths) {
      if (!this.states.has(path)) this.states.set(path, MISSING);
    }
    const changed: string[] = [];
    for (const [path, previous] of this.states) {
      const state = readState(path, previous);
      this.states.set(path, state);
      if (state.digest !== previous.digest) changed.push(path);
    }
    return changed;
  }
}

function readState(path: string, previous?: FileState): FileState {
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    if (!stats?.isFile()) return MISSING;
    const stamp = [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join();
    if (stamp === previous?.stamp) return previous;
    if (stats.size > LIMITS.otherFileBytes) return { stamp, digest: stamp };
    return { stamp, digest: createHash('sha256').update(readFileSync(path)).digest('hex') };
  } catch {
    // The load says why it cannot be read.
    return MISSING;
  }
}
