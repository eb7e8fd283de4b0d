import type { ImportedCollection } from '../../model.js';
import type { ReadSources } from '../index.js';
import { toFolderPath } from '../shared/nearby-files.js';
import type { SourceFile } from '../source-file.js';
import { readScript } from './commands.js';

const CURL_LINE = /^[ \t]*(\$ +)?curl(\.exe)?\s/im;
const CURL_IN_SCRIPT = /(\$\(|^[ \t]*(if|until|while|!) )\s*curl\s/m;

export function readSources(files: readonly SourceFile[]): ReadSources {
  const used = files.filter(isCurlFile);
  const collections = used.map((file): ImportedCollection => {
    const { requests, variables, notes } = readScript(file);
    const path = toFolderPath(file);
    return {
      name: path.join(' '),
      format: 'curl',
      folders: [{ path, requests }],
      sharesState: false,
      onFailure: 'continue',
      acceptsAnyStatus: false,
      variables,
      environments: [],
      notes,
    };
  });
  return { collections, used };
}

/** In a folder, a script that merely calls curl somewhere is not a source. */
function isCurlFile({ path, text, foundIn }: SourceFile): boolean {
  if (foundIn === undefined || /\.curl$/i.test(path))
    return CURL_LINE.test(text) || CURL_IN_SCRIPT.test(text);
  const firstCommand = text.split('\n').find((line) => !/^\s*(#|$)/.test(line));
  return CURL_LINE.test(firstCommand ?? '');
}
