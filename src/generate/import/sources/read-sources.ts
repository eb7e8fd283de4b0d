import { UserError } from '../../../language/errors.js';
import type { ImportedCollection } from '../model.js';
import { SOURCE_READERS, type ReadSources } from './index.js';
import { sourceError, type SourceFile } from './source-file.js';

const FORMATS = 'Postman 2.0 or 2.1, Bruno, Hurl, .http, HAR or a curl command';

export async function readCollections(files: readonly SourceFile[]): Promise<ImportedCollection[]> {
  const collections: ImportedCollection[] = [];
  let unused = files;
  for (const loadReader of SOURCE_READERS) {
    if (unused.length === 0) break;
    const reader = await loadReader();
    let result: ReadSources;
    try {
      result = await reader.readSources(unused);
    } catch (error) {
      throw explainRefusal(error, unused);
    }
    collections.push(...result.collections);
    const used = new Set(result.used);
    unused = unused.filter((file) => !used.has(file));
  }
  const unknown = unused.find(({ foundIn }) => foundIn === undefined);
  if (unknown) throw describeUnknown(unknown);
  if (!collections.some(({ folders }) => folders.some(({ requests }) => requests.length > 0))) {
    throw new UserError('invalid-data', `found no request to import; a source is ${FORMATS}`);
  }
  return collections;
}

/** Whoever gave a folder may expect a damaged file in it to be skipped. */
function explainRefusal(error: unknown, files: readonly SourceFile[]): unknown {
  if (!(error instanceof UserError)) return error;
  const file = files.find(({ name }) => error.message.startsWith(`${name}:`));
  if (file?.foundIn === undefined) return error;
  const hint =
    'It is not skipped, since its checks would be lost: correct it, or name the other files and folders';
  return new UserError(error.code, `${error.message.replace(/\.$/, '')}. ${hint}`);
}

function describeUnknown({ name, text }: SourceFile): UserError {
  const start = text.search(/\S/);
  if (start < 0) return sourceError({ file: name, line: 1 }, 'the file is empty');
  const line = text.slice(0, start).split('\n').length;
  return sourceError(
    { file: name, line },
    `this is not ${FORMATS}, nor an environment or a data file of a collection given with it`,
  );
}
