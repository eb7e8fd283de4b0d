import { parse, type Info } from 'csv-parse/sync';
import { messageOf, UserError } from '../../language/errors.js';
import { count } from '../../language/preview.js';
import type { Source, Span } from '../../language/source.js';
import type { ValueMap } from '../../language/value.js';

interface Line {
  cells: string[];
  span: Span;
}

const DELIMITERS = [',', ';', '\t', '|'];

/** The rows of a table, as text. `columns` are those the task reads, which tell the header from a title above it. */
export function parseCsv(source: Source, columns: readonly string[]): { values: ValueMap; span: Span }[] {
  const declared = /^"?sep=(.)"?\n/i.exec(source.text)?.[1];
  const readings: { lines: Line[]; width: number; known: number }[] = [];
  let failure: unknown;
  for (const delimiter of declared ? [declared] : DELIMITERS) {
    try {
      const lines = fromHeader(readLines(source, delimiter, declared ? 2 : 1), columns);
      const header = lines[0]?.cells.map(clean) ?? [];
      readings.push({ lines, width: header.length, known: columns.filter((name) => header.includes(name)).length });
    } catch (error) {
      failure ??= error;
    }
  }
  const [best] = readings.sort((a, b) => b.known - a.known || b.width - a.width);
  if (!best) throw failure;
  const [header, ...rows] = best.lines;
  if (!header) return [];
  const names = header.cells.map(clean);
  const repeated = names.find((name, index) => name !== '' && names.indexOf(name) !== index);
  if (repeated !== undefined) throw new UserError('invalid-data', `two columns are named "${repeated}"`, header.span);
  const width = names.findLastIndex((name) => name !== '') + 1;
  return rows.map(({ cells, span }) => {
    if (cells.length < width || cells.slice(names.length).some((cell) => cell.trim() !== '')) {
      const advice = cells.length > width ? '; put a cell that holds the separator in double quotes' : '';
      throw new UserError(
        'invalid-data',
        `this row has ${count(cells.length, 'cell')}, the header has ${width}${advice}`,
        span,
      );
    }
    return { values: Object.fromEntries(names.flatMap((name, index) => (name ? [[name, cells[index]!]] : []))), span };
  });
}

const clean = (name: string): string => name.trim().normalize();
const filled = ({ cells }: Line): number => cells.filter((cell) => cell.trim() !== '').length;

function fromHeader(lines: Line[], columns: readonly string[]): Line[] {
  const top = lines.slice(0, 10);
  const known = top.map(({ cells }) => cells.filter((cell) => columns.includes(clean(cell))).length);
  const most = Math.max(0, ...known);
  const header = most > 0 ? known.indexOf(most) : top.findIndex((line) => filled(line) > 1);
  return lines.slice(Math.max(header, 0));
}

function readLines(source: Source, delimiter: string, firstLine: number): Line[] {
  const starts = [0, ...Array.from(source.text.matchAll(/\n/g), ({ index }) => index + 1)];
  const spanOf = (line: number): Span => ({ source, ...source.lineAt(starts[line - 1] ?? source.text.length) });
  const lines: Line[] = [];
  let next = firstLine;
  const keep = (cells: string[], { lines: last }: Pick<Info, 'lines'>): null => {
    lines.push({ cells, span: spanOf(next) });
    next = last + 1;
    return null;
  };
  try {
    parse(source.text, {
      delimiter,
      from_line: firstLine,
      relax_column_count: true,
      relax_quotes: true,
      record_delimiter: '\n',
      on_record: keep,
    });
  } catch (error) {
    const isOpenQuote = (error as { code?: string }).code === 'CSV_QUOTE_NOT_CLOSED';
    throw new UserError(
      'invalid-data',
      isOpenQuote ? 'a quote in this row is never closed' : messageOf(error),
      spanOf(next),
    );
  }
  return lines.filter((line) => filled(line) > 0);
}
