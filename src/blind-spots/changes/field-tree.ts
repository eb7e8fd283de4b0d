import { childPath } from '../../language/preview.js';
import { getOwn, isMap, type Value } from '../../language/value.js';
import type { Shape } from '../../results/model.js';

export type Key = string | number;

/** The keys that lead from a body to one value. */
export type Position = readonly Key[];

/** One path of a task's responses, such as `$.items[*].price`, as its shape folds them. */
export class Field {
  /** False below the depth that a shape keeps. */
  readonly isExpanded: boolean;
  /** Whether it is an object that has fields. Those stand for it in the results. */
  readonly hasFields: boolean;
  private readonly named = new Map<string, Field>();
  private items?: Field;
  private mapValues?: Field;

  constructor(
    private readonly shape: Shape,
    readonly path = '$',
    readonly parent?: Field,
    /** Undefined for the items of a list and the values of a map. */
    private readonly name?: string,
  ) {
    this.hasFields = shape.fields !== undefined || shape.values !== undefined;
    this.isExpanded = this.hasFields || shape.items !== undefined;
    for (const [key, child] of shape.fields ?? []) {
      this.named.set(key, new Field(child, childPath(path, key), this, key));
    }
  }

  /** An item cannot be absent, since the next would take its place. Nor can the body. */
  get isRemovable(): boolean {
    return this.parent !== undefined && this.parent.items !== this;
  }

  /** A key that the shape does not name may be data, so it never becomes part of a path. */
  getChild(key: Key): Field {
    const { shape, path } = this;
    if (typeof key === 'number') {
      this.items ??= new Field(shape.items ?? { types: [] }, `${path}[*]`, this);
      return this.items;
    }
    const named = this.named.get(key);
    if (named) return named;
    this.mapValues ??= new Field(shape.values ?? { types: [] }, `${path}.*`, this);
    return this.mapValues;
  }

  isNamed(key: string): boolean {
    return this.named.has(key);
  }

  /** Where this field is in a body, in the order of the document. */
  listPositions(body: Value): Position[] {
    return this.listOccurrences(body).map(({ position }) => position);
  }

  listValues(body: Value): Value[] {
    return this.listOccurrences(body).map(({ value }) => value);
  }

  private listOccurrences(body: Value): { position: Position; value: Value }[] {
    const { parent, name } = this;
    if (!parent) return [{ position: [], value: body }];
    const found: { position: Position; value: Value }[] = [];
    for (const { position, value: container } of parent.listOccurrences(body)) {
      const add = (key: Key, value: Value | undefined): void => {
        if (value !== undefined) found.push({ position: [...position, key], value });
      };
      if (parent.items === this) {
        if (Array.isArray(container)) container.forEach((item, index) => add(index, item));
      } else if (isMap(container)) {
        const keys = name === undefined ? Object.keys(container) : [name];
        for (const key of keys) {
          if (name !== undefined || !parent.isNamed(key)) add(key, getOwn(container, key));
        }
      }
    }
    return found;
  }
}
