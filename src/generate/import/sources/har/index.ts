import { pluralize } from '../../../../language/preview.js';
import type { ImportedCollection, ImportedRequest } from '../../model.js';
import type { ReadSources } from '../index.js';
import { toFolderPath } from '../shared/nearby-files.js';
import type { SourceFile } from '../source-file.js';
import { getHeaders, listSetCookies, readEntries, type Entry } from './entries.js';
import { Links } from './links.js';
import { translateEntry } from './request.js';
import { findOmission, isBrowserHeader, joinRedirects, type Omission } from './select.js';

type Notes = ImportedCollection['notes'];

const HAR_START = /^\s*\{\s*"log"\s*:\s*\{/;

export function readSources(files: readonly SourceFile[]): ReadSources {
  const used = files.filter(
    ({ path, text }) =>
      /\.har$/i.test(path) || (HAR_START.test(text) && text.includes('"entries"')),
  );
  return { collections: used.map(readRecording), used };
}

function readRecording(file: SourceFile): ImportedCollection {
  const entries = joinRedirects(readEntries(file));
  const links = new Links();
  const translated = new Map<Entry, ImportedRequest>();
  for (const entry of entries) {
    const omission = findOmission(entry);
    if (omission !== undefined && omission !== 'page') continue;
    translated.set(entry, translateEntry(entry, links));
    links.addResponse(entry);
  }
  const requests: ImportedRequest[] = [];
  const kept: Entry[] = [];
  const omissions: Omission[] = [];
  for (const entry of entries) {
    const request = translated.get(entry);
    const writes = links.listWrites(entry);
    // A page is needed after all if a later request sends something from it.
    const omission = writes.length > 0 ? undefined : findOmission(entry);
    if (omission) omissions.push(omission);
    else if (request) {
      requests.push({ ...request, after: [...request.after, ...writes] });
      kept.push(entry);
    }
  }
  const path = toFolderPath(file);
  return {
    name: path.join(' '),
    format: 'har',
    folders: [{ path, requests }],
    sharesState: false,
    onFailure: 'continue',
    acceptsAnyStatus: false,
    variables: [],
    environments: [],
    notes: [...noteOmissions(file, omissions, kept), ...noteEarlierCookies(kept)],
  };
}

function noteOmissions(
  file: SourceFile,
  omissions: readonly Omission[],
  kept: readonly Entry[],
): Notes {
  const headers = kept.flatMap((entry) =>
    entry.headers.filter(([name, value]) => isBrowserHeader(name, value)),
  );
  const counts = [...new Set(omissions)].map((noun) =>
    pluralize(omissions.filter((other) => other === noun).length, noun),
  );
  if (headers.length > 0) counts.push(pluralize(headers.length, 'browser header'));
  return counts.length > 0
    ? [{ place: { file: file.name, line: 1 }, message: `left out ${counts.join(', ')}` }]
    : [];
}

/** The jar cannot get a cookie that was set before the recording began. */
function noteEarlierCookies(entries: readonly Entry[]): Notes {
  const known = new Set<string>();
  return entries.flatMap((entry) => {
    const sent = getHeaders(entry.headers, 'cookie').flatMap((line) => line.split(';'));
    const names = sent
      .map((pair) => pair.replace(/=.*/s, '').trim())
      .filter((name) => name && !known.has(name));
    for (const name of [...names, ...listSetCookies(entry).map(([name]) => name)]) known.add(name);
    const message = `left out cookies that no recorded response set: ${names.join(', ')}. If the service needs one, record the login too`;
    return names.length > 0 ? [{ place: entry.place, message }] : [];
  });
}
