import type {
  ImportedAction,
  ImportedBody,
  ImportedPairs,
  ImportedPart,
  ImportedRequest,
  ImportedText,
} from '../../model.js';
import { compactText, toLiteral } from '../shared/expressions.js';
import { resolveNearby } from '../shared/nearby-files.js';
import {
  dropConnectionHeaders,
  nameRequest,
  showText,
  splitText,
  withDefaultHeader,
} from '../shared/requests.js';
import { untranslated } from '../shared/untranslated.js';
import type { SourceFile } from '../source-file.js';
import { translateOptions } from './options.js';
import { translateResponse } from './response.js';
import type { Entry, Line, Pair } from './syntax.js';

const MAX_NAME_LENGTH = 100;

const toPairs = (pairs: readonly Pair[]): ImportedPairs =>
  pairs.map(({ name, value }) => [name, value]);

/** Several, if the entry is repeated. */
export async function translateEntry(entry: Entry, file: SourceFile): Promise<ImportedRequest[]> {
  const { place, method, url, sections, response, comment } = entry;
  const { options, before, repeat, ...fromOptions } = translateOptions(sections.options, file);
  if (response?.version === '2') options.http2 = true;
  let headers = [...dropConnectionHeaders(toPairs(entry.headers), url), ...fromOptions.headers];
  if (sections.cookies.length > 0) {
    const cookies = sections.cookies.flatMap(({ name, value }) => ['; ', ...name, '=', ...value]);
    headers.push([['Cookie'], compactText(cookies.slice(1))]);
  }
  const language = entry.body?.value.kind === 'text' ? entry.body.value.language : undefined;
  if (language === 'json' || language === 'xml') {
    headers = [...withDefaultHeader(headers, 'Content-Type', `application/${language}`)];
  }
  const [basic] = sections.basicAuth;
  const [title = '', ...rest] = comment;
  const hasTitle = title !== '' && title.length <= MAX_NAME_LENGTH;
  const request: ImportedRequest = {
    name: hasTitle ? title : nameRequest(method, url),
    description: (hasTitle ? rest : comment).join('\n') || undefined,
    place,
    method,
    url,
    query: sections.query.length > 0 ? toPairs(sections.query) : undefined,
    headers,
    auth: basic
      ? { kind: 'basic', fields: { user: basic.name, password: basic.value } }
      : fromOptions.auth,
    body: translateBody(entry, file, before),
    options,
    before,
    after: response ? await translateResponse(response, file) : [],
  };
  return Array.from({ length: repeat }, () => ({ ...request }));
}

function translateBody(
  { body, sections }: Entry,
  file: SourceFile,
  before: ImportedAction[],
): ImportedBody | undefined {
  const findFile = (path: ImportedText, { place, source }: Line): string | undefined => {
    const literal = toLiteral(path);
    if (literal !== undefined) return resolveNearby(file, literal);
    before.push(untranslated(place, "the file's name is computed", source));
    return undefined;
  };
  if (sections.form.length > 0) return { kind: 'form', fields: toPairs(sections.form) };
  if (sections.multipart.length > 0) {
    const parts = sections.multipart.flatMap((pair): ImportedPart[] => {
      const { name, value } = pair;
      if (!pair.file) return [{ name, content: { text: value } }];
      const path = findFile(pair.file, pair);
      return path
        ? [{ name, content: { file: path }, contentType: showText(value) || undefined }]
        : [];
    });
    return { kind: 'multipart', parts };
  }
  if (body?.value.kind === 'bytes') return body.value;
  if (body?.value.kind === 'file') {
    const path = findFile(body.value.path, body);
    return path ? { kind: 'file', file: path } : undefined;
  }
  if (body?.value.kind !== 'text') return undefined;
  const { text, language } = body.value;
  if (language !== 'graphql') return { kind: 'text', text };
  const [query, variables] = splitText(text, /\n\s*variables\s*(?=\{)/);
  return { kind: 'graphql', query, variables };
}
