import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnvFile } from '../../generate/import/secrets/env-file.js';
import type { Secret } from '../../generate/import/secrets/secret-store.js';
import { decodeFile } from '../../suite/files/decode.js';
import { displayPath } from '../../suite/files/paths.js';
import { ENV_FILE, formatAddition, isIgnored, isTracked } from '../gitignore.js';
import { hasFile, hasFolder, refuse, reportingFailure, type FileChange } from './write-files.js';

const OWNER_ONLY = 0o600;

export async function readExistingSecrets(
  folder: string,
  cwd: string,
): Promise<Record<string, string>> {
  if (!hasFolder(folder, cwd)) return {};
  const path = join(folder, '.env');
  const name = displayPath(path, cwd);
  const bytes = reportingFailure(name, () =>
    statSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path) : undefined,
  );
  return bytes ? parseEnvFile((await decodeFile(bytes, name)).text) : {};
}

/** `.gitignore` comes first, so that `.env` is never there without it. Both are only added to. */
export function planSecretFiles(
  secrets: readonly Secret[],
  folder: string,
  cwd: string,
): FileChange[] {
  const lines = secrets.map(({ line = '' }) => line).join('');
  if (secrets.length === 0) return [];
  const ignore = planAddition('.gitignore', `${ENV_FILE.line}\n`, folder, cwd);
  if (isIgnored(ignore.existing, ENV_FILE)) ignore.change.action = 'kept';

  if (lines === '') return [ignore.change];

  const { change, existing } = planAddition('.env', lines, folder, cwd);
  if (change.action === 'extended') {
    if (isTracked(folder, '.env'))
      throw refuse(`git tracks ${change.name}, where the credentials would go`);
    const whole = parseEnvFile(existing + String(change.content));
    const expected = Object.entries({ ...parseEnvFile(existing), ...parseEnvFile(lines) });
    if (expected.some(([name, value]) => whole[name] !== value)) {
      throw refuse(`${change.name} has a quote that is not closed`);
    }
  }
  return [ignore.change, { ...change, mode: OWNER_ONLY }];
}

function planAddition(
  file: string,
  lines: string,
  folder: string,
  cwd: string,
): { change: FileChange; existing: string } {
  const path = join(folder, file);
  const name = displayPath(path, cwd);
  if (!hasFile(folder, file, cwd))
    return { change: { action: 'created', path, name, content: lines }, existing: '' };
  const bytes = reportingFailure(name, () => readFileSync(path));
  if (!isUtf8(bytes) || bytes.includes(0))
    throw refuse(`${name} is not UTF-8, and cannot be added to`);
  const existing = bytes.toString();
  return {
    change: { action: 'extended', path, name, content: formatAddition(existing, lines) },
    existing,
  };
}
