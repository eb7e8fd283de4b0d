import { isUtf8 } from 'node:buffer';
import { appendFileSync, existsSync, lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../language/errors.js';
import { displayPath } from '../suite/files/paths.js';
import {
  ENV_FILE,
  formatAddition,
  isIgnored,
  isKeptOnPurpose,
  isTracked,
  PACKAGES_FOLDER,
  REPORT_FOLDER,
  type IgnoreEntry,
} from './gitignore.js';

export interface GitignoreOutcome {
  /** For the list of files. */
  line: string;
  /** What the user has to do instead. */
  todos: string[];
}

/** Keeps the reports and `.env` out of git. The file is only added to, and no fault of it stops `init`. */
export function ignoreLocalFiles(folder: string, cwd: string): GitignoreOutcome {
  const path = join(folder, '.gitignore');
  const name = displayPath(path, cwd);
  const entries = listEntries(folder);
  try {
    const existing = readGitignore(path);
    const text = existing ?? '';
    const added = entries.filter(
      (entry) => !isIgnored(text, entry) && !isKeptOnPurpose(text, entry),
    );
    const isEnvCommitted =
      isKeptOnPurpose(text, ENV_FILE) ||
      (existsSync(join(folder, '.env')) && isTracked(folder, '.env'));
    const todos = isEnvCommitted
      ? ['Keep secrets out of .env, which git does not ignore here.']
      : [];
    if (added.length === 0) return { line: `kept    ${name} (it needs no change)`, todos };

    const lines = added.map(({ line }) => line);
    appendFileSync(path, formatAddition(text, `${lines.join('\n')}\n`));
    const line =
      existing === undefined ? `created ${name}` : `added   ${formatEntries(added)} to ${name}`;
    return { line, todos };
  } catch (error) {
    const lines = formatEntries(entries);
    return { line: `kept    ${name} (${messageOf(error)})`, todos: [`Have git ignore ${lines}.`] };
  }
}

/** In a project that is not Node's, installing the CLI is what made `node_modules`. */
function listEntries(folder: string): IgnoreEntry[] {
  const hasPackages =
    existsSync(join(folder, 'node_modules')) && !isTracked(folder, 'node_modules');
  return [...(hasPackages ? [PACKAGES_FOLDER] : []), REPORT_FOLDER, ENV_FILE];
}

function formatEntries(entries: readonly IgnoreEntry[]): string {
  return new Intl.ListFormat('en-GB').format(entries.map(({ line }) => line));
}

function readGitignore(path: string): string | undefined {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats) return undefined;
  // Git does not follow a link here either.
  if (!stats.isFile()) throw new Error('it is not a regular file');
  const bytes = readFileSync(path);
  if (!isUtf8(bytes) || bytes.includes(0)) throw new Error('it is not UTF-8');
  return bytes.toString();
}
