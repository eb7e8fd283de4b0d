import type { Value } from '../../../../language/value.js';
import type { SourcePlace } from '../../model.js';
import { fieldOf, listOf, parseJsonSource, textOf } from '../shared/json-source.js';
import { sourceError, type SourceFile } from '../source-file.js';

export type Headers = readonly (readonly [name: string, value: string])[];

export interface RecordedResponse {
  /** 0 if none came. */
  status: number;
  headers: Headers;
  mimeType: string;
  text: string;
}

export interface Entry {
  place: SourcePlace;
  method: string;
  url: URL;
  headers: Headers;
  postData?: Value;
  /** As the browser classed it: `fetch`, `script`, `document`. Empty if it did not. */
  resourceType: string;
  response: RecordedResponse;
  /** The responses that led to `response`. */
  redirects: RecordedResponse[];
}

export function getHeaders(headers: Headers, name: string): string[] {
  // Some browsers join the repeats of a header with line breaks.
  return headers.flatMap(([key, value]) => (key.toLowerCase() === name ? value.split('\n') : []));
}

export const getHeader = (headers: Headers, name: string): string =>
  getHeaders(headers, name)[0] ?? '';

export function listSetCookies({ response, redirects }: Entry): [name: string, value: string][] {
  const lines = [...redirects, response].flatMap(({ headers }) =>
    getHeaders(headers, 'set-cookie'),
  );
  return lines.map((line) => {
    const [, name = '', value = ''] = /^([^=;]*)=?([^;]*)/.exec(line) ?? [];
    return [name.trim(), value.trim()];
  });
}

/** In the order in which they were sent. */
export function readEntries(file: SourceFile): Entry[] {
  const entries = fieldOf(parseJsonSource(file), 'log', 'entries');
  if (!Array.isArray(entries)) {
    throw sourceError({ file: file.name, line: 1 }, 'a HAR file needs the list log.entries');
  }
  const lines = findRequestLines(file.text);
  const timed = entries.map((entry, index) => ({
    entry: readEntry(entry, { file: file.name, line: lines[index] ?? lines.at(-1) ?? 1 }, index),
    time: Date.parse(textOf(entry, 'startedDateTime')),
  }));
  if (timed.every(({ time }) => Number.isFinite(time))) timed.sort((a, b) => a.time - b.time);
  return timed.map(({ entry }) => entry);
}

/** Inside a string, the quotes of such a key would be escaped. */
function findRequestLines(text: string): number[] {
  const lines: number[] = [];
  let line = 1;
  for (const [match] of text.matchAll(/\n|"request" *: *\{/g)) {
    if (match === '\n') line++;
    else lines.push(line);
  }
  return lines;
}

function readHeaders(message: Value | undefined): Headers {
  return listOf(message, 'headers').map((header) => [
    textOf(header, 'name'),
    textOf(header, 'value'),
  ]);
}

function readEntry(entry: Value, place: SourcePlace, index: number): Entry {
  const request = fieldOf(entry, 'request');
  const response = fieldOf(entry, 'response');
  const url = textOf(request, 'url');
  const method = textOf(request, 'method').toUpperCase();
  if (!URL.canParse(url) || !/^[A-Z-]+$/.test(method)) {
    throw sourceError(place, `entry ${index + 1} needs a request with a method and a full URL`);
  }
  const headers = readHeaders(request);
  const responseHeaders = readHeaders(response);
  const mimeType =
    textOf(response, 'content', 'mimeType') || getHeader(responseHeaders, 'content-type');
  const content = textOf(response, 'content', 'text');
  const isEncoded =
    textOf(response, 'content', 'encoding') === 'base64' && /json|html/.test(mimeType);
  return {
    place,
    method,
    url: new URL(url),
    headers,
    postData: fieldOf(request, 'postData'),
    resourceType: textOf(entry, '_resourceType') || getHeader(headers, 'sec-fetch-dest'),
    response: {
      status: Math.max(0, Number(textOf(response, 'status')) || 0),
      headers: responseHeaders,
      mimeType: mimeType.toLowerCase(),
      text: isEncoded ? Buffer.from(content, 'base64').toString() : content,
    },
    redirects: [],
  };
}
