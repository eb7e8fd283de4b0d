import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { messageOf, UserError } from '../../../language/errors.js';
import { decodeFile } from '../../../suite/files/decode.js';
import { displayPath } from '../../../suite/files/paths.js';
import type { SourceFile } from './source-file.js';

const STANDARD_INPUT = '-';
const SKIPPED_FOLDER = /^(node_modules|\.git|\.github|\.pipeproof)$/;
/** In a folder, anything else is an upload or a part of the service, and is not read. */
const CANDIDATE_FILE =
  /\.(json|bru|ya?ml|hurl|http|rest|har|csv|curl|sh|cmd|bat|txt|env|properties|postman_\w+)$|^\.env\.|^[^.]+$/i;

const REQUESTS_OR_FOLDER = /\.(bru|ya?ml|hurl|http|rest|har)$|collection\.json$|^[^.]+$/i;

export interface FoundSources {
  files: SourceFile[];
  /** A body file is copied only from inside one of these. */
  roots: string[];
  /** Symbolic links that may lead to requests. */
  skippedLinks: string[];
}

export async function findSourceFiles(
  operands: readonly string[],
  cwd: string,
  readStandardInput: () => Promise<Buffer>,
): Promise<FoundSources> {
  const files = new Map<string, SourceFile>();
  const roots = new Set<string>();
  const links: string[] = [];
  for (const operand of new Set(operands)) {
    const path = resolve(cwd, operand);
    const name = operand === STANDARD_INPUT ? 'standard input' : displayPath(path, cwd);
    if (operand !== STANDARD_INPUT && reading(name, () => statSync(path)).isDirectory()) {
      roots.add(path);
      for (const file of await readFolder(path, cwd, links)) {
        if (!files.has(file.path)) files.set(file.path, file);
      }
      continue;
    }
    const bytes =
      operand === STANDARD_INPUT
        ? await readStandardInput()
        : reading(name, () => readFileSync(path));
    const { text } = await decodeFile(bytes, name);
    roots.add(dirname(path));
    files.set(path, { path, name, text });
  }
  const skippedLinks = links
    .filter((path) => !files.has(path))
    .map((path) => displayPath(path, cwd));
  return { files: [...files.values()], roots: [...roots], skippedLinks };
}

async function readFolder(folder: string, cwd: string, links: string[]): Promise<SourceFile[]> {
  const files: SourceFile[] = [];
  for (const path of listCandidates(folder, cwd, links)) {
    const name = displayPath(path, cwd);
    const bytes = reading(name, () => readFileSync(path));
    try {
      const { text } = await decodeFile(bytes, name);
      files.push({ path, name, text, foundIn: folder });
    } catch (error) {
      // Leaving out a file of requests would drop its checks in silence.
      const hasRequests =
        /\.(bru|hurl|http|rest|har|curl)$|postman_collection(\.json)?$/i.test(path) ||
        bytes.includes('postman.com/json/collection');
      if (!(error instanceof UserError) || hasRequests) throw error;
    }
  }
  return files;
}

/** Sorted by name. Symbolic links are not followed: they may lead out of the folder. */
function listCandidates(folder: string, cwd: string, links: string[]): string[] {
  const entries = reading(displayPath(folder, cwd), () =>
    readdirSync(folder, { withFileTypes: true }),
  );
  entries.sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (
      entry.isSymbolicLink() &&
      REQUESTS_OR_FOLDER.test(entry.name) &&
      !SKIPPED_FOLDER.test(entry.name)
    )
      links.push(path);
    if (entry.isFile()) return CANDIDATE_FILE.test(entry.name) ? [path] : [];
    const isSearched = entry.isDirectory() && !SKIPPED_FOLDER.test(entry.name);
    return isSearched ? listCandidates(path, cwd, links) : [];
  });
}

function reading<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const cause = isMissing ? 'there is no such file or folder' : messageOf(error);
    throw new UserError('unreadable-file', `cannot read ${name}: ${cause}`);
  }
}
