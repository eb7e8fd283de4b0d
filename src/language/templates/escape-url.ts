import { scalarText } from '../convert.js';
import { UserError } from '../errors.js';
import { preview } from '../preview.js';
import { written } from './render.js';
import type { Insertion, Piece } from './tree.js';

export function refuseBrokenText(text: string): string {
  if (!/[\ud800-\udfff]/.test(text) || !/\p{Surrogate}/u.test(text)) return text;
  throw new UserError('evaluation', `${preview(text)} holds half of a surrogate pair, which UTF-8 cannot carry`);
}

export const percentEncode = (text: string): string => encodeURIComponent(refuseBrokenText(text));

/** Values are left as they are until the literal text reaches the path, and percent-encoded from there on. */
export function joinUrl(pieces: readonly Piece[]): string {
  let url = '';
  let literal = '';
  const inPath: [Insertion, start: number, end: number][] = [];
  for (const piece of pieces) {
    if (piece.kind === 'text') {
      url += piece.text;
      literal += piece.text;
      continue;
    }
    const isLeftAlone = piece.raw || !/[/?#]/.test(literal.replace(/^[^/?#]*:\/\//, ''));
    const isPath = !/[?#]/.test(url);
    const text = written(piece, ({ value, positional }) => {
      if (isLeftAlone) return scalarText(value);
      const encoded = percentEncode(scalarText(value));
      return positional && isPath ? encoded.replaceAll('%2F', '/') : encoded;
    });
    if (isPath && !isLeftAlone && text.includes('.')) inPath.push([piece, url.length, url.length + text.length]);
    url += text;
  }
  for (const [{ value, span }, start, end] of inPath) {
    const segments = url.slice(url.lastIndexOf('/', start) + 1, end) + /^[^/?#]*/.exec(url.slice(end))![0];
    if (segments.split('/').some((segment) => /^(\.|%2e){1,2}$/i.test(segment))) {
      throw new UserError('evaluation', `${preview(value)} cannot go into a path, where it would name a folder`, span);
    }
  }
  return url;
}
