import { resolve } from 'node:path';
import { Source } from '../language/source.js';
import { warnAboutUnreadColumns } from './analysis/unread-columns.js';
import { CompileContext } from './compile-context.js';
import { compileFile, type CompiledFile, type FileSettings } from './compile-file.js';
import { announceIfLarge } from './files/announce-size.js';
import { NOT_A_PIPELINE, readDocument } from './pipeline-document.js';
import { findFiles, type FileSearch, type FoundFile } from './files/discover.js';
import { listIncludedPaths, listPossibleIncluders } from './files/find-includers.js';
import { warnAboutPassedOverFiles } from './files/warn-undiscovered.js';
import { RestOfSuite } from './files/unselected-files.js';
import { checkImportedTests } from './imported-tests.js';
import { followImports } from './imports.js';
import { readIncludes } from './includes.js';
import type { HiddenTest } from './model.js';
import type { Configuration } from './settings/configuration.js';
import type { SharedLoadState } from './shared-load-state.js';

export interface PipelineSources extends FileSearch {
  /** A pipeline file's text, in place of `paths`. */
  yaml?: string;
}

/**
 * A file that may turn out to be another file's data, in which case its diagnostics are
 * dropped.
 */
interface CandidateFile extends FoundFile {
  context: CompileContext;
  source?: Source;
  compiled?: CompiledFile;
  /** The absolute paths of the files that it includes. */
  includedPaths?: string[];
  /** Set when it was not asked for itself, but these of its included files were. */
  selectedPaths?: ReadonlySet<string>;
}

export interface CollectedFiles {
  files: CompiledFile[];
  hiddenTests: HiddenTest[];
  rest: RestOfSuite;
}

/** Finds the files, tells pipelines from the data and imports they refer to, and compiles them. */
export async function collectPipelineFiles(
  request: PipelineSources,
  configuration: Configuration,
  settings: FileSettings,
  context: CompileContext,
): Promise<CollectedFiles> {
  const { shared } = context;
  const { candidates, passedOver } = await loadCandidates(request, configuration, context);
  await addIncluders(candidates, request, configuration, settings, shared);
  const includedPaths = new Set(candidates.flatMap((file) => file.includedPaths ?? []));
  // A file that includes others always counts, or their tests would silently drop out of the run.
  const isPipeline = (file: CandidateFile): boolean => {
    if (isIncluder(file)) return true;
    if (includedPaths.has(file.path)) return false;
    return file.isExplicit || !shared.referencedPaths.has(file.path);
  };

  // Files with tasks go first, so that the schemas and tables they name are not parsed as
  // pipelines.
  const withTasks = candidates.filter(hasTasks);
  const withoutTasks = candidates.filter((candidate) => !hasTasks(candidate));
  announceIfLarge(withTasks.flatMap(({ source }) => source ?? []));
  for (const group of [withTasks, withoutTasks]) {
    await markImports(group.filter(isPipeline), settings, context);
    for (const candidate of group) {
      if (!candidate.source || !isPipeline(candidate)) continue;
      const document = await readDocument(candidate.source, settings, candidate.context);
      if (document) candidate.compiled = await compileFile(document, settings, candidate.context);
    }
  }
  await shared.waitForChecks();

  const pipelines = candidates.filter(isPipeline);
  copyDiagnostics(pipelines, context);
  const files = pipelines.flatMap(({ compiled, selectedPaths }) =>
    compiled ? { ...compiled, selectedPaths } : [],
  );
  const rest = new RestOfSuite(request, configuration, toPaths(candidates));
  // A broken file may have failed to name what it uses.
  if (context.hasErrors()) return { files, hiddenTests: [], rest };

  await warnAboutPassedOverFiles(passedOver, rest, context);
  const caseTables = files.flatMap((file) => file.caseTables);
  await warnAboutUnreadColumns(caseTables, rest, context);
  const skipped = candidates.filter((candidate) => !isPipeline(candidate));
  const hiddenTests = await checkImportedTests(files, toPaths(skipped), rest, context);
  return { files, hiddenTests, rest };
}

