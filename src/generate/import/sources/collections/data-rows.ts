import { parse } from 'csv-parse/sync';
import { isMap, type Value, type ValueMap } from '../../../../language/value.js';
import { sourceError, type SourceFile } from '../source-file.js';
import { DataNode } from './data-node.js';

export function isDataFile({ path, text }: SourceFile): boolean {
  return /\.csv$/i.test(path) || /^\s*\[\s*[{\]]/.test(text);
}

/** The rows of a collection's data file. `readCell` gets the CSV cells that have no quotes. */
export async function readRows(
  [file, second]: readonly SourceFile[],
  readCell: (text: string) => Value = (text) => text,
): Promise<ValueMap[] | undefined> {
  if (!file) return undefined;
  if (second) {
    const message = `a collection takes one data file, and ${file.name} is one already`;
    throw sourceError({ file: second.name, line: 1 }, message);
  }
  const rows = /\.csv$/i.test(file.path) ? readCsv(file, readCell) : await readJson(file);
  if (rows.length === 0) throw sourceError({ file: file.name, line: 1 }, 'the file has no rows');
  return rows;
}

async function readJson(file: SourceFile): Promise<ValueMap[]> {
  const root = await DataNode.parse(file, 'json');
  return root.items().map((row) => {
    if (!isMap(row.value)) throw row.unexpected('a map of variables');
    return row.value;
  });
}

function readCsv({ name, text }: SourceFile, readCell: (text: string) => Value): ValueMap[] {
  let records: Value[][];
  try {
    records = parse(text, {
      trim: true,
      relax_quotes: true,
      relax_column_count: true,
      skip_empty_lines: true,
      cast: (cell, { quoting, records }) => (quoting || records === 0 ? cell : readCell(cell)),
    });
  } catch (error) {
    const { lines = 1 } = error as { lines?: number };
    throw sourceError({ file: name, line: lines }, 'not valid CSV: a quote is not closed');
  }
  const [names = [], ...rows] = records;
  // Read as they are, such files would give no variable the value that was meant.
  const [first] = names;
  const hasLostColumns = names.length === 1 && (rows[0]?.length ?? 0) > 1;
  const hasOtherSeparator =
    typeof first === 'string' &&
    (first.startsWith('sep=') || (names.length === 1 && /[;\t]/.test(first)));
  if (hasLostColumns || hasOtherSeparator) {
    const message =
      'the first line must name the columns, with commas between them; remove any title above it, and save it with commas';
    throw sourceError({ file: name, line: 1 }, message);
  }
  return rows.map((cells) => {
    const entries = names.slice(0, cells.length).map((column, index) => [column, cells[index]]);
    return Object.fromEntries(entries) as ValueMap;
  });
}
