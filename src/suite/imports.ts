import { UserError } from '../language/errors.js';
import type { Source } from '../language/source.js';
import { CompileContext } from './compile-context.js';
import { describeImportConflict } from './includes.js';
import { readDocument, type PipelineDocument } from './pipeline-document.js';
import type { SharedSettings } from './settings/layers.js';

/** A file, and how it was reached. */
export interface ImportChain {
  /** The files whose imports lead to `document`, outermost first. */
  importers: PipelineDocument[];
  document: PipelineDocument;
}

export interface ResolvedImports {
  /** One for each imported file. Each comes after the files that it imports. */
  chains: ImportChain[];
  /** False when a file could not be read, so that its tasks are unknown. */
  isComplete: boolean;
}

interface ImportTraversal {
  seen: Set<Source>;
  onCycle?: (error: UserError) => void;
}

/** Follows the imports of a file, at any depth, to each file that is not in `seen`. */
export async function followImports(
  root: PipelineDocument,
  settings: SharedSettings,
  context: CompileContext,
  { seen, onCycle }: ImportTraversal = { seen: new Set() },
): Promise<ResolvedImports> {
  const imports: ResolvedImports = { chains: [], isComplete: true };

  async function follow(chain: ImportChain): Promise<void> {
    const importers = [...chain.importers, chain.document];
    seen.add(chain.document.source);
    for (const { value: path, span } of chain.document.imports ?? []) {
      const source = await context.readText(path, span).catch(context.reportError);
      const cycle = source && describeCycle(importers, source);
      if (cycle) onCycle?.(new UserError('cycle', `these files import each other: ${cycle}`, span));
      const isSeen = source !== undefined && seen.has(source);
      // The diagnostics of a file that was seen have been added already.
      const readContext = isSeen ? new CompileContext(context.shared) : context;
      const document = source && (await readDocument(source, settings, readContext));
      const conflict = document && describeImportConflict(document, context);
      if (conflict) context.report('conflicting-keys', conflict, span);
      else if (isSeen) continue;

      if (!document || conflict) {
        imports.isComplete = false;
        continue;
      }
      if (document.setup ?? document.teardown) {
        const message =
          `only the tasks of ${path} are imported; its setup and teardown do not run here, ` +
          'so move the shared tasks to a file that has neither';
        context.warn('unused-task', message, span);
      }
      await follow({ importers, document });
      imports.chains.push({ importers, document });
    }
  }

  await follow({ importers: [], document: root });
  return imports;
}

function describeCycle(
  importers: readonly PipelineDocument[],
  imported: Source,
): string | undefined {
  const sources = importers.map(({ source }) => source);
  const start = sources.indexOf(imported);
  if (start < 0) return undefined;
  return [...sources.slice(start), imported].map(({ name }) => name).join(' → ');
}
