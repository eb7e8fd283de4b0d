import { closeSync, mkdirSync, openSync, readdirSync, readSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, UserError } from '../language/errors.js';
import { REPORTER_NAMES, REPORTERS, type Renderer, type ReporterName } from '../reporters/index.js';
import type { Results } from '../results/model.js';

export const DEFAULT_REPORT_DIR = 'pipeproof-report';

const unwritable = (path: string, error: unknown): UserError =>
  new UserError('unwritable-report', `cannot write ${path}: ${messageOf(error).replace(/^[A-Z]+: |, \w+ '.*/g, '')}`);

/** Removes the reports of an earlier run, so that none can be taken for this one's. */
export function clearReports(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    const present = readdirSync(folder);
    for (const { output } of Object.values(REPORTERS).filter((reporter) => present.includes(reporter.output))) {
      const path = join(folder, output);
      if (!output.includes('.') || isOurs(path)) rmSync(path, { recursive: true, force: true });
    }
  } catch (error) {
    throw unwritable(folder, error);
  }
}

// The folder may hold an index.html of the user's own.
function isOurs(path: string): boolean {
  try {
    const start = Buffer.alloc(4096);
    const file = openSync(path, 'r');
    readSync(file, start);
    closeSync(file);
    return /pipeproof|^\{"version":\d+,"conclusion"/i.test(start.toString());
  } catch {
    return false;
  }
}

const chosen = (names?: readonly string[]): ReporterName[] =>
  REPORTER_NAMES.filter((name) => names?.includes(name) ?? REPORTERS[name].byDefault);

/**
 * Loads the reporters while a run waits on the network, one at a time so that no response is held up for long.
 * Returns the function that stops it.
 */
export function preloadReporters(names?: readonly string[]): () => void {
  // One that cannot be loaded fails again when it is needed, and is reported then.
  const load = (name: ReporterName): void => void REPORTERS[name].load().catch(() => undefined);
  const timers = chosen(names).map((name, index) => setTimeout(load, 100 + 30 * index, name));
  return () => timers.forEach(clearTimeout);
}

/** Writes every report that can be written. Gives their paths, and an error for each of the others. */
export async function writeReports(
  results: Results,
  folder: string,
  names?: readonly string[],
): Promise<{ written: Record<string, string>; errors: UserError[] }> {
  const written: Record<string, string> = {};
  const errors: UserError[] = [];
  for (const name of chosen(names)) {
    const { output, load } = REPORTERS[name];
    const path = join(folder, output);
    try {
      writeAtomically(path, await load(), results);
      written[name] = path;
    } catch (error) {
      errors.push(unwritable(path, error));
    }
  }
  return { written, errors };
}

function writeAtomically(path: string, renderer: Renderer, results: Results): void {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    const report = renderer.chunks?.(results) ?? renderer.render(results);
    if (typeof report === 'string') writeFileSync(draft, report);
    else if (Symbol.iterator in report) writeChunks(draft, report);
    else {
      mkdirSync(draft);
      for (const [name, text] of Object.entries(report)) writeFileSync(join(draft, name), text);
      rmSync(path, { recursive: true, force: true });
    }
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    throw error;
  }
}

function writeChunks(path: string, chunks: Iterable<string>): void {
  const file = openSync(path, 'w');
  try {
    let pending = '';
    for (const chunk of chunks) {
      if ((pending += chunk).length < 65_536) continue;
      writeFileSync(file, pending);
      pending = '';
    }
    writeFileSync(file, pending);
  } finally {
    closeSync(file);
  }
}
