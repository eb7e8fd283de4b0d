import { basename } from 'node:path';
import { DataNode } from '../collections/data-node.js';
import { isDataFile } from '../collections/data-rows.js';
import type { SourceFile } from '../source-file.js';

export type PostmanFile =
  | { kind: 'collection'; file: SourceFile; root: DataNode }
  | { kind: 'environment' | 'globals'; file: SourceFile; name: string; variables: DataNode }
  | { kind: 'data' | 'version-1'; file: SourceFile };

/** Every file of Postman's has one of these keys, so other JSON need not be parsed. */
const POSSIBLE_KEY = /"(item|requests|values|key|_postman_\w+)"\s*:|postman\.com\/json/;
/** What shows that a damaged file was Postman's. */
const SIGNATURE = /"_postman_\w+"\s*:|postman\.com\/json\/collection/;

export async function classifyFile(file: SourceFile): Promise<PostmanFile | undefined> {
  const root = await parseIfPostman(file);
  const classified = root && classifyJson(root, file);
  if (classified) return classified;
  // In a folder, a list of rows may as well be an upload.
  const isMeant = file.foundIn === undefined || /\.postman_data\./.test(basename(file.path));
  return isMeant && isDataFile(file) ? { kind: 'data', file } : undefined;
}

async function parseIfPostman(file: SourceFile): Promise<DataNode | undefined> {
  // A HAR file, or the environments of `.http` files.
  if (/^\s*\{\s*"log"/.test(file.text) || /^http-client\./.test(basename(file.path)))
    return undefined;
  const hasOwnName = /postman_(collection|environment|globals)(\.json)?$/i.test(file.path);
  if (!hasOwnName && !(/^\s*[[{]/.test(file.text) && POSSIBLE_KEY.test(file.text)))
    return undefined;
  try {
    return await DataNode.parse(file, 'json');
  } catch (error) {
    const isNamedJson = file.foundIn === undefined && /\.json$/i.test(file.path);
    if (hasOwnName || isNamedJson || SIGNATURE.test(file.text)) throw error;
    return undefined;
  }
}

function classifyJson(document: DataNode, file: SourceFile): PostmanFile | undefined {
  // Postman's API wraps what the application exports.
  const wrapped = [document.get('collection'), document.get('environment')];
  const root = wrapped.find((node) => node.keys().length > 0) ?? document;
  const isMarked =
    root.get('info', '_postman_id').exists || /postman/.test(root.get('info', 'schema').text());
  if (isMarked || isListOf(root.get('item'), ['request', 'item'])) {
    return { kind: 'collection', file, root };
  }
  if (
    isListOf(root.get('requests'), ['url']) &&
    ['order', 'folders'].some((key) => root.get(key).exists)
  ) {
    return { kind: 'version-1', file };
  }
  const scope = root.get('_postman_variable_scope').text();
  const fileName = basename(file.path);
  const name = root.get('name').text() || fileName.replace(/\..*/, '');
  const isNamedGlobals = /globals?\b/i.test(fileName);
  if (scope !== '' || isListOf(root.get('values'), ['key'])) {
    const isGlobals = scope === '' ? isNamedGlobals : scope.startsWith('global');
    return {
      kind: isGlobals ? 'globals' : 'environment',
      file,
      name,
      variables: root.get('values'),
    };
  }
  const isOldGlobals = isNamedGlobals && isListOf(root, ['key']);
  return isOldGlobals ? { kind: 'globals', file, name, variables: root } : undefined;
}

function isListOf(node: DataNode, keys: readonly string[]): boolean {
  if (!Array.isArray(node.value)) return false;
  return node.items().some((item) => keys.some((key) => item.get(key).exists));
}
