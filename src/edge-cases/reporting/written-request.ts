import { parseDocument } from 'yaml';
import { tryParseJson } from '../../language/json.js';
import { isDecimal } from '../../language/numbers/decimal.js';
import { percentEncode } from '../../language/templates/escape-url.js';
import { getOwn, isMap, narrowInteger, type Value, type ValueMap } from '../../language/value.js';
import type { HttpCall } from '../../protocols/http/call.js';
import { headerValue } from '../../protocols/protocol.js';
import { getFileOf } from '../../suite/included-files.js';
import type { SuiteFile, Task } from '../../suite/model.js';
import { listCredentialChanges, replaceSegment, setAtPath } from '../apply-change.js';
import type { Change, Target, ValuePath } from '../model.js';

export const BODY_KEYS = ['json', 'body', 'body_file', 'form', 'multipart'];

/** A task's keys as they are written, with the templates that make its ids and credentials. */
export function readWrittenKeys(task: Task, file: SuiteFile): ValueMap | undefined {
  const { id, span } = task;
  const { source, rendered } = getFileOf(task, file);
  const text = span.source === source ? rendered : span.source.text;
  const document = parseDocument(text, { merge: true, intAsBigInt: true, logLevel: 'silent' });
  if (document.errors.length > 0) return undefined;
  const reviver = (_: unknown, value: unknown): unknown =>
    typeof value === 'bigint' ? narrowInteger(value) : value;
  const root = document.toJS({ maxAliasCount: -1, reviver }) as Value;
  const tasks = isMap(root) && Array.isArray(root.tasks) ? root.tasks : [];
  return tasks.filter(isMap).find((keys) => keys.id === id);
}

export function without(keys: ValueMap, names: readonly string[]): ValueMap {
  return Object.fromEntries(Object.entries(keys).filter(([name]) => !names.includes(name)));
}

/** The path below the base URL, so that the task works in every environment. */
export function toRelativeUrl({ pathname }: URL, { baseUrl }: Target): string {
  const basePath = new URL(baseUrl).pathname.replace(/\/+$/, '');
  return pathname.startsWith(`${basePath}/`) ? pathname.slice(basePath.length) : pathname;
}

/** Makes a change in a task's keys. `sent` is the request with that change. */
export function changeKeys(keys: ValueMap, change: Change, sent: HttpCall): ValueMap {
  const [path = '', inlineQuery] = String(keys.url).split(/\?(?![^{]*\}\})/);
  switch (change.in) {
    case 'nothing':
      return keys;
    case 'json':
      return changeJson(keys, change.path, change.value, sent);
    case 'body': {
      const bare = without(keys, BODY_KEYS);
      if (change.text === undefined) return bare;
      const contentType = headerValue(sent.headers, 'content-type') ?? null;
      return { ...setHeader(bare, 'Content-Type', contentType), body: change.text };
    }
    case 'form': {
      const form = isMap(keys.form) ? keys.form : toMap(new URLSearchParams(sent.body?.toString()));
      return { ...without(keys, BODY_KEYS), form: setParameter(form, change.name, change.texts) };
    }
    case 'query': {
      const isWritten = isMap(keys.query) && inlineQuery === undefined;
      const query = isWritten && isMap(keys.query) ? keys.query : toMap(sent.url.searchParams);
      return { ...keys, url: path, query: setParameter(query, change.name, change.texts) };
    }
    case 'header':
      return setHeader(keys, change.name, escapeValue(change.texts[0] ?? null));
    case 'path': {
      const changed = replaceSegment(path, change.position, percentEncode(change.text));
      return { ...keys, url: inlineQuery ? `${changed}?${inlineQuery}` : changed };
    }
    case 'credentials':
      return changeCredentials(keys, change, sent);
  }
}

function changeCredentials(
  keys: ValueMap,
  change: Change & { in: 'credentials' },
  sent: HttpCall,
): ValueMap {
  let changed: ValueMap = { ...without(keys, ['session']), auth: null, cookies: false };
  for (const one of listCredentialChanges(change)) {
    // As a template, because masking would hide a literal one.
    const isWrongHeader = one.in === 'header' && one.texts.length > 0;
    if (isWrongHeader) changed = setHeader(changed, one.name, `{{ '${one.texts[0]}' }}`);
    else changed = changeKeys(changed, one, sent);
  }
  return changed;
}

function changeJson(
  keys: ValueMap,
  path: ValuePath,
  value: Value | undefined,
  sent: HttpCall,
): ValueMap {
  const { json, body_file: bodyFile } = keys;
  if (json !== undefined && bodyFile === undefined && isWrittenOut(json, path)) {
    return {
      ...keys,
      json: setAtPath(json, path, value === undefined ? value : escapeValue(value)),
    };
  }
  const literal = escapeValue(tryParseJson(sent.body?.toString() ?? '') ?? null);
  // The other fields keep their templates, which make them unique.
  const written = isMap(json) && path.length > 0 ? without(json, [String(path[0])]) : {};
  const texts = Object.entries(written).filter(([, field]) => typeof field === 'string');
  const merged = isMap(literal) ? { ...literal, ...Object.fromEntries(texts) } : literal;
  return { ...without(keys, BODY_KEYS), json: merged };
}

/** False where a template gives the map or the list that the path leads into. */
function isWrittenOut(value: Value | undefined, [key, ...rest]: ValuePath): boolean {
  if (key === undefined) return true;
  if (Array.isArray(value)) return typeof key === 'number' && isWrittenOut(value[key], rest);
  return isMap(value) && isWrittenOut(getOwn(value, String(key)), rest);
}

function setHeader(keys: ValueMap, name: string, value: Value): ValueMap {
  const { headers } = keys;
  const pairs = Array.isArray(headers) ? headers.filter(Array.isArray) : [];
  const entries = isMap(headers) ? Object.entries(headers) : (pairs as [string, Value][]);
  const others = entries.filter(([other]) => String(other).toLowerCase() !== name.toLowerCase());
  return { ...keys, headers: Object.fromEntries([...others, [name, value]]) };
}

function setParameter(parameters: ValueMap, name: string, texts: string[]): ValueMap {
  const [only = null] = texts;
  return { ...parameters, [name]: escapeValue(texts.length > 1 ? texts : only) };
}

function toMap(parameters: URLSearchParams): ValueMap {
  let map: ValueMap = {};
  for (const name of parameters.keys()) map = setParameter(map, name, parameters.getAll(name));
  return map;
}

/** Keeps text literal, even where it looks like a template. */
export function escapeValue(value: Value): Value {
  if (typeof value === 'string') return value.replace(/\{[{%#]/g, '{% raw %}$&{% endraw %}');
  if (isDecimal(value)) return Number(value);
  if (Array.isArray(value)) return value.map(escapeValue);
  if (!isMap(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, escapeValue(field)]));
}
