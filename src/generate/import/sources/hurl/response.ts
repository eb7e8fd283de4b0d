import type { ImportedAction, ImportedExpression } from '../../model.js';
import { code, readPathKeys, textToCode, toLiteral } from '../shared/expressions.js';
import { describeUnreadable, readNearbyBytes } from '../shared/nearby-files.js';
import { showText } from '../shared/requests.js';
import { reasonOf, UnsupportedError, untranslated } from '../shared/untranslated.js';
import type { SourceFile } from '../source-file.js';
import { applyFilter } from './filters.js';
import { translatePredicate, TYPE_PREDICATES } from './predicates.js';
import { readHeader, translateQuery } from './queries.js';
import type { Assert, Body, Capture, Operand, Pair, Query, Response } from './syntax.js';
import { oneOrList, type Facts, type Term } from './term.js';

/** In Hurl's order: the captures come first, so that the asserts can read them. */
export async function translateResponse(
  response: Response,
  file: SourceFile,
): Promise<ImportedAction[]> {
  const { place, status, version, headers, body } = response;
  const facts = collectFacts(response);
  const actions: ImportedAction[] = [];
  if (status !== undefined) actions.push({ kind: 'status', place, statuses: [status] });
  if (!['*', '1.1', '2'].includes(version)) {
    actions.push(untranslated(place, `HTTP/${version} cannot be checked`, response.source));
  }
  for (const capture of response.captures)
    actions.push(...(await translateCapture(capture, facts)));
  for (const header of headers) {
    actions.push({ kind: 'assert', place: header.place, that: translateHeader(header, headers) });
  }
  for (const assert of [...response.asserts, ...(body ? [toBodyAssert(body)] : [])]) {
    try {
      actions.push({
        kind: 'assert',
        place: assert.place,
        that: await translateAssert(assert, facts, file),
      });
    } catch (error) {
      actions.push(untranslated(assert.place, reasonOf(error), assert.source));
    }
  }
  return actions;
}

function textOf(operand: Operand | undefined): string {
  return (operand?.kind === 'text' ? toLiteral(operand.text) : undefined) ?? '';
}

function collectFacts({ asserts, captures, headers }: Response): Facts {
  const types = new Map<string, Term['type']>();
  const positives = asserts.filter(({ isNegated }) => !isNegated);
  const lines: (Query & Partial<Assert>)[] = [...captures, ...positives];
  for (const { query, filters, predicate } of lines) {
    const keys =
      query.name === 'jsonpath' ? readPathKeys(textOf(query.operands[0]) || '*') : undefined;
    if (!keys) continue;
    const type = filters.length === 0 ? TYPE_PREDICATES.get(predicate?.name ?? '') : undefined;
    const hasType = type === 'list' || type === 'map' || (type === 'string' && keys.length > 0);
    if (hasType) types.set(JSON.stringify(keys), type);
    for (let length = 1; length <= keys.length; length++) {
      const path = JSON.stringify(keys.slice(0, length));
      if (!types.has(path)) types.set(path, 'any');
      if (typeof keys[length - 1] === 'number')
        types.set(JSON.stringify(keys.slice(0, length - 1)), 'list');
    }
  }
  const isContentType = (name: string): boolean => name.toLowerCase() === 'content-type';
  const implicit = headers.find(({ name }) => isContentType(showText(name)));
  const explicit = positives.find(({ query }) => isContentType(textOf(query.operands[0])));
  const contentType = implicit ? showText(implicit.value) : textOf(explicit?.predicate.operands[0]);
  return { types, contentType: /html|xml/.exec(contentType)?.[0] };
}

async function translateTerm(line: Query & Partial<Assert>, facts: Facts): Promise<Term> {
  const { query, filters, predicate, isNegated = false } = line;
  const readsRoot = textOf(query.operands[0]) === '$' && filters.length === 0;
  const acceptsText =
    isNegated || (readsRoot && !/^is(List|Object|Collection)$/.test(predicate?.name ?? ''));
  let term = await translateQuery(query, facts, acceptsText);
  for (const filter of filters) {
    const givesScalar = filter === filters.at(-1) && /^[=!<>]/.test(predicate?.name ?? '');
    term = await applyFilter(term, filter, givesScalar);
  }
  return term;
}

async function translateCapture(capture: Capture, facts: Facts): Promise<ImportedAction[]> {
  const { place, source, query } = capture;
  const variable = toLiteral(capture.name);
  if (variable === undefined) {
    return [
      { ...untranslated(place, 'the name of the capture is computed', source), writes: 'any' },
    ];
  }
  try {
    const term = await translateTerm(capture, facts);
    const value = term.type === 'matches' ? oneOrList(term) : term.code;
    const jsonPath = term.keys && textOf(query.operands[0]);
    return [
      ...term.guards.map((that) => ({ kind: 'assert' as const, place, that })),
      {
        kind: 'set',
        place,
        variable,
        scope: 'global',
        value,
        jsonPath,
        isRequired: true,
        isSecret: capture.isSecret,
      },
    ];
  } catch (error) {
    return [untranslated(place, reasonOf(error), source, [variable])];
  }
}

async function translateAssert(
  assert: Assert,
  facts: Facts,
  file: SourceFile,
): Promise<ImportedExpression> {
  const operands = assert.predicate.operands.map((operand): Operand => {
    if (operand.kind !== 'file') return operand;
    const path = showText(operand.path);
    const bytes = readNearbyBytes(file, path);
    if (!bytes) throw new UnsupportedError(describeUnreadable(path));
    return { kind: 'bytes', bytes };
  });
  const term = await translateTerm(assert, facts);
  return translatePredicate(term, { ...assert.predicate, operands }, assert.isNegated);
}

/** Hurl compares a body exactly, even JSON. */
function toBodyAssert({ place, source, value }: Body): Assert {
  const query = { name: value.kind === 'text' ? 'body' : 'bytes', operands: [] };
  return {
    place,
    source,
    query,
    filters: [],
    isNegated: false,
    predicate: { name: '==', operands: [value] },
  };
}

/** Of a header that comes several times, any one value may match. */
function translateHeader({ name, value }: Pair, all: readonly Pair[]): ImportedExpression {
  const actual = readHeader({ kind: 'text', text: name });
  const expected = textToCode(value);
  const key = showText(name).toLowerCase();
  const namesakes = all.filter((other) => showText(other.name).toLowerCase() === key);
  if (namesakes.length === 1 && key !== 'set-cookie') return code`${actual} == ${expected}`;
  if (toLiteral(value)?.includes(', ') === false)
    return code`${expected} in split(${actual}, ', ')`;
  return code`', ' ~ ${expected} ~ ', ' in ', ' ~ ${actual} ~ ', '`;
}
