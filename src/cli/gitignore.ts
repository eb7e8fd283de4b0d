import { spawnSync } from 'node:child_process';

/** A line of `.gitignore`, and how to tell that a file has one like it. */
export interface IgnoreEntry {
  line: string;
  /** The lines that plainly ignore the same. */
  same: RegExp;
  /** The lines that may take that back. */
  negation: RegExp;
}

export const ENV_FILE: IgnoreEntry = {
  line: '.env',
  same: /^(?:\/|\*\*\/|\*)?\.env\*? *$/,
  negation: /^!.*(?:env|[*?\]]) *$/,
};

export const REPORT_FOLDER: IgnoreEntry = {
  line: 'pipeproof-report/',
  same: /^(?:\/|\*\*\/)?pipeproof-report\*?(?:\/\*{0,2})? *$/,
  // A line that lets one file of the folder through is the user's own choice.
  negation: /^!.*pipeproof-report\/? *$/,
};

export const PACKAGES_FOLDER: IgnoreEntry = {
  line: 'node_modules/',
  same: /^(?:\/|\*\*\/)?node_modules(?:\/\*{0,2})? *$/,
  negation: /^!.*node_modules\/? *$/,
};

/** Only for a line that plainly says so, and that no later line may take back. */
export function isIgnored(gitignore: string, { same, negation }: IgnoreEntry): boolean {
  const lines = splitLines(gitignore);
  const index = lines.findLastIndex((line) => same.test(line));
  return index >= 0 && !lines.slice(index).some((line) => negation.test(line));
}

/** Whether a line asks by name for it to be committed. */
export function isKeptOnPurpose(gitignore: string, entry: IgnoreEntry): boolean {
  const isException = (line: string): boolean =>
    line.startsWith('!') && entry.same.test(line.slice(1));
  return !isIgnored(gitignore, entry) && splitLines(gitignore).some(isException);
}

/** What to append to a text file so that it has these lines too, with its own line endings. */
export function formatAddition(existing: string, lines: string): string {
  const separator = existing === '' || existing.endsWith('\n') ? '' : '\n';
  const text = separator + lines;
  return existing.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text;
}

/** Ignoring a file does nothing once it has been committed. */
export function isTracked(folder: string, file: string): boolean {
  const args = ['-c', 'core.fsmonitor=false', 'ls-files', '--error-unmatch', file];
  return spawnSync('git', args, { cwd: folder, stdio: 'ignore' }).status === 0;
}

function splitLines(text: string): string[] {
  return text.replace(/^\ufeff/, '').split(/\r?\n/);
}
