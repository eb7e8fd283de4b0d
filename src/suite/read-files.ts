import { resolve } from 'node:path';
import { Source } from '../language/source.js';
import { NOT_A_PIPELINE, readDocument } from './document.js';
import { findFiles, type Found, type Search } from './files/discover.js';
import { followImports } from './imports.js';
import { Context } from './loading.js';
import { readPipelineFile, type FileSetting, type LoadedFile } from './read-file.js';
import type { Configuration } from './settings/configuration.js';

export interface Sources extends Search {
  /** A pipeline file's text, in place of `paths`. */
  yaml?: string;
}

/** A file that may turn out to be another's data, and whose diagnostics are then dropped. */
interface Candidate extends Found {
  own: Context;
  source?: Source;
  file?: LoadedFile;
}

/** Finds the pipeline files and reads each. */
export async function readFiles(
  request: Sources,
  configuration: Configuration,
  setting: FileSetting,
  context: Context,
): Promise<LoadedFile[]> {
  const { loading } = context;
  const candidates = await candidatesOf(request, configuration, context);
  const isPipeline = ({ path, named }: Found): boolean => named || !loading.referred.has(path);
  // Those with tasks go first, so that the schemas and tables which they name are not parsed as pipelines too.
  const hasTasks = ({ source }: Candidate): boolean => /^tasks:/m.test(source?.text ?? '');
  for (const group of [candidates.filter(hasTasks), candidates.filter((candidate) => !hasTasks(candidate))]) {
    await markImports(group.filter(isPipeline), setting, context);
    for (const candidate of group) {
      const { source, own } = candidate;
      const document = source && isPipeline(candidate) && (await readDocument(source, setting, own));
      if (document) candidate.file = await readPipelineFile(document, setting, own);
    }
  }
  await loading.settled();
  const pipelines = candidates.filter(isPipeline);
  // A broken file may have failed to name its data files, which would then look like broken pipelines.
  const isBroken = pipelines.some((candidate) => hasTasks(candidate) && candidate.own.hasErrors());
  for (const { own, named, source } of pipelines) {
    for (const diagnostic of own.diagnostics) {
      const isEcho = isBroken && !named && diagnostic.message === NOT_A_PIPELINE && diagnostic.span?.source === source;
      if (!isEcho) context.diagnostics.push(diagnostic);
    }
  }
  const files = pipelines.flatMap(({ file }) => file ?? []);
  if (!context.hasErrors())
    warnOfLostTests(
      candidates.filter((candidate) => !isPipeline(candidate)),
      files,
      context,
    );
  return files;
}

async function candidatesOf(request: Sources, configuration: Configuration, context: Context): Promise<Candidate[]> {
  if (request.yaml !== undefined) {
    const source = new Source('inline.yaml', request.yaml, resolve(request.cwd, 'inline.yaml'));
    return [{ path: source.path, named: true, source, own: new Context(context.loading) }];
  }
  const candidates: Candidate[] = [];
  for (const found of await findFiles(request, configuration, context.fail)) {
    const own = new Context(context.loading);
    candidates.push({ ...found, own, source: await own.source(found.path).catch(own.fail) });
  }
  return candidates;
}

/** Learns which files are imported before any is compiled. Files that import each other must not just vanish. */
async function markImports(candidates: readonly Candidate[], setting: FileSetting, context: Context): Promise<void> {
  const trial = new Context(context.loading);
  const survey = { seen: new Set<Source>(), onCycle: context.fail };
  for (const { source } of candidates) {
    const document = source && !survey.seen.has(source) && (await readDocument(source, setting, trial));
    if (document) await followImports(document, setting, trial, survey);
  }
}

/** Importing a file takes it out of the run, which is easy to miss when it has tests of its own. */
function warnOfLostTests(passedOver: readonly Found[], files: readonly LoadedFile[], context: Context): void {
  const paths = new Set(passedOver.map(({ path }) => path));
  const imported = files.flatMap(({ importedTests }) => importedTests);
  const used = new Set(imported.flatMap(({ task, isUsed }) => (isUsed ? [task.span] : [])));
  for (const { task } of imported) {
    if (used.has(task.span) || !paths.has(task.span.source.path)) continue;
    const advice = 'move what is shared to a file whose name starts with "_"';
    context.warn('unused-task', `"${task.id}" never runs, because another file imports this one; ${advice}`, task.span);
  }
}
