import type { SourcePlace } from '../../model.js';
import { sourceError, type SourceFile } from '../source-file.js';
import type { Row } from './model.js';

// Bruno's own parser, @usebruno/lang, gives no lines, and would add 342 kB to the bundle.

export interface BruRow extends Row {
  /** The names of the annotations above it, such as `number` for `@number`. */
  annotations: readonly string[];
  items?: readonly string[];
}

export interface BruBlock {
  name: string;
  place: SourcePlace;
  /** Of a dictionary or a list, without those that `~` switches off. */
  rows: readonly BruRow[];
  /** Of any other block. It starts on `textLine`. */
  text: string;
  textLine: number;
}

const DICTIONARY =
  /^(meta|settings|app|get|post|put|delete|patch|options|head|connect|trace|http|grpc|ws|headers|metadata|query|assert|(params|vars|auth)(:.*)?|body:(form-urlencoded|multipart-form|file|grpc|ws))$/;
const BLOCK_START = /\s*([a-z][\w:-]*)[ \t]*([{[])/iy;
const SINGLE_LINE = /\s*(color|extends):(.*)/y;
const KEY = /(~?)(?:"((?:\\"|[^"\n])*)"[ \t]*|([^:\n]*)):[ \t]*/y;
const ASSERTION_KEY = /(~?)()([^:\n]*):[ \t]*/y;
const ANNOTATION =
  /@([^():\s]+)(?:\((?:'''[^]*?'''|'[^']*'|"(?:\\[^]|[^"\\])*"|[^)]*)\))?[ \t]*(?=\n)/y;
const LIST_VALUE = /\[\n((?:[ \t]+[^\s\]].*\n|\n)*)[ \t]*\]/y;
const MULTILINE_VALUE = /'''([^]*?)'''[ \t]*(@contentType\([^)]*\))?/y;
const REST_OF_LINE = /[^\n]*/y;
/** Stops before the `}` at the start of a line, which ends a block. */
const SPACE_IN_BLOCK = /(?:(?!\n\})\s)*/y;

export function parseBru(file: SourceFile): BruBlock[] {
  const { text } = file;
  let offset = 0;
  let line = 1;
  const here = (): SourcePlace => ({ file: file.name, line });

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    if (!match) return null;
    offset = pattern.lastIndex;
    line += match[0].split('\n').length - 1;
    return match;
  }

  function readBlock(): BruBlock {
    const place = here();
    const empty = { place, rows: [], text: '', textLine: line };
    const single = take(SINGLE_LINE);
    if (single) return { ...empty, name: single[1] ?? '', rows: [toRow(single[2]?.trim() ?? '')] };
    const [, name, bracket] = take(BLOCK_START) ?? [];
    if (name === undefined) throw sourceError(place, 'expected a block, such as "get {"');
    const unclosed = (): Error => sourceError(place, `the block "${name}" is never closed`);
    if (bracket === '[') return { ...empty, name, rows: readList(unclosed) };
    if (take(/[ \t]*\}[ \t]*$/my)) return { ...empty, name };
    if (DICTIONARY.test(name)) return { ...empty, name, rows: readDictionary(name, unclosed) };
    take(/(?:\n(?!\}))*/y);
    const textLine = line;
    const content = take(/([^]*?)\n\}/y)?.[1];
    if (content === undefined) throw unclosed();
    return { ...empty, name, text: content.replace(/^ {2}/gm, ''), textLine };
  }

  function toRow(name: string): BruRow {
    return { name, value: '', place: here(), annotations: [] };
  }

  function readList(unclosed: () => Error): BruRow[] {
    const rows: BruRow[] = [];
    while (take(/[\s,]*/y) && !take(/\]/y)) {
      if (take(ANNOTATION)) continue;
      const [written, quoted] = take(/"((?:\\.|[^"\\\n])*)"|[^\n,\]]+/y) ?? [];
      if (written === undefined) throw unclosed();
      if (!written.startsWith('~'))
        rows.push(toRow(quoted?.replace(/\\(.)/g, '$1') ?? written.trim()));
    }
    return rows;
  }

  function readDictionary(block: string, unclosed: () => Error): BruRow[] {
    const rows: BruRow[] = [];
    let annotations: string[] = [];
    while (take(SPACE_IN_BLOCK) && !take(/\n\}/y)) {
      if (offset === text.length) throw unclosed();
      const annotation = take(ANNOTATION)?.[1];
      if (annotation !== undefined) {
        annotations.push(annotation);
        continue;
      }
      const place = here();
      const isBlockStart = text[offset - 1] === '\n' && take(/[a-z][\w:-]* \{$/my);
      if (isBlockStart) throw unclosed();
      const [, tilde, quoted, bare] = take(block === 'assert' ? ASSERTION_KEY : KEY) ?? [];
      if (tilde === undefined) throw sourceError(place, `expected "name: value" in "${block}"`);
      const name = bare?.trim() ?? quoted?.replaceAll('\\"', '"') ?? '';
      const row = { name, place, annotations, ...readValue() };
      if (tilde === '') rows.push(row);
      annotations = [];
    }
    return rows;
  }

  function readValue(): Pick<BruRow, 'value' | 'items'> {
    const list = take(LIST_VALUE)?.[1];
    if (list !== undefined) {
      const items = list
        .split('\n')
        .map((item) => item.trim())
        .filter(Boolean);
      return { value: items.join(','), items };
    }
    const [, lines, suffix = ''] = take(MULTILINE_VALUE) ?? [];
    if (lines !== undefined)
      return { value: `${lines.replace(/^ {1,4}/gm, '').trim()} ${suffix}`.trim() };
    if (text.startsWith("'''\n", offset)) throw sourceError(here(), "this ''' is never closed");
    return { value: take(REST_OF_LINE)?.[0].trim() ?? '' };
  }

  const blocks: BruBlock[] = [];
  while (take(/\s*/y) && offset < text.length) blocks.push(readBlock());
  return blocks;
}
