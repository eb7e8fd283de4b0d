import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { percentDecoded } from '../pointer.js';

const DECLARED_ID = /(?:\$|\b)id["']?\s*:\s*["']?([^\s"',#]+)/g;

const isFile = (path: string): boolean => {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
};

/**
 * The path, relative to `file`, of the file that `target` means. `file` calls itself `base`, so what lies beside that
 * URI is looked for beside the file. Failing that, it is the file in the same folder whose `$id` is `target`.
 */
export function fileFor(target: URL, base: URL, file: string): string | undefined {
  const folder = dirname(file);
  const isNear = target.protocol === base.protocol && target.host === base.host && target.pathname.startsWith('/');
  const beside = isNear
    ? percentDecoded(posix.relative(posix.dirname(`${base.pathname}_`), target.pathname))
    : undefined;
  if (beside !== undefined && isFile(join(folder, beside))) return beside;
  const declaring = schemaFilesIn(folder).find((name) => declares(readFileSync(join(folder, name), 'utf8'), target));
  // A path to nothing is left for the reader to explain.
  return declaring ?? (target.protocol === 'file:' ? beside : undefined);
}

function schemaFilesIn(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => /\.(json|ya?ml)$/i.test(name) && isFile(join(folder, name)));
  return names.sort();
}

function declares(text: string, target: URL): boolean {
  return Array.from(text.matchAll(DECLARED_ID)).some(
    ([declaration, id = '']) =>
      id === target.href || (declaration.startsWith('$') && id.includes('/') && id === target.pathname),
  );
}
