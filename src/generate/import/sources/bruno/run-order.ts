import type { BrunoFolder, BrunoLevel, BrunoRequest } from './model.js';

export interface OrderedFolder {
  path: string[];
  /** The settings of the collection and of each folder around the requests, outermost first. */
  levels: BrunoLevel[];
  requests: BrunoRequest[];
}

/** As `bru run` does: the inner folders first, then the folder's own requests by `seq`. */
export function listInRunOrder(
  folder: BrunoFolder,
  path: string[] = [],
  outer: BrunoLevel[] = [],
): OrderedFolder[] {
  const levels = folder.level ? [...outer, folder.level] : outer;
  const inner = sortFolders(folder.folders).flatMap((child) =>
    listInRunOrder(child, [...path, child.level?.name || child.directoryName], levels),
  );
  const requests = folder.requests.toSorted((a, b) => (a.sequence ?? 1) - (b.sequence ?? 1));
  return requests.length > 0 ? [...inner, { path, levels, requests }] : inner;
}

/** By name, except that a folder's `seq` is its position among them all. */
function sortFolders(folders: readonly BrunoFolder[]): BrunoFolder[] {
  const byName = folders.toSorted((a, b) => a.directoryName.localeCompare(b.directoryName, 'en'));
  const slots = byName.filter((folder) => getPosition(folder) === 0).map((folder) => [folder]);
  const numbered = byName.filter((folder) => getPosition(folder) > 0);
  for (const folder of numbered.sort((a, b) => getPosition(a) - getPosition(b))) {
    const index = getPosition(folder) - 1;
    const slot = slots[index];
    if (slot?.some((other) => getPosition(other) === index + 1)) slot.push(folder);
    else slots.splice(index, 0, [folder]);
  }
  return slots.flat();
}

function getPosition({ level }: BrunoFolder): number {
  const sequence = level?.sequence ?? 0;
  return Number.isInteger(sequence) && sequence > 0 ? sequence : 0;
}
