import { UserError } from '../language/errors.js';
import type { Source } from '../language/source.js';
import { readDocument, type Document } from './document.js';
import type { Context } from './loading.js';
import type { Surroundings } from './settings/layers.js';

export interface Imports {
  /** For each imported file, the documents that lead to it from the importer. Each comes after those it imports. */
  chains: Document[][];
  /** False when a file could not be read, so that its tasks are unknown. */
  isComplete: boolean;
}

/** Follows the imports of a file, at any depth, to each file that has not been `seen`. */
export async function followImports(
  document: Document,
  surroundings: Surroundings,
  context: Context,
  { seen, onCycle }: { seen: Set<Source>; onCycle?: (error: UserError) => void } = { seen: new Set() },
): Promise<Imports> {
  const imports: Imports = { chains: [], isComplete: true };
  async function follow(chain: Document[]): Promise<void> {
    const importer = chain.at(-1)!;
    seen.add(importer.source);
    for (const { value: path, span } of importer.imports ?? []) {
      const source = await context.readText(path, span).catch(context.fail);
      const start = chain.findIndex((link) => link.source === source);
      if (start >= 0) {
        const cycle = [...chain.slice(start), chain[start]!].map((link) => link.source.name).join(' → ');
        onCycle?.(new UserError('cycle', `these files import each other: ${cycle}`, span));
      }
      if (source && seen.has(source)) continue;
      const imported = source && (await readDocument(source, surroundings, context));
      if (!imported) {
        imports.isComplete = false;
        continue;
      }
      if (imported.setup ?? imported.teardown)
        context.warn(
          'unused-task',
          `only the tasks of ${path} are imported; its setup and teardown do not run here`,
          span,
        );
      await follow([...chain, imported]);
      imports.chains.push([...chain, imported]);
    }
  }
  await follow([document]);
  return imports;
}
