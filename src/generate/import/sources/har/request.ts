import { tryParseJson } from '../../../../language/json.js';
import type {
  ImportedAction,
  ImportedBody,
  ImportedPairs,
  ImportedRequest,
  ImportedText,
} from '../../model.js';
import { code, compactText } from '../shared/expressions.js';
import { JSON_STRING, listOf, textOf } from '../shared/json-source.js';
import { parseMultipart, type WrittenPart } from '../shared/multipart.js';
import {
  dropConnectionHeaders,
  nameRequest,
  parseForm,
  withDefaultHeader,
  withoutHeader,
} from '../shared/requests.js';
import { untranslated } from '../shared/untranslated.js';
import { listChecks } from './checks.js';
import { getHeader, type Entry } from './entries.js';
import { decodeSafely, findResource } from './given-values.js';
import type { Links } from './links.js';
import { isBrowserHeader, isRedirect } from './select.js';

/** Gives a variable for a value that a response gave, and else the value. */
type Link = (text: string, label: string) => ImportedText;

const JSON_TOKEN = new RegExp(String.raw`(${JSON_STRING})(\s*:)?|-?\d[\d.eE+-]*|[^"\d-]+`, 'g');

export function translateEntry(entry: Entry, links: Links): ImportedRequest {
  const { place, method, url, response } = entry;
  const segments = url.pathname.split('/');
  const link: Link = (text, label) => {
    const expression = links.findSource(text, label, findResource(segments));
    return [expression ? { expression } : text];
  };
  const path = segments.slice(1).flatMap((segment, index) => {
    const source = links.findSource(decodeSafely(segment), segments[index] ?? '');
    if (!source) return ['/', segment];
    return ['/', { expression: segment.includes('%') ? code`url_encode(${source})` : source }];
  });
  const fields = parseForm(url.search.slice(1));
  const address = compactText([url.origin, ...path, fields ? '' : url.search]);
  const before: ImportedAction[] = [];
  const body = translateBody(entry, link, before);
  let headers = dropConnectionHeaders(translateHeaders(entry, link), address);
  const mimeType = textOf(entry.postData, 'mimeType');
  if (body?.kind === 'multipart') headers = withoutHeader(headers, 'Content-Type');
  else if (body && mimeType) headers = withDefaultHeader(headers, 'Content-Type', mimeType);
  return {
    name: nameRequest(method, address),
    place,
    method,
    url: address,
    query: fields?.map(([name, value]) => [[name], link(value, name)]),
    headers,
    body,
    options: isRedirect(response.status) ? { follow_redirects: false } : undefined,
    before,
    after: listChecks(entry),
  };
}

function translateHeaders({ headers }: Entry, link: Link): ImportedPairs {
  return headers
    .filter(([name, value]) => name !== '' && !isBrowserHeader(name, value))
    .map(([name, value]) => {
      const [, scheme = '', credential = value] = /^([A-Za-z]+ )(\S+)$/.exec(value) ?? [];
      return [[name], compactText([scheme, ...link(credential, name)])];
    });
}

function translateBody(
  entry: Entry,
  link: Link,
  before: ImportedAction[],
): ImportedBody | undefined {
  const { postData, headers, place } = entry;
  const type = getHeader(headers, 'content-type') || textOf(postData, 'mimeType');
  const text = textOf(postData, 'text');
  const params = listOf(postData, 'params').map((param): WrittenPart => ({
    name: textOf(param, 'name'),
    content: textOf(param, 'value'),
    filename: textOf(param, 'fileName') || undefined,
    contentType: textOf(param, 'contentType') || undefined,
  }));
  if (text === '' && params.length === 0) {
    const hadBody = Number(getHeader(headers, 'content-length')) > 0 || /^multipart/i.test(type);
    if (hadBody)
      before.push(untranslated(place, 'the recording lacks the body of the request', ''));
    return undefined;
  }
  if (textOf(postData, 'encoding') === 'base64')
    return { kind: 'bytes', bytes: Buffer.from(text, 'base64') };
  const parts = /^multipart\/form-data/i.test(type)
    ? text === ''
      ? params
      : parseMultipart(text, type)
    : undefined;
  if (parts) {
    for (const { filename, content } of parts) {
      const isLost = filename && (/^(\(binary\))?$/.test(content) || /[\0\ufffd]/.test(content));
      if (isLost)
        before.push(untranslated(place, `the recording lacks the content of ${filename}`, ''));
    }
    return {
      kind: 'multipart',
      parts: parts.map(({ name, content, ...rest }) => ({
        ...rest,
        name: [name],
        content: { text: link(content, name) },
      })),
    };
  }
  const written = /urlencoded/i.test(type) ? parseForm(text) : undefined;
  const fields =
    text === ''
      ? params.map(({ name, content }) => [decodeSafely(name), decodeSafely(content)] as const)
      : written;
  if (fields)
    return { kind: 'form', fields: fields.map(([name, value]) => [[name], link(value, name)]) };
  return { kind: 'text', text: tryParseJson(text) === undefined ? [text] : linkJson(text, link) };
}

/** Works on the text, so that everything else stays as it was sent. */
function linkJson(json: string, link: Link): ImportedText {
  let key = '';
  const pieces = [...json.matchAll(JSON_TOKEN)].flatMap(([token, quoted, colon]): ImportedText => {
    const value = quoted === undefined ? token : (JSON.parse(quoted) as string);
    if (colon) key = value;
    if (colon || !/^["\d-]/.test(token)) return [token];
    const [linked = ''] = link(value, key);
    if (typeof linked === 'string') return [token];
    return quoted === undefined ? [linked] : ['"', linked, '"'];
  });
  return compactText(pieces);
}
