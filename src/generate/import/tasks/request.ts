import { isAbsolute } from 'node:path';
import { didYouMean } from '../../../language/suggest.js';
import { isMap, type Value, type ValueMap } from '../../../language/value.js';
import { printTemplate, toLiteral } from '../templates.js';
import { printValue } from '../variables/print-value.js';
import { copyFile, printBody } from './body.js';
import type { TaskContext } from './context.js';
import { addTodo } from './draft.js';
import { isHeader, printAuth, printHeaders, type BoundHeader } from './headers.js';
import { printPairs } from './pairs.js';
import { printUrl } from './url.js';

/** A script's change to a header, in the order of the script. */
export type HeaderEdit = (headers: BoundHeader[]) => BoundHeader[];

const COMMON_METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'];
const RARE_METHOD = /^(LOCK|MOVE|COPY|PURGE|QUERY|TRACE)$/;
/** The type that each key sends by itself. */
const IMPLIED_TYPES: Record<string, RegExp> = {
  json: /^application\/json$/i,
  form: /^application\/x-www-form-urlencoded$/i,
  multipart: /^multipart\/form-data\b/i,
};

/** The keys of a task that say what to send. */
export function printRequest(context: TaskContext, edits: readonly HeaderEdit[]): ValueMap {
  const { source, binder } = context;
  const url = printUrl(context);
  const query = printPairs(source.query ?? [], context);
  let headers = source.headers.map(([name, value]) => ({
    name: binder.bindText(name),
    value: binder.bindText(value),
  }));
  for (const edit of edits) headers = edit(headers);

  const auth = source.auth && printAuth(source.auth, context);
  if (auth) headers = headers.filter((header) => !isHeader(header, 'authorization'));
  const typeHeader = headers.findLast((header) => isHeader(header, 'content-type'));
  const contentType = typeHeader && toLiteral(typeHeader.value)?.trim();
  const body = source.body ? printBody(source.body, contentType, context) : {};
  const [bodyKey = ''] = Object.keys(body);
  if (IMPLIED_TYPES[bodyKey]?.test(contentType ?? '')) {
    headers = headers.filter((header) => !isHeader(header, 'content-type'));
  } else if (source.body?.kind === 'graphql' && bodyKey === 'body' && !typeHeader) {
    headers.push({ name: ['Content-Type'], value: ['application/json'] });
  }

  const keys: ValueMap = {};
  const method = printMethod(context);
  if (method !== 'get' || bodyKey !== '') keys.method = method;
  keys.url = url;
  if (Object.keys(query).length > 0) keys.query = query;
  const headerMap = printHeaders(headers, context);
  if (Object.keys(headerMap).length > 0) keys.headers = headerMap;
  if (auth) keys.auth = auth;
  return { ...keys, ...body, ...printOptions(context) };
}

function printMethod({ source, task }: TaskContext): string {
  const method = source.method.trim().toUpperCase() || 'GET';
  const isKnown = COMMON_METHODS.includes(method) || RARE_METHOD.test(method);
  const isAllowed =
    /^[A-Z][A-Z_-]*$/.test(method) &&
    method !== 'CONNECT' &&
    didYouMean(method, COMMON_METHODS) === '';
  if (isKnown || isAllowed) return method.toLowerCase();
  addTodo(task, { reason: `the method "${source.method}" cannot be sent`, place: source.place });
  // It fails before anything is sent, where another method might do harm.
  return printTemplate([{ code: 'null' }]);
}

function printOptions(context: TaskContext): ValueMap {
  const entries = Object.entries(context.source.options ?? {}).map(
    ([key, value]): [string, Value] => [
      key,
      key === 'tls' && isMap(value)
        ? printTls(value, context)
        : printValue(key, value, context.secrets),
    ],
  );
  return Object.fromEntries(entries);
}

function printTls(tls: ValueMap, context: TaskContext): ValueMap {
  const entries = Object.entries(tls).flatMap(([key, value]): [string, Value][] => {
    if (typeof value !== 'string' || !isAbsolute(value))
      return [[key, printValue(key, value, context.secrets)]];
    if (key === 'ca') {
      const copy = copyFile(value, context);
      return copy === undefined ? [] : [[key, copy]];
    }
    const reason =
      'its client certificate was not copied, since the key would be committed; set "tls"';
    addTodo(context.task, { reason, place: context.source.place });
    return [];
  });
  return Object.fromEntries(entries);
}
