import type { ImportedText } from '../../model.js';
import type { RequestDraft } from '../collections/request-draft.js';
import { compactText } from '../shared/expressions.js';
import { completeUrl, splitText } from '../shared/requests.js';
import type { BrunoRequest, Row } from './model.js';

/** The query is the URL's own. `params:query` only mirrors it, for the application's table. */
export function applyUrl({ url, pathParams, settings }: BrunoRequest, draft: RequestDraft): void {
  const text = draft.readText(fillPathParams(url.value.trim(), pathParams), url.place);
  if (settings.findLast(({ name }) => name === 'encodeUrl')?.value !== 'true') {
    draft.url = completeUrl(text);
    return;
  }
  const [start, query] = splitText(text, /\?/);
  const fields = splitAll(query ?? [], /&/)
    .map((field) => splitText(field, /=/))
    .filter(([name]) => name.length > 0);
  const pairs = fields.flatMap(([name, value]) => (value ? [[name, value] as const] : []));
  draft.url = completeUrl(encodePath(start));
  if (pairs.length === fields.length) {
    draft.query = pairs;
    return;
  }
  // `query` cannot hold a name with no `=`.
  const pieces = fields.flatMap(([name, value], index) => [
    index === 0 ? '?' : '&',
    ...encodeQueryText(name),
    ...(value ? ['=', ...encodeQueryText(value)] : []),
  ]);
  draft.url = compactText([...draft.url, ...pieces]);
}

/** `/:id`, and OData's `/Books(:id)`. One with no value is sent as it is written. */
function fillPathParams(url: string, params: readonly Row[]): string {
  const fill = (written: string, name: string): string =>
    params.find((param) => param.name === name)?.value.trim() || written;
  const [, path = '', rest = ''] = /^([^?#]*)(.*)$/s.exec(url) ?? [];
  const segments = path.split('/').map((segment) => {
    if (segment.startsWith(':')) return fill(segment, segment.slice(1));
    return /^[\w.-]+\([^)]*\)$/.test(segment) ? segment.replace(/:([a-z_]\w*)/gi, fill) : segment;
  });
  return segments.join('/') + rest;
}

function splitAll(text: ImportedText, separator: RegExp): ImportedText[] {
  const parts: ImportedText[] = [];
  for (let rest: ImportedText | undefined = text; rest;) {
    const [first, others]: [ImportedText, ImportedText?] = splitText(rest, separator);
    parts.push(first);
    rest = others;
  }
  return parts;
}

/** What is encoded already stays so in the path, but not in the query. */
function encodePath(url: ImportedText): ImportedText {
  const [origin, path] = splitText(url, /(?<![:/])\/(?!\/)/);
  if (!path) return url;
  const encoded = path.map((piece) =>
    typeof piece === 'string' ? piece.replace(/%(?![\da-f]{2})|[^%/]+/gi, encode) : piece,
  );
  return compactText([...origin, '/', ...encoded]);
}

function encodeQueryText(text: ImportedText): ImportedText {
  return text.map((piece) =>
    typeof piece === 'string'
      ? encode(piece)
      : { expression: ['url_encode(', ...piece.expression, ')'] },
  );
}

/** By way of bytes, since half of a surrogate pair would throw. */
const encode = (text: string): string => encodeURIComponent(Buffer.from(text).toString());
