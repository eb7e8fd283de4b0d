import { tryParseJson } from '../../../../language/json.js';
import type { PathKey } from '../../../../language/jsonpath/query.js';
import { toJsonPath } from '../../../../language/subset.js';
import { isMap, type Value } from '../../../../language/value.js';
import { toSingular, toSnakeCase } from '../../../names.js';
import { formatMembers, quote } from '../shared/expressions.js';
import { getHeader, listSetCookies, type Entry } from './entries.js';

/** Something in a response that may differ the next time. */
export interface GivenValue {
  text: string;
  /** In snake case: `access_token`, `order_id`. */
  name: string;
  /** Reads it from the response. */
  expression: string;
  jsonPath?: string;
  /** It could hardly be the same by chance, as an id of 7 could. */
  isDistinct: boolean;
}

const ID_NAME = /(^|_)(id|uuid|guid|slug|key|ref|number|code|cursor|version)$/;
export const TOKEN_NAME =
  /token|secret|session|csrf|xsrf|nonce|jwt|ticket|signature|^authorization$|^etag$/;
const PATH_NOISE = /^(api|rest|v\d+|.*\d.*)$/;
const MAX_LIST_ITEMS = 200;

export function listGivenValues(entry: Entry): GivenValue[] {
  const { response } = entry;
  const values: GivenValue[] = [];
  const resource = findResource(entry.url.pathname.split('/'));
  const add = (text: string, name: string, expression: string, jsonPath?: string): void => {
    const isDistinct = looksRandom(text) || (TOKEN_NAME.test(name) && text.length >= 6);
    if (text !== '' && (isDistinct || ID_NAME.test(name)))
      values.push({ text, name, expression, jsonPath, isDistinct });
  };
  visitLeaves(tryParseJson(response.text), [], (leaf, keys) => {
    add(leaf, nameField(keys, resource), `body${formatMembers(keys)}`, toJsonPath(keys));
  });
  for (const [header, value] of response.headers) {
    const name = toSnakeCase(header).replace(/^x_/, '');
    const read = `headers${formatMembers([header.toLowerCase()])}`;
    if (/^Bearer /.test(value))
      add(value.slice('Bearer '.length), 'token', `replace(${read}, 'Bearer ', '')`);
    else if (TOKEN_NAME.test(name) || name.endsWith('_id')) add(value, name, read);
  }
  const created = /([^/?#]+)\/([^/?#]+)$/.exec(getHeader(response.headers, 'location'));
  if (created?.[1] && created[2]) {
    add(
      created[2],
      `${toSingular(toSnakeCase(created[1]))}_id`,
      "last(split(headers.location, '/'))",
    );
  }
  for (const [cookie, value] of listSetCookies(entry)) {
    const read = `cookies${formatMembers([cookie])}.value`;
    add(value, toSnakeCase(cookie), read);
    if (value.includes('%')) add(decodeSafely(value), toSnakeCase(cookie), `url_decode(${read})`);
  }
  const tags = response.mimeType.includes('html')
    ? response.text.matchAll(/<(input|meta)\s[^<>]*>/gi)
    : [];
  for (const [tag, element = ''] of tags) {
    const attribute = element.toLowerCase() === 'meta' ? 'content' : 'value';
    const name = /\sname=["']?([\w.:-]+)/i.exec(tag)?.[1];
    const value = new RegExp(`\\s${attribute}=["']?([^"'\\s>]+)`, 'i').exec(tag)?.[1];
    const selector = quote(`${element.toLowerCase()}[name="${name}"]`);
    if (name && value) add(value, toSnakeCase(name), `css(text, ${selector}, '${attribute}')[0]`);
  }
  return values;
}

/** The last word of a path, in the singular: `order` for `/api/orders/7`. */
export function findResource(segments: readonly string[]): string {
  const word = segments.findLast((segment) => segment !== '' && !PATH_NOISE.test(segment));
  return toSingular(toSnakeCase(word ?? ''));
}

export function decodeSafely(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function looksRandom(text: string): boolean {
  const isDate = /^\d{4}-\d\d-\d\d/.test(text) && !/^[\da-f-]{36}$/i.test(text);
  return (
    /^[\w.~+/=:|-]{12,}$/.test(text) && /\d.*\d/.test(text) && !isDate && !/^\/|:\/\//.test(text)
  );
}

/** A bare `id` is named after what it identifies. */
function nameField(keys: readonly PathKey[], resource: string): string {
  const names = keys.filter((key) => typeof key === 'string').map(toSnakeCase);
  const name = toSingular(names.pop() ?? 'id');
  if (!/^(id|uuid|guid|slug|key|ref|number|code)$/.test(name)) return name;
  const parent = names.findLast(
    (word) => !/^(data|items?|results?|content|records|edges|nodes?|value)$/.test(word),
  );
  return [parent === undefined ? resource : toSingular(parent), name].filter(Boolean).join('_');
}

function visitLeaves(
  value: Value | undefined,
  keys: PathKey[],
  visit: (text: string, keys: PathKey[]) => void,
): void {
  if (Array.isArray(value)) {
    for (const [index, item] of value.slice(0, MAX_LIST_ITEMS).entries())
      visitLeaves(item, [...keys, index], visit);
  } else if (isMap(value)) {
    for (const [key, field] of Object.entries(value)) visitLeaves(field, [...keys, key], visit);
  } else if (typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint') {
    visit(String(value), keys);
  }
}
