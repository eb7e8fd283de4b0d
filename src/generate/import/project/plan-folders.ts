import type { ValueMap } from '../../../language/value.js';
import type { ImportedCollection, ImportedFolder } from '../model.js';
import { toFileName } from '../unique-names.js';
import type { ProjectContext } from './build-collection.js';

const MAX_FOLDER_DEPTH = 4;

/** One pipeline file. */
export interface FolderPlan {
  folder: ImportedFolder;
  path: string;
  name: string;
  /** The row of the data file, when the requests are written out for each. */
  row?: { values: ValueMap; number: number };
}

export function planFolders(
  collection: ImportedCollection,
  hasCases: boolean,
  { secrets, fileNames, hasOneCollection }: ProjectContext,
): FolderPlan[] {
  const { sharesState, rows: table = [] } = collection;
  const folders = collection.folders.filter(({ requests }) => requests.length > 0);
  const rows =
    hasCases || table.length === 0
      ? [undefined]
      : table.map((values, index) => ({ values, number: index + 1 }));
  const collectionName = secrets.redact(collection.name);
  const hasOneFile = folders.length * rows.length === 1;
  const ownFolder = !hasOneFile && (sharesState || !hasOneCollection) ? [collectionName] : [];
  const sharedDepth = countSharedFolders(folders);

  return rows.flatMap((row) =>
    folders.map((folder) => {
      const rowName = row && rows.length > 1 ? [`row ${row.number}`] : [];
      const names =
        hasOneFile && sharesState
          ? []
          : folder.path.slice(sharedDepth).map((name) => secrets.redact(name));
      const topName = ownFolder.length > 0 ? 'requests' : collectionName;
      const parts = [
        ...ownFolder,
        ...rowName,
        ...(names.length > 0 ? names.slice(-MAX_FOLDER_DEPTH) : [topName]),
      ];
      const path = fileNames.claim(
        ['pipelines', ...parts.map((part) => toFileName(part, 'requests'))].join('/'),
      );
      const name = [...(names.length > 0 ? names : [collectionName]), ...rowName].join(' / ');
      return { folder, row, path: `${path}.yaml`, name };
    }),
  );
}

/** Folders that hold everything, such as `tests/http`, tell nothing apart. */
function countSharedFolders(folders: readonly ImportedFolder[]): number {
  const first = folders[0]?.path ?? [];
  const isShared = (name: string, depth: number): boolean =>
    folders.every(({ path }) => path[depth] === name && path.length > depth + 1);
  return Math.max(
    0,
    first.findIndex((name, depth) => !isShared(name, depth)),
  );
}
