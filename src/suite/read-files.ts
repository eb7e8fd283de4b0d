import { resolve } from 'node:path';
import { placed } from '../language/errors.js';
import type { Placed } from '../language/fields/scalars.js';
import { Source } from '../language/source.js';
import { discover, type Found } from './files/discover.js';
import { Context } from './loading.js';
import { readPipelineFile, type FileSetting, type LoadedFile } from './read-file.js';
import type { Configuration } from './settings/configuration.js';

export interface Sources {
  cwd: string;
  /** Paths in messages are relative to this. */
  root?: string;
  paths?: readonly string[];
  /** A pipeline file's text, in place of `paths`. */
  yaml?: string;
}

/** Finds the pipeline files and reads each. */
export async function readFiles(
  request: Sources,
  configuration: Configuration,
  setting: FileSetting,
  context: Context,
): Promise<LoadedFile[]> {
  const { cwd, yaml } = request;
  const { loading } = context;
  const inline = yaml === undefined ? undefined : new Source('inline.yaml', yaml, resolve(cwd, 'inline.yaml'));
  const found = inline ? [{ path: inline.path, named: true }] : await findFiles(request, configuration, context);
  const isPipeline = ({ path, named }: Found): boolean => named || !loading.referred.has(path);
  const read: (Found & { own: Context; file?: LoadedFile })[] = [];
  for (const candidate of found) {
    if (!isPipeline(candidate)) continue;
    const own = new Context(loading);
    const file = await (async () =>
      readPipelineFile(inline ?? (await own.source(candidate.path)), setting, own))().catch(own.fail);
    read.push({ ...candidate, own, file });
  }
  await Promise.all(loading.pending);
  // Only now is it known which files others refer to. Files that import each other must not all vanish that way.
  for (const { own, ...candidate } of read) {
    for (const diagnostic of own.diagnostics)
      if (isPipeline(candidate) || diagnostic.code === 'cycle') context.diagnostics.push(diagnostic);
  }
  return read.filter(isPipeline).flatMap(({ file }) => file ?? []);
}

async function findFiles(
  { paths = [], cwd, root = cwd }: Sources,
  { folder, paths: configured = [] }: Configuration,
  context: Context,
): Promise<Found[]> {
  let wanted: Partial<Placed<string>>[] = paths.length > 0 ? paths.map((value) => ({ value })) : configured;
  if (wanted.length === 0) wanted = [{ value: 'pipelines' }];
  const found = new Map<string, Found>();
  for (const { value, span } of wanted) {
    const more = await discover(value!, paths.length > 0 ? cwd : folder, root).catch((error: unknown) =>
      context.fail(span ? placed(error, span) : error),
    );
    for (const file of more ?? []) if (!found.get(file.path)?.named) found.set(file.path, file);
  }
  return [...found.values()];
}
