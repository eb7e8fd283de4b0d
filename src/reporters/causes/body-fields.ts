import { childPath } from '../../language/preview.js';
import { isObject } from './exchanges.js';

/** What a response has at a path. */
export interface BodyField {
  /** With `[*]` for each index. It ends early at a field that is absent or has no fields. */
  pattern: string;
  name: string;
  /** A JSON type or `missing`. Undefined if the results lack the body. */
  type?: string;
  value?: unknown;
  /** True if the path goes on beyond this field. */
  isDeadEnd: boolean;
  /** The names in the object that holds it. */
  siblings?: string[];
  /** That object. */
  parent?: BodyField;
}

const ANY_ITEM = -1;
const PATH_KEY = /\.([^.[]+)|\[(\d+|\*)\]|\['((?:[^'\\]|\\.)*)'\]/g;

type Key = string | number;

/** `body` is undefined if the results lack it. */
export function findField(body: unknown, path: string): BodyField {
  const keys = parsePath(path);
  if (body === undefined) {
    return { pattern: keys.reduce(extendPattern, '$'), name: getName(keys), isDeadEnd: false };
  }
  return descend(body, keys, { pattern: '$', name: '$', isDeadEnd: false });
}

function descend(value: unknown, keys: readonly Key[], field: BodyField): BodyField {
  const [key, ...otherKeys] = keys;
  const here = { ...field, type: getType(value), value };
  if (key === undefined) return here;
  const pattern = extendPattern(field.pattern, key);
  if (typeof key === 'string') {
    if (!isObject(value)) return { ...here, isDeadEnd: true };
    const child = {
      pattern,
      name: key,
      isDeadEnd: false,
      siblings: Object.keys(value).sort(),
      parent: field,
    };
    if (!Object.hasOwn(value, key)) return { ...child, type: 'missing' };
    return descend(value[key], otherKeys, child);
  }
  if (!Array.isArray(value)) return { ...here, isDeadEnd: true };
  // It is then the list that is too short.
  if (value.length <= Math.max(key, 0)) return here;
  const items: unknown[] = key === ANY_ITEM ? value : [value[key]];
  const fields = items.map((item) => descend(item, otherKeys, { ...field, pattern }));
  const [first = here] = fields;
  if (key !== ANY_ITEM) return first;
  // Which item is at fault is known only if it lacks the field, or all are alike.
  const lacking = fields.find(({ type, isDeadEnd }) => type === 'missing' || isDeadEnd);
  const isUniform = fields.every(({ type }) => type === first.type);
  return lacking ?? { ...first, value: undefined, type: isUniform ? first.type : undefined };
}

function parsePath(path: string): Key[] {
  return Array.from(path.matchAll(PATH_KEY), ([, name, index, quoted = '']) => {
    if (index !== undefined) return index === '*' ? ANY_ITEM : Number(index);
    return name ?? unquote(quoted);
  });
}

function unquote(text: string): string {
  return text.replace(/\\(['\\])/g, '$1');
}

function extendPattern(pattern: string, key: Key): string {
  return typeof key === 'number' ? `${pattern}[*]` : childPath(pattern, key);
}

function getName(keys: readonly Key[]): string {
  return keys.findLast((key) => typeof key === 'string') ?? '$';
}

export function getType(value: unknown): string {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'array' : typeof value;
}
