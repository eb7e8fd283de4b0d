import { basename, dirname, join } from 'node:path';
import type { Value } from '../../../../language/value.js';
import type { ImportedCollection } from '../../model.js';
import { readRows } from '../collections/data-rows.js';
import type { ReadSources } from '../index.js';
import { sourceError, type SourceFile } from '../source-file.js';
import { classifyFile, type PostmanFile } from './classify-file.js';
import { readCollection } from './collection.js';
import { addIterations, expandClears } from './run-state.js';

const VERSION_1 =
  'this collection has the format of version 1; import it into Postman, and export it as version 2.1';
const STRAY_DATA =
  'this data file is named after no collection; to use it, name it with its collection';

export async function readSources(files: readonly SourceFile[]): Promise<ReadSources> {
  const found: PostmanFile[] = [];
  for (const file of files) {
    const classified = await classifyFile(file);
    if (classified) found.push(classified);
  }
  const owners = found.filter((file) => file.kind === 'collection');
  const outdated = found.filter(({ kind }) => kind === 'version-1').map(({ file }) => file);
  const refused = outdated.find(({ foundIn }) => foundIn === undefined || owners.length === 0);
  if (refused) throw sourceError({ file: refused.name, line: 1 }, VERSION_1);
  if (owners.length === 0) return { collections: [], used: [] };

  const stems = new Set([...owners.map(({ file }) => file), ...outdated].map(toStem));
  // A data file repeats a whole run, so one that merely lies in the folder needs a clear owner.
  const data = found.filter(({ kind }) => kind === 'data').map(({ file }) => file);
  const isClear = owners.length === 1 && data.length === 1;
  const strays = data.filter(
    (file) => !isClear && file.foundIn !== undefined && !stems.has(toStem(file)),
  );
  const collections: ImportedCollection[] = [];
  for (const owner of owners) {
    // `shop.postman_environment.json` goes with `shop.postman_collection.json` alone.
    const companions = found.filter(({ file }) => {
      const stem = toStem(file);
      return owners.length === 1 || !stems.has(stem) || stem === toStem(owner.file);
    });
    const dataFiles = companions
      .map(({ file }) => file)
      .filter((file) => data.includes(file) && !strays.includes(file));
    const collection = readCollection(owner.root, owner.file, companions);
    const leftOut = collections.length === 0 ? [...outdated, ...strays] : [];
    const notes = leftOut.map((file) => ({
      place: { file: file.name, line: 1 },
      message: strays.includes(file) ? STRAY_DATA : VERSION_1,
    }));
    const rows = await readRows(dataFiles, readCell);
    const complete = {
      ...collection,
      ...(rows && { rows }),
      notes: [...collection.notes, ...notes],
    };
    collections.push(addIterations(expandClears(complete), owner.file.text));
  }
  return { collections, used: found.map(({ file }) => file) };
}

function toStem({ path }: SourceFile): string {
  return join(dirname(path), basename(path).replace(/\.postman_.*/, ''));
}

/** Newman reads a number in a CSV file as one, even `007`, unless it is in quotes. */
function readCell(text: string): Value {
  return /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d{1,2})?$/i.test(text) ? Number(text) : text;
}
