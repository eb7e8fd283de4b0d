import type { Snippet } from '../../language/source.js';

export type ScalarStyle = 'PLAIN' | 'QUOTE_SINGLE' | 'QUOTE_DOUBLE' | 'BLOCK_FOLDED' | 'BLOCK_LITERAL';

const BLANK = /[ \t\r\n]/;
const ESCAPE_LENGTHS: Record<string, number> = { x: 4, u: 6, U: 10 };

/**
 * The text of a YAML scalar, with the place of each character. Quoting, indentation and folding only ever change white
 * space and escapes, so the other characters of the value match those of the source one to one.
 */
export function scalarSnippet(text: string, style: ScalarStyle, file: Snippet, start: number, end: number): Snippet {
  const isQuoted = style.startsWith('QUOTE');
  const from = style.startsWith('BLOCK') ? file.text.indexOf('\n', start) + 1 || end : start + Number(isQuoted);
  if (file.text.startsWith(text, from) && (!isQuoted || from + text.length === end - 1)) {
    return { text, span: (first, last) => file.span(from + first, from + last) };
  }
  let places: { starts: Uint32Array; ends: Uint32Array } | undefined;
  return {
    text,
    span(first, last) {
      const { starts, ends } = (places ??= align(text, style, file.text, from));
      return file.span(starts[first]!, last > first ? ends[last - 1]! : starts[first]!);
    },
  };
}

function align(
  text: string,
  style: ScalarStyle,
  source: string,
  from: number,
): { starts: Uint32Array; ends: Uint32Array } {
  const starts = new Uint32Array(text.length + 1);
  const ends = new Uint32Array(text.length + 1);
  let offset = from;
  for (let index = 0; index <= text.length; index++) {
    starts[index] = ends[index] = offset;
    if (BLANK.test(text[index] ?? ' ')) continue;
    let unit = unitAt(source, offset, style);
    while (unit.yields === 0) unit = unitAt(source, (offset += unit.length), style);
    starts.fill(offset, index, index + unit.yields);
    ends.fill((offset += unit.length), index, index + unit.yields);
    index += unit.yields - 1;
  }
  return { starts, ends };
}

/** The character or escape at `offset`: its length, and how many characters other than white space it stands for. */
function unitAt(source: string, offset: number, style: ScalarStyle): { length: number; yields: number } {
  const character = source[offset] ?? '';
  if (style === 'QUOTE_SINGLE' && character === "'") return { length: 2, yields: 1 };
  if (style !== 'QUOTE_DOUBLE' || character !== '\\') return { length: 1, yields: BLANK.test(character) ? 0 : 1 };
  const letter = source[offset + 1] ?? '';
  const length = ESCAPE_LENGTHS[letter];
  if (length === undefined) return { length: 2, yields: /[ \t\r\nnrt]/.test(letter) ? 0 : 1 };
  const code = parseInt(source.slice(offset + 2, offset + length), 16);
  return { length, yields: code > 0xffff ? 2 : Number(!BLANK.test(String.fromCharCode(code))) };
}
