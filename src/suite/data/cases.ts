import type { LoadContext } from '../../fields/context.js';
import {
  forEachScalar,
  warnAboutCutValues,
  warnIfLossyNumber,
} from '../../fields/lossy-scalars.js';
import { toWrittenValue, unexpectedValue, type Node } from '../../fields/node.js';
import { UserError } from '../../language/errors.js';
import { describeValue } from '../../language/preview.js';
import { snippetOf, type Span } from '../../language/source.js';
import { isMap, type Value, type ValueMap } from '../../language/value.js';
import { hasExtension } from '../files/paths.js';
import { parseYaml } from '../yaml/parse.js';

export interface CaseRow {
  values: ValueMap;
  span: Span;
}

/**
 * The rows of `cases`, which are data and never templates. `columns` are those that the task
 * reads.
 */
export async function readCases(
  node: Node,
  columns: readonly string[],
  context: LoadContext,
): Promise<CaseRow[]> {
  const rows = await readRows(node, columns, context);
  if (rows.length === 0) {
    throw new UserError('invalid-data', 'these cases have no rows, so nothing would be tested');
  }
  return rows;
}

async function readRows(
  node: Node,
  columns: readonly string[],
  context: LoadContext,
): Promise<CaseRow[]> {
  if (node.kind === 'list') {
    warnAboutTemplates(node, context);
    warnAboutLossyScalars(node, context);
    return node.items.map((item) => toCaseRow(toWrittenValue(item), () => item.span));
  }
  const path = node.kind === 'scalar' ? node.snippet.text : '';
  if (hasExtension(path, 'csv', 'tsv')) {
    const { parseCsv } = await import('./csv.js');
    const source = await context.readText(path, node.span);
    return parseCsv(source, columns, ({ code, message, span }) =>
      context.warn(code, message, span),
    );
  }
  if (!hasExtension(path, 'json', 'yaml', 'yml')) {
    throw unexpectedValue('a list of maps, or a .csv, .json or .yaml file', node);
  }
  const { source, getWrittenValue, spanAt } = await context.readData(path, node.span);
  const value = getWrittenValue();
  if (!Array.isArray(value)) {
    const message = `expected a list of maps, found ${describeValue(value)}`;
    throw new UserError('invalid-data', message, spanAt([]));
  }
  if (!hasExtension(path, 'json') && MAYBE_LOSSY.test(source.text)) {
    warnAboutLossyScalars(await parseYaml(snippetOf(source)), context);
  }
  return value.map((item, index) => toCaseRow(item, () => spanAt([index])));
}

/** The span is found only for a message, since that may parse the file again. */
function toCaseRow(values: Value, findSpan: () => Span): CaseRow {
  if (!isMap(values)) {
    throw new UserError(
      'invalid-data',
      `a case must be a map, found ${describeValue(values)}`,
      findSpan(),
    );
  }
  return {
    values,
    get span() {
      return findSpan();
    },
  };
}

const LIKELY_TEMPLATE = /\{\{\s*((vars|env|secrets)\.|\w+\(\))/;

function warnAboutTemplates(rows: Node, context: LoadContext): void {
  forEachScalar(rows, ({ snippet, span }) => {
    if (!LIKELY_TEMPLATE.test(snippet.text)) return;
    const hint = 'put the template in the request, or keep such text in a file of cases';
    context.warn('invalid-data', `cases are data, so this is used as written; ${hint}`, span);
  });
}

/** Spares most files a second parse. */
const MAYBE_LOSSY = /[\s,[](?:\+[\d.]|-?0[\dxo]|\d{3,}e\d)|\S[ \t]+#\S/i;

function warnAboutLossyScalars(rows: Node, context: LoadContext): void {
  forEachScalar(rows, (scalar) => warnIfLossyNumber(scalar, context));
  warnAboutCutValues(rows, context);
}
