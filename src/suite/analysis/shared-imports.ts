import { dirname } from 'node:path';
import { toValue } from '../../fields/node.js';
import { preview } from '../../language/preview.js';
import { getOwn, type Value } from '../../language/value.js';
import type { CompileContext } from '../compile-context.js';
import { resolveUserPath } from '../files/paths.js';
import type { FileTasks } from '../read-file-tasks.js';
import type { LinkedTasks } from './link.js';

interface FirstImport {
  importer: FileTasks;
  /** The vars that the imported tasks read. */
  varNames: Set<string>;
}

/**
 * A file that several included files import has the settings of the first. Warns where a later one
 * would have given it others, and so sends other requests than it does on its own.
 */
export function warnAboutSharedImports(
  included: readonly FileTasks[],
  { readsOf }: LinkedTasks,
  context: CompileContext,
): void {
  const firstImports = new Map<string, FirstImport>();
  for (const file of included) {
    for (const { value: path, span } of file.document.imports ?? []) {
      const first = firstImports.get(resolveUserPath(dirname(span.source.path), path));
      const difference = first && findDifference(first, file);
      if (!difference) continue;
      const message =
        `the tasks of ${path} get ${difference} from ${first.importer.document.source.name}, ` +
        'which imports it first, and not from this file; ' +
        'import it in the including file, whose settings it then has';
      context.warn('suspicious-request', message, span);
    }
    for (const draft of file.drafts.filter(({ isImported }) => isImported)) {
      const { path } = draft.task.span.source;
      const first = firstImports.get(path) ?? { importer: file, varNames: new Set() };
      firstImports.set(path, first);
      for (const { name, field } of readsOf(draft)) {
        if (name === 'vars' && field !== undefined) first.varNames.add(field);
      }
    }
  }
}

function findDifference({ importer, varNames }: FirstImport, later: FileTasks): string | undefined {
  const differs = (read: (file: FileTasks) => Value | undefined): boolean =>
    preview(read(importer) ?? null, Infinity) !== preview(read(later) ?? null, Infinity);
  const name = [...varNames].find((one) => differs(({ vars }) => getOwn(vars, one)));
  if (name !== undefined) return `vars.${name}`;
  const readDefaults = ({ document }: FileTasks): Value | undefined =>
    document.defaults && toValue(document.defaults);
  return differs(readDefaults) ? 'their "defaults"' : undefined;
}