const toPaths = (files: readonly FoundFile[]): Set<string> =>
  new Set(files.map(({ path }) => path));

const isIncluder = ({ includedPaths = [] }: CandidateFile): boolean => includedPaths.length > 0;

const hasTasks = (file: CandidateFile): boolean =>
  isIncluder(file) || /^tasks:/m.test(file.source?.text ?? '');

async function loadCandidates(
  request: PipelineSources,
  configuration: Configuration,
  context: CompileContext,
): Promise<{ candidates: CandidateFile[]; passedOver: string[] }> {
  const { shared } = context;
  if (request.yaml !== undefined) {
    const source = new Source('inline.yaml', request.yaml, resolve(request.cwd, 'inline.yaml'));
    const inline = { path: source.path, isExplicit: true, source };
    return { candidates: [{ ...inline, context: new CompileContext(shared) }], passedOver: [] };
  }
  const candidates: CandidateFile[] = [];
  const { files, passedOver } = await findFiles(request, configuration, context.reportError);
  for (const file of files) {
    const fileContext = new CompileContext(shared);
    const source = await fileContext.loadSource(file.path).catch(fileContext.reportError);
    candidates.push({ ...file, context: fileContext, source });
  }
  return { candidates, passedOver };
}

/** Learns what each file includes, and adds the files that include one that was asked for. */
async function addIncluders(
  candidates: CandidateFile[],
  request: PipelineSources,
  configuration: Configuration,
  settings: FileSettings,
  shared: SharedLoadState,
): Promise<void> {
  const paths = candidates.map(({ path }) => path);
  for (const file of candidates) {
    if (file.source)
      file.includedPaths = await listIncludedPaths(file.source, paths, settings, shared);
  }
  if (request.yaml !== undefined) return;
  const askedFor = new Set(paths);
  for (const path of await listPossibleIncluders(paths, request, configuration)) {
    const context = new CompileContext(shared);
    const source = await context.loadSource(path).catch(context.reportError);
    const includedPaths = source ? await listIncludedPaths(source, paths, settings, shared) : [];
    const selectedPaths = new Set(includedPaths.filter((included) => askedFor.has(included)));
    if (selectedPaths.size === 0) continue;
    candidates.push({ path, isExplicit: false, context, source, includedPaths, selectedPaths });
  }
}

/**
 * Learns which files are included and imported before any is compiled. Cycles are reported here, or files that
 * import each other would silently drop out of the run.
 */
async function markImports(
  candidates: readonly CandidateFile[],
  settings: FileSettings,
  context: CompileContext,
): Promise<void> {
  const silentContext = new CompileContext(context.shared);
  const traversal = { seen: new Set<Source>(), onCycle: context.reportError };
  for (const { source } of candidates) {
    const document = source && (await readDocument(source, settings, silentContext));
    if (!document) continue;
    const { documents } = await readIncludes(document, settings, silentContext);
    for (const root of [document, ...documents]) {
      if (!traversal.seen.has(root.source))
        await followImports(root, settings, silentContext, traversal);
    }
  }
}

function copyDiagnostics(pipelines: readonly CandidateFile[], target: CompileContext): void {
  // A broken file may have failed to name its data files, which then look like broken pipelines.
  const isAnyBroken = pipelines.some((file) => hasTasks(file) && file.context.hasErrors());
  for (const { context, isExplicit, source } of pipelines) {
    const mayBeData = isAnyBroken && !isExplicit;
    for (const diagnostic of context.diagnostics) {
      const isNotPipeline =
        diagnostic.message === NOT_A_PIPELINE && diagnostic.span?.source === source;
      if (mayBeData && isNotPipeline) continue;
      target.diagnostics.push(diagnostic);
    }
  }
}
