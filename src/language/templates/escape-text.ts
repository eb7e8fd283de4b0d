import { isMap, single } from '../value.js';
import { joinForm, joinJson, joinXml, looksLikeJson } from './escape-body.js';
import { refuseBrokenText } from './escape-url.js';
import { joinPieces } from './render.js';
import type { Piece } from './tree.js';

export type TextFormat = 'json' | 'xml' | 'form' | 'text';

const JOIN = { json: joinJson, xml: joinXml, form: joinForm, text: joinPieces };

/** Joins the text of a body or a message, with its values escaped for the format that it has or is declared to have. */
export function joinDocument(
  pieces: readonly Piece[],
  declared: TextFormat = 'text',
): { text: string; format: TextFormat } {
  const written = pieces.filter((piece) => piece.kind === 'value' || piece.text.trim() !== '');
  const [first] = written;
  // A lone value is the whole document, so there is nothing around it to escape it for.
  const isLone = written.length === 1 && first?.kind === 'value';
  if (isLone) {
    const text = refuseBrokenText(joinPieces(pieces));
    const value = single(first.value);
    const isJson = isMap(value) || Array.isArray(value) || looksLikeJson([{ kind: 'text', text, offset: 0 }]);
    return { text, format: isJson ? 'json' : declared };
  }
  let format = declared;
  if (looksLikeJson(pieces)) format = 'json';
  else if (declared === 'text' && first?.kind === 'text' && /^\s*<[?!\w]/.test(first.text)) format = 'xml';
  return { text: refuseBrokenText(JOIN[format](pieces)), format };
}
