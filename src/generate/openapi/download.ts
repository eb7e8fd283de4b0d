import { UserError } from '../../language/errors.js';
import { toFileSlug } from '../names.js';
import { DocumentFetcher, displayUrl, type DownloadLimits } from './fetch-document.js';
import { indentMinifiedJson } from '../indent-json.js';
import { findReferences, isJsonText, replaceReferences } from './references.js';

export interface DownloadedDescription {
  /** Path in the project → text. */
  files: Record<string, string>;
  /** The one of `files` that the URL named. */
  path: string;
  /** Where it was found, after any redirects. */
  url: URL;
}

const LIMITS: DownloadLimits = { bytes: 64 * 1024 * 1024, documents: 500, milliseconds: 60_000 };
const FOLDER = 'openapi';

/**
 * Downloads a description and the documents that it refers to on the same origin. They get names
 * of our own in one folder, so no reference can choose where a file is written.
 */
export async function downloadDescription(
  address: string,
  env: Readonly<Record<string, string | undefined>>,
  limits = LIMITS,
): Promise<DownloadedDescription> {
  const source = URL.parse(address);
  if (!source) throw new UserError('invalid-option', 'the value of --openapi is not a valid URL');
  const fetcher = new DocumentFetcher(source, env, limits);
  try {
    return await downloadAll(fetcher);
  } finally {
    await fetcher.close();
  }
}

async function downloadAll(fetcher: DocumentFetcher): Promise<DownloadedDescription> {
  const root = await fetcher.fetchRoot();
  const rootName = `openapi.${isJsonText(root.text) ? 'json' : 'yaml'}`;
  const documents = [{ ...root, name: rootName }];
  const namesByUrl = new Map([[root.url.href, rootName]]);
  const texts = new Map<string, string>();

  // The list grows as references are found.
  for (const { url, text, name } of documents) {
    const replacements = new Map<string, string>();
    for (const reference of findReferences(text)) {
      const target = URL.parse(reference, url.href);
      if (target?.protocol === 'file:') {
        const message = `${displayUrl(url)} refers to a file on this machine: ${reference}`;
        throw new UserError('invalid-openapi', message);
      }
      // The loader reports such a reference at its line, if anything needs it.
      if (target?.origin !== root.url.origin) continue;
      let targetName = namesByUrl.get(target.href);
      if (targetName === undefined) {
        const document = await fetcher.fetchReferenced(target, url);
        targetName = chooseFileName(target, document.text, [...namesByUrl.values()]);
        namesByUrl.set(target.href, targetName);
        documents.push({ ...document, name: targetName });
      }
      replacements.set(reference, targetName);
    }
    texts.set(name, indentMinifiedJson(replaceReferences(text, replacements)));
  }

  const prefix = texts.size > 1 ? `${FOLDER}/` : '';
  const files = Object.fromEntries([...texts].map(([name, text]) => [prefix + name, text]));
  return { files, path: prefix + rootName, url: root.url };
}

function chooseFileName(url: URL, text: string, usedNames: readonly string[]): string {
  const stem = toFileSlug(url.pathname.replace(/^.*\//, '').replace(/\.(json|ya?ml)$/i, ''));
  const extension = isJsonText(text) ? 'json' : 'yaml';
  let name = `${stem}.${extension}`;
  for (let suffix = 2; usedNames.includes(name); suffix++) name = `${stem}-${suffix}.${extension}`;
  return name;
}
