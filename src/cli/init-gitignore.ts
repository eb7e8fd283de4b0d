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
  REPORT_FOLDER,
} from './gitignore.js';

const ENTRIES = [REPORT_FOLDER, ENV_FILE];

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
  try {
    const existing = readGitignore(path);
    const text = existing ?? '';
    const added = ENTRIES.filter(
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
      existing === undefined ? `created ${name}` : `added   ${lines.join(' and ')} to ${name}`;
    return { line, todos };
  } catch (error) {
    const lines = ENTRIES.map(({ line }) => line).join(' and ');
    return { line: `kept    ${name} (${messageOf(error)})`, todos: [`Have git ignore ${lines}.`] };
  }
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
