import type { LoadedDataFile } from '../../fields/context.js';
import { createJsonSpanFinder } from '../../fields/json-spans.js';
import { spanAt, toValue, toWrittenValue } from '../../fields/node.js';
import { messageOf, UserError, withSpan } from '../../language/errors.js';
import { parseJson, parseWrittenJson } from '../../language/json.js';
import { snippetOf, type Source } from '../../language/source.js';
import type { Value } from '../../language/value.js';
import { hasExtension } from '../files/paths.js';
import { parseYaml } from '../yaml/parse.js';

/** What `String` would spell another way: a last zero, an exponent, or a very small or large size. */
const POSSIBLE_SPELLING = /\.\d*0(?!\d)|[\d.]e[-+]?\d|\.0{6}|\d{22}\./i;

/** Parses JSON or YAML. In JSON, spans cost more than values, so they are found only for a message. */
export async function parseDataFile(source: Source): Promise<LoadedDataFile> {
  if (hasExtension(source.path, 'json')) {
    const value = await parseJsonFile(source);
    const getWrittenValue = createWrittenValueGetter(source, value, () =>
      parseWrittenJson(source.text),
    );
    return { source, value, getWrittenValue, spanAt: createJsonSpanFinder(source) };
  }
  const root = await parseYaml(snippetOf(source));
  const value = toValue(root);
  const getWrittenValue = createWrittenValueGetter(source, value, () => toWrittenValue(root));
  return { source, value, getWrittenValue, spanAt: (path) => spanAt(root, path) };
}

/** Parses again at most once, and only a file that may have a spelling to keep. */
function createWrittenValueGetter(source: Source, value: Value, parse: () => Value): () => Value {
  let written: Value | undefined;
  return () => {
    written ??= POSSIBLE_SPELLING.test(source.text) ? parse() : value;
    return written;
  };
}

async function parseJsonFile(source: Source): Promise<Value> {
  try {
    return parseJson(source.text);
  } catch (error) {
    if (error instanceof UserError && error.code === 'invalid-data') await throwSyntaxError(source);
    throw withSpan(error, { source, start: 0, end: 1 });
  }
}

/** Parses again with a slower parser, since JSON.parse gives no position for most errors. */
async function throwSyntaxError(source: Source): Promise<void> {
  const { parse } = await import('lossless-json');
  try {
    parse(source.text);
  } catch (error) {
    const match = /^([^]*) at position (\d+)/.exec(messageOf(error));
    const [, cause = 'a syntax error', position = 0] = match ?? [];
    const start = Math.min(Number(position), source.text.trimEnd().length);
    const lowerCased = cause.replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase());
    const span = { source, start, end: start + 1 };
    const explanation = explainJsonMistake(source.text, start) ?? lowerCased;
    throw new UserError('invalid-data', `not valid JSON: ${explanation}`, span);
  }
}

function explainJsonMistake(text: string, offset: number): string | undefined {
  const rest = text.slice(offset);
  if (text.trim() === '') return 'the file is empty';
  if (rest.startsWith('```')) return 'this is the fence of a Markdown block; remove it';
  if (/^\/[/*]/.test(rest)) return 'JSON has no comments; remove this one, or use YAML';
  if (/^-?(?:NaN|Infinity)\b/.test(rest)) return 'JSON has no NaN or Infinity; write null or text';
  const followsComma = text.slice(0, offset).trimEnd().endsWith(',');
  return followsComma && /^[\]}]/.test(rest) ? 'remove the comma before this bracket' : undefined;
}
