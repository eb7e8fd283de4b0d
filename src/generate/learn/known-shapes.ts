import { getResponseSchema } from '../../checks/json-schema/response-schemas.js';
import { groupBy } from '../../results/grouping.js';
import type { Response } from '../../protocols/protocol.js';
import type { Shape } from '../../results/model.js';
import { areAlikeThroughout, areSimilarObjects } from '../../results/shapes/map-keys.js';
import { mergeShapes } from '../../results/shapes/merge-shapes.js';
import { ShapeTree } from '../../results/shapes/shape-tree.js';

/** Two objects are of one kind if they share this many field names, and this part of them all. */
const MIN_SHARED_FIELDS = 3;
const MIN_SHARED_RATIO = 0.7;
/** `labels`, `countByCity`. Not `address` or `status`. */
const NAME_OF_MAP = /[^siu]s$|(?:^|_)(?:by|per)_|(?:[a-z]By|^by|Per)[A-Z]|(?:^|_)map$|Map$/;
/** Plurals that are usually records, and may gain a field of another type. */
const NAME_OF_RECORD = /(?:detail|setting|option|preference|param|parameter|link|arg|prop)s$/i;

/** Each status is inferred apart, or the keys of unlike bodies would look like those of a map. */
export function inferShapes(responses: readonly Response[]): Shape[] {
  const byStatus = groupBy(responses, ({ status, statusName }) => statusName ?? status);
  return [...byStatus.values()].flatMap((group) =>
    Array.from(
      groupBy(group, ({ body }) => getResponseSchema(body)),
      ([declared, alike]) => {
        const tree = new ShapeTree(declared);
        for (const { body } of alike) tree.add(body.json ?? null);
        return tree.toShape();
      },
    ),
  );
}

const listNames = ({ fields = [] }: Shape): string[] => fields.map(([name]) => name);
const toKey = (shape: Shape): string => listNames(shape).sort().join('\n');

/** With what objects of the same kind show: other types, and optional fields of plain types. */
export function mergeFields(shape: Shape, alike: readonly Shape[]): [string, Shape][] {
  const ownFields = new Map(shape.fields);
  const { fields = [] } = mergeShapes([shape, ...alike]);
  return fields.flatMap(([name, field]): [string, Shape][] => {
    const own = ownFields.get(name);
    if (own?.schema) return [[name, own]];
    const isPlain = !field.types.includes('object') && !field.types.includes('array');
    return own || isPlain ? [[name, { ...field, schema: undefined }]] : [];
  });
}

/** What the whole run shows. A list of products tells much that one product does not. */
export class KnownShapes {
  /** By their field names. */
  private readonly records = new Map<string, Shape>();
  /** The values of each map, by the name of the field that holds it. */
  private readonly mapValues = new Map<string, Shape[]>();

  /** The field names of the objects that a long list had. */
  private readonly plentifulKeys = new Set<string>();

  add(shape: Shape, name = '', isPlentiful = false): void {
    const { fields = [], items, values } = shape;
    if (fields.length >= MIN_SHARED_FIELDS) {
      const key = toKey(shape);
      if (isPlentiful) this.plentifulKeys.add(key);
      const known = this.records.get(key);
      this.records.set(key, known ? mergeShapes([known, shape]) : shape);
    }
    if (values && fields.length === 0 && name !== '') {
      this.mapValues.set(name, [...(this.mapValues.get(name) ?? []).slice(-20), values]);
    }
    for (const [fieldName, field] of fields) this.add(field, fieldName);
    if (items) this.add(items, '', shape.long === true && items.types.length === 1);
    if (values) this.add(values);
  }

  /** Whether enough objects of a kind were seen to tell what they always have. */
  isPlentiful(kind: Shape): boolean {
    return this.plentifulKeys.has(toKey(kind));
  }

  /** The objects of the same kind. */
  findAlike(shape: Shape): Shape[] {
    const names = new Set(listNames(shape));
    if (names.size < MIN_SHARED_FIELDS) return [];
    return [...this.records.values()].filter(({ fields = [] }) => {
      const sharedCount = fields.filter(([name]) => names.has(name)).length;
      const totalCount = names.size + fields.length - sharedCount;
      return sharedCount >= MIN_SHARED_FIELDS && sharedCount >= totalCount * MIN_SHARED_RATIO;
    });
  }

  /**
   * The shape of the values, if the object in the field `name` is a map that is too small for its
   * keys to show that. In doubt it is one, since a key that is data must not be written.
   */
  findMapValues(shape: Shape, name: string): Shape | undefined {
    const children = (shape.fields ?? []).map(([, field]) => field);
    if (name === '' || children.some(({ schema }) => schema)) return undefined;
    if (shape.values) children.push(shape.values);
    if (!areAlikeThroughout(children)) return undefined;
    const known = this.mapValues
      .get(name)
      ?.find((other) => areAlikeThroughout([other, ...children]));
    if (known) return mergeShapes([known, ...children]);
    const changingCount = children.filter(({ optional }) => optional).length;
    const isMap =
      changingCount >= Math.max(2, children.length / 2) ||
      (NAME_OF_MAP.test(name) && !NAME_OF_RECORD.test(name)) ||
      (children.length > 1 && areSimilarObjects(children));
    return isMap && !listNames(shape).includes('id') ? mergeShapes(children) : undefined;
  }
}
