import { buildProject } from '../../generate/import/project/build-project.js';
import { replaceUnloadableActions } from '../../generate/import/project/unloadable-actions.js';
import { findSourceFiles } from '../../generate/import/sources/find-source-files.js';
import { readCollections } from '../../generate/import/sources/read-sources.js';
import type { ImportedCollection } from '../../generate/import/model.js';
import { createImportedFiles } from '../project-files.js';
import { planSecretFiles, readExistingSecrets } from './secret-files.js';
import { formatSummary } from './summary.js';
import { applyChanges, planFiles } from './write-files.js';

export interface ImportRequest {
  operands: readonly string[];
  cwd: string;
  /** Where the project goes. */
  folder: string;
  readStandardInput: () => Promise<Buffer>;
}

/** Writes the project, and returns what to tell the user. */
export async function importSources({
  operands,
  cwd,
  folder,
  readStandardInput,
}: ImportRequest): Promise<string> {
  const { files, roots, skippedLinks } = await findSourceFiles(operands, cwd, readStandardInput);
  const notes = skippedLinks.map((file) => ({
    place: { file, line: 1 },
    message:
      'this symbolic link was not followed; to import what it leads to, put a copy in its place',
  }));
  const collections = (await readCollections(files)).map((collection, index) =>
    index === 0 ? { ...collection, notes: [...collection.notes, ...notes] } : collection,
  );
  return writeCollections(collections, roots, folder, cwd);
}

export async function writeCollections(
  collections: readonly ImportedCollection[],
  roots: readonly string[],
  folder: string,
  cwd: string,
): Promise<string> {
  const loadable = await replaceUnloadableActions(collections);
  const project = buildProject(loadable, roots, await readExistingSecrets(folder, cwd));
  const { required, optional } = createImportedFiles(project, folder);
  const changes = [
    ...planFiles(required, optional, folder, cwd),
    ...planSecretFiles(project.secrets, folder, cwd),
  ];
  applyChanges(changes);
  return formatSummary(project, changes, folder, cwd);
}
