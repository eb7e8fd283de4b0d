import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** A command as the user has to type it in `folder`: a project's own packages are not on the PATH. */
export function formatCommand(args: string, folder: string): string {
  return `${isInstalledLocally(resolve(folder)) ? 'npx ' : ''}pipeproof ${args}`;
}

function isInstalledLocally(folder: string): boolean {
  if (existsSync(join(folder, 'node_modules', '.bin', 'pipeproof'))) return true;
  const parent = dirname(folder);
  return parent !== folder && isInstalledLocally(parent);
}
