import type { ImportedPairs, ImportedText } from '../../model.js';
import { compactText, toLiteral } from './expressions.js';

/** The client sets these itself. */
const CONNECTION_HEADER =
  /^(content-length|transfer-encoding|keep-alive|upgrade|expect|connection|proxy-connection|te|:.*)$/i;

export function findHeader(headers: ImportedPairs, name: string): ImportedText | undefined {
  return headers.find(([key]) => toLiteral(key)?.toLowerCase() === name.toLowerCase())?.[1];
}

export function withoutHeader(headers: ImportedPairs, name: string): ImportedPairs {
  return headers.filter(([key]) => toLiteral(key)?.toLowerCase() !== name.toLowerCase());
}

export function withDefaultHeader(
  headers: ImportedPairs,
  name: string,
  value: string,
): ImportedPairs {
  return findHeader(headers, name) ? headers : [...headers, [[name], [value]]];
}

/** Also drops a `Host` that repeats the URL's, which would defeat `--base-url`. */
export function dropConnectionHeaders(headers: ImportedPairs, url: ImportedText): ImportedPairs {
  const host = /^\w+:\/\/([^/?]+)/.exec(showText(url))?.[1];
  return headers.filter(([key, value]) => {
    const name = toLiteral(key) ?? '';
    return /^host$/i.test(name) ? showText(value) !== host : !CONNECTION_HEADER.test(name);
  });
}

/** With `{name}` for a variable. */
export function showText(text: ImportedText): string {
  return text
    .map((piece) => {
      if (typeof piece === 'string') return piece;
      const read = piece.expression.find((part) => typeof part !== 'string');
      return `{${read?.variable ?? ''}}`;
    })
    .join('');
}

/** For a request that has no name: `GET /users/{id}`. */
export function nameRequest(method: string, url: ImportedText): string {
  const path = showText(url).replace(/^(\w+:\/\/)?[^/?]*|\?.*$/gs, '');
  return `${method} ${path || '/'}`;
}

/** Splits at the first separator that is in literal text. */
export function splitText(
  text: ImportedText,
  separator: RegExp,
): [before: ImportedText, after?: ImportedText] {
  for (const [index, piece] of text.entries()) {
    const match = typeof piece === 'string' ? separator.exec(piece) : null;
    if (!match) continue;
    const before = [...text.slice(0, index), match.input.slice(0, match.index)];
    const after = [match.input.slice(match.index + match[0].length), ...text.slice(index + 1)];
    return [compactText(before), compactText(after)];
  }
  return [text];
}

/** These clients assume `http://`, and never send a fragment. */
export function completeUrl(url: ImportedText): ImportedText {
  const [sent] = splitText(url, /#/);
  const lacksScheme = typeof sent[0] === 'string' && !/^[^/?]*:\/\/|^\//.test(showText(sent));
  return lacksScheme ? compactText(['http://', ...sent]) : sent;
}

/** Undefined unless it is plainly a form, which is the same form when it is encoded again. */
export function parseForm(text: string): [name: string, value: string][] | undefined {
  const fields = text.split('&');
  if (!fields.every((field) => /^[^=\s{"<]+=[^\n\r]*$/.test(field))) return undefined;
  try {
    const decode = (part: string): string => decodeURIComponent(part.replaceAll('+', ' '));
    return fields.map((field) => {
      const end = field.indexOf('=');
      return [decode(field.slice(0, end)), decode(field.slice(end + 1))];
    });
  } catch {
    return undefined;
  }
}
