import { one, scalarText, toText } from '../convert.js';
import { UserError } from '../errors.js';
import { stringifyJson, tryParseJson } from '../json.js';
import { preview } from '../preview.js';
import { percentEncode, refuseBrokenText } from './escape-url.js';
import { joinPieces, written } from './render.js';
import type { Insertion, Piece } from './tree.js';

/** Joins pieces while `follow` tracks, through the text so far, where the next value will land. */
function joinFollowing<State>(
  pieces: readonly Piece[],
  start: State,
  follow: (state: State, text: string) => State,
  escape: (insertion: Insertion, state: State) => string,
): string {
  let state = start;
  let result = '';
  for (const piece of pieces) {
    const text =
      piece.kind === 'text'
        ? piece.text
        : written(piece, () => (piece.raw ? toText(piece.value) : escape(piece, state)));
    if (piece.kind === 'text' || piece.raw) state = follow(state, text);
    result += text;
  }
  return result;
}

function isInString(was: boolean, text: string): boolean {
  let inside = was;
  for (const [token] of text.matchAll(/\\[^]|"/g)) if (token === '"') inside = !inside;
  return inside;
}

/** Whether the literal text makes a JSON object or list, whatever values go into it. */
export function looksLikeJson(pieces: readonly Piece[]): boolean {
  const first = pieces.find((piece) => piece.kind === 'value' || piece.text.trim() !== '');
  if (first?.kind !== 'text' || !/^\s*[[{]/.test(first.text)) return false;
  return /^\s*(\[\s*)*\{\s*"/.test(first.text) || tryParseJson(joinPieces(pieces, () => '1')) !== undefined;
}

export const joinJson = (pieces: readonly Piece[]): string =>
  joinFollowing(pieces, false, isInString, ({ value, positional }, inString) => {
    if (inString) return JSON.stringify(toText(value)).slice(1, -1);
    // PipeDSL's arguments are all text, so `"id": !{{1}}` with "7" means the number.
    if (positional && typeof value === 'string' && tryParseJson(value) !== undefined) return value;
    return stringifyJson(one(value));
  });

export const joinForm = (pieces: readonly Piece[]): string =>
  joinPieces(pieces, ({ value, raw }) => (raw ? toText(value) : percentEncode(scalarText(value))));

function isInCdata(was: boolean, text: string): boolean {
  const [opens, closes] = [text.lastIndexOf('<![CDATA['), text.lastIndexOf(']]>')];
  return opens === closes ? was : opens > closes;
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&apos;' };

export const joinXml = (pieces: readonly Piece[]): string =>
  joinFollowing(pieces, false, isInCdata, ({ value }, inCdata) => {
    const text = refuseBrokenText(toText(value));
    if (/[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/.test(text)) {
      throw new UserError('evaluation', `${preview(text)} holds a control character, which XML cannot carry`);
    }
    const escaped = text.replace(/[&<>"'\t\n\r]/g, (special) => ENTITIES[special] ?? `&#${special.charCodeAt(0)};`);
    if (!inCdata) return escaped;
    return /]]>|^]?>|]$|\r/.test(text) ? `]]>${escaped}<![CDATA[` : text;
  });
