import type { DataFile } from '../fields/context.js';
import { UserError } from '../language/errors.js';
import { describeValue } from '../language/preview.js';
import type { Span } from '../language/source.js';
import { getOwn, isMap, type Value } from '../language/value.js';
import type { SchemaDialect } from './reading/dialects.js';

export interface SchemaDocument {
  file: DataFile;
  /** By URI, and by the map that declares each. */
  resources: Map<string | object, SchemaResource>;
}

/** A document, or a part of one that has an `$id` or a `$schema` of its own. */
export interface SchemaResource {
  document: SchemaDocument;
  uri: string;
  dialect: SchemaDialect;
  root: SchemaNode;
  anchors: Map<string, SchemaNode>;
  /** `$recursiveAnchor` is the one with the empty name. */
  dynamicAnchors: Map<string, SchemaNode>;
}

const ARRAY_INDEX = /^(0|[1-9]\d*)$/;

/**
 * A value in a schema or an OpenAPI document, with its position. Finding its line is slow, so that
 * waits until a message needs it.
 */
export class SchemaNode {
  constructor(
    readonly value: Value,
    readonly resource: SchemaResource,
    readonly parent?: SchemaNode,
    readonly key = '',
  ) {}

  /** The node at a key of this map, or at an index of this list. */
  at(key: string): SchemaNode | undefined {
    const { value } = this;
    const isIndex = Array.isArray(value) && ARRAY_INDEX.test(key);
    const child = isIndex ? value[Number(key)] : this.get(key);
    return child === undefined ? undefined : this.createChild(key, child);
  }

  /** Like `at`, but a key without a value, which is easy to leave in YAML, counts as absent. */
  atNonEmpty(key: string): SchemaNode | undefined {
    return this.get(key) ? this.at(key) : undefined;
  }

  /** The plain value at a key of this map. */
  get(key: string): Value | undefined {
    return isMap(this.value) ? getOwn(this.value, key) : undefined;
  }

  /** This map as if these keys were not in it. */
  without(...keys: string[]): SchemaNode {
    const keptFields = this.fields().filter((field) => !keys.includes(field.key));
    const map = Object.fromEntries(keptFields.map((field) => [field.key, field.value]));
    return new SchemaNode(map, this.resource, this.parent, this.key);
  }

  fields(description = 'a map'): SchemaNode[] {
    const map = this.value;
    if (!isMap(map)) throw this.expected(description);
    return Object.keys(map).map((key) => this.createChild(key, map[key] ?? null));
  }

  items(description = 'a list'): SchemaNode[] {
    if (!Array.isArray(this.value)) throw this.expected(description);
    return this.value.map((item, index) => this.createChild(String(index), item));
  }

  text(description = 'text'): string {
    if (typeof this.value !== 'string') throw this.expected(description);
    return this.value;
  }

  get path(): (string | number)[] {
    const { parent, key } = this;
    if (!parent) return [];
    return [...parent.path, Array.isArray(parent.value) ? Number(key) : key];
  }

  get span(): Span {
    return this.resource.document.file.spanAt(this.path);
  }

  /** For a span that is seldom shown: its offsets are computed only when they are read. */
  get lazySpan(): Span {
    const findSpan = (): Span => this.span;
    return {
      source: this.resource.document.file.source,
      get start() {
        return findSpan().start;
      },
      get end() {
        return findSpan().end;
      },
    };
  }

  /**
   * Where the text of the file first has this key and value. Unlike `span`, it does not make a
   * passing run parse a large file a second time.
   */
  findFirstOccurrence(): Span {
    const { source } = this.resource.document.file;
    const key = escapeRegExp(this.key);
    const value = escapeRegExp(String(this.value));
    const match = new RegExp(`\\b${key}["']?\\s*:\\s*["']?${value}(?![\\w-])`).exec(source.text);
    return match ? { source, start: match.index, end: match.index + match[0].length } : this.span;
  }

  error(message: string): UserError {
    const code = this.resource.dialect.openApi ? 'invalid-openapi' : 'invalid-schema';
    return new UserError(code, message, this.span);
  }

  expected(description: string, hint = ''): UserError {
    const { key } = Array.isArray(this.parent?.value) ? this.parent : this;
    const inKey = key === '' ? '' : ` in "${key}"`;
    return this.error(`expected ${description}${inKey}, found ${describeValue(this.value)}${hint}`);
  }

  private createChild(key: string, value: Value): SchemaNode {
    const ownResource = isMap(value) ? this.resource.document.resources.get(value) : undefined;
    return new SchemaNode(value, ownResource ?? this.resource, this, key);
  }
}

function escapeRegExp(text: string): string {
  return text.replace(/\W/g, '\\$&');
}
