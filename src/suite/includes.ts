import { UserError } from '../language/errors.js';
import { locate, type Span } from '../language/source.js';
import type { CompileContext } from './compile-context.js';
import { tryStat } from './files/discover.js';
import { readDocument, type PipelineDocument } from './pipeline-document.js';
import type { SharedSettings } from './settings/layers.js';

/** These say how a whole run goes, so only the including file may have them. */
const RUN_KEYS = ['setup', 'teardown', 'parallel'];

export interface ResolvedIncludes {
  documents: PipelineDocument[];
  /** False when a file was refused or could not be read, so that its tasks are unknown. */
  isComplete: boolean;
}

/** Reads the files that `includer` includes, in order. */
export async function readIncludes(
  includer: PipelineDocument,
  settings: SharedSettings,
  context: CompileContext,
): Promise<ResolvedIncludes> {
  const entries = includer.includes ?? [];
  const documents: PipelineDocument[] = [];
  for (const { value: path, span } of entries) {
    const document = await readIncluded(path, span, settings, context).catch(context.reportError);
    if (document) documents.push(document);
  }
  const isUnreadable = !includer.includes && includer.root.entries.has('includes');
  return { documents, isComplete: !isUnreadable && documents.length === entries.length };
}

async function readIncluded(
  path: string,
  span: Span,
  settings: SharedSettings,
  context: CompileContext,
): Promise<PipelineDocument | undefined> {
  const absolute = context.resolve(path, span);
  const stats = tryStat(absolute);
  if (stats ? stats.isDirectory() : path.includes('*')) {
    const message = '"includes" takes no folder or glob; list the files in the order they run';
    throw new UserError('invalid-value', message, span);
  }
  if (absolute === span.source.path) {
    throw new UserError('cycle', 'a file cannot include itself', span);
  }
  const source = await context.readText(path, span);
  const firstSpan = context.shared.includedAt.get(absolute) ?? span;
  if (firstSpan !== span) {
    const message =
      `${path} is already included at ${formatLocation(firstSpan)}, and its tests run only once; ` +
      'to use its tasks in two places, move them to a file that both import';
    throw new UserError('duplicate-id', message, span);
  }
  context.shared.includedAt.set(absolute, span);

  const document = await readDocument(source, settings, context);
  if (!document) return undefined;
  if (document.includes) throw nestingError(document, span, context);
  for (const name of RUN_KEYS) {
    const key = document.root.entries.get(name)?.key;
    if (!key) continue;
    const message =
      `an included file cannot have "${name}"; ` +
      `move it to ${span.source.name}, where it applies to all the files`;
    context.report('conflicting-keys', message, key.span);
  }
  return document;
}

function nestingError(included: PipelineDocument, span: Span, context: CompileContext): UserError {
  const { source, includes = [] } = included;
  const isCycle = includes.some(
    (entry) => context.resolve(entry.value, entry.span) === span.source.path,
  );
  if (isCycle) {
    const cycle = [span.source.name, source.name, span.source.name].join(' → ');
    return new UserError('cycle', `these files include each other: ${cycle}`, span);
  }
  const message = `${source.name} has "includes" of its own, which cannot be nested; list its files here`;
  return new UserError('conflicting-keys', message, span);
}

/** Why a file cannot be imported, if it takes part in `includes`. */
export function describeImportConflict(
  { source, includes }: PipelineDocument,
  { shared }: CompileContext,
): string | undefined {
  const hint = 'move what is shared to a file whose name starts with "_"';
  if (includes) return `${source.name} has "includes", so it cannot be imported; ${hint}`;
  const span = shared.includedAt.get(source.path);
  if (!span) return undefined;
  return (
    `${source.name} is included at ${formatLocation(span)}, so it cannot be imported too; ` +
    `files that are included together need no import, and for others, ${hint}`
  );
}

function formatLocation(span: Span): string {
  const { file, line } = locate(span);
  return `${file}:${line}`;
}
