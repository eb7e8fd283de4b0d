import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { tryStat } from '../../suite/files/discover.js';

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*["'](\.\.?\/[^"'\n]+)["']/g;

/** The project's own modules that these plugins import, at any depth. */
export function listImportedModules(pluginPaths: readonly string[]): string[] {
  const paths = new Set(pluginPaths);
  for (const path of paths) {
    for (const [, specifier = ''] of tryRead(path).matchAll(RELATIVE_IMPORT)) {
      const imported = resolve(dirname(path), specifier);
      const spellings = [imported, `${imported}.js`];
      paths.add(spellings.find((spelling) => tryStat(spelling)?.isFile()) ?? imported);
    }
  }
  return [...paths].filter((path) => !pluginPaths.includes(path));
}

/** A query in its URL gives a new copy of an ES module, but not of a CommonJS one. */
export function forgetCommonJsModule(path: string): void {
  // Not imported, or the bundler would put its own `require` in its place.
  const require = process.getBuiltinModule('node:module').createRequire(path);
  if (tryStat(path)?.isFile()) Reflect.deleteProperty(require.cache, require.resolve(path));
}

function tryRead(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
