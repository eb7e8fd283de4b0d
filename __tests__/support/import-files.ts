import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { importSources } from '../../src/cli/import/import-sources.js';
import { folderWith } from './folders.js';
import { run } from './run.js';

/** Imports `sources` (path → content) as the command does. `run` runs a copy of the project. */
export async function importFiles(sources, { operands = ['.'], input = '' } = {}) {
  const folder = folderWith();
  const readStandardInput = async () => Buffer.from(input);
  const summary = await importSources({ operands, cwd: folderWith(sources), folder, readStandardInput });
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map((entry) => join(entry.parentPath, entry.name));
  const files = Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path)]));
  const committed = Object.keys(files).filter((path) => /^(pipelines|pipeproof)/.test(path));
  return {
    summary,
    yaml: committed.map((path) => files[path].toString()).join('\n'),
    run: (options) => run(files, options),
  };
}

/** Errors, failed checks and warnings. */
export const listComplaints = ({ problems, failures }) =>
  [...problems, ...failures].map(({ message, location }) => `${location?.text.trim()}: ${message}`);
