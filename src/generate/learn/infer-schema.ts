import type { Exchange } from '../../checks/check.js';
import { getOwn, isMap, type Value, type ValueMap } from '../../language/value.js';
import { maskText } from '../../results/masking/mask.js';
import type { Secrets } from '../../results/masking/secrets.js';
import type { Shape } from '../../results/model.js';
import { areSimilar } from '../../results/shapes/map-keys.js';
import { mergeShapes } from '../../results/shapes/merge-shapes.js';
import { inferShapes, mergeFields, type KnownShapes } from './known-shapes.js';
import { findFormat, hasDistinctValues, isAlwaysInteger } from './value-evidence.js';

/** As many different objects as the shape comparison needs to tell what they always have. */
const MIN_OBJECTS_FOR_REQUIRED = 20;

export interface InferenceSettings {
  known: KnownShapes;
  secrets: Secrets;
  /** A field that was always there is required only if many objects were seen. */
  isLenient: boolean;
}

/** One path of the responses. */
interface Place {
  shape: Shape;
  values: readonly Value[];
  /** Empty for the body, an item or the value of a map. */
  name: string;
  /** The kinds of object that hold it. They add nothing to it, or a tree would never end. */
  outerKinds: readonly Shape[];
}

/** Describes the responses of a task, and repeats no value. */
export class SchemaInferrer {
  /** The fields that were always there, but in too few objects to be required. */
  unprovenCount = 0;

  constructor(
    private readonly exchanges: readonly Exchange[],
    private readonly settings: InferenceSettings,
  ) {}

  infer(): ValueMap {
    const responses = this.exchanges.map(({ response }) => response);
    const values = responses.map(({ body }) => body.json ?? null);
    const place = { shape: mergeShapes(inferShapes(responses)), values, name: '', outerKinds: [] };
    const schema = this.describe(place, false, true);
    const isNeverEmpty = values.every((value) => isMap(value) && Object.keys(value).length > 0);
    if (isNeverEmpty && schema.properties && !schema.required) schema.minProperties = 1;
    if (responses.some(({ messages }) => messages)) forbidErrorEvents(schema, values);
    return schema;
  }

  private describe(place: Place, mayBeNull = false, isBody = false): ValueMap {
    const { shape, values, name } = place;
    const types = new Set<string>([...shape.types, ...(shape.schema?.otherTypes ?? [])]);
    const wasNull = types.delete('null');
    if (types.size === 0) return { description: 'Only null was seen' };
    const isWhole = isAlwaysInteger(values, name);
    const names = [...types].map((type) => (type === 'number' && isWhole ? 'integer' : type));
    if (wasNull || mayBeNull) names.push('null');

    const schema: ValueMap = { type: names.length === 1 ? names.join() : names };
    const format = findFormat(shape, values, name);
    if (format !== undefined) schema.format = format;
    if (shape.items) {
      const items = values.flatMap((value) => (Array.isArray(value) ? value : []));
      schema.items = this.describe({ ...place, shape: shape.items, values: items, name: '' });
    }
    return { ...schema, ...this.describeObject(place, isBody) };
  }

  private describeObject(place: Place, isBody: boolean): ValueMap {
    const objects = place.values.filter(isMap);
    const describeMapValues = (shape: Shape, named: ReadonlySet<string>): ValueMap => {
      const values = objects.flatMap((object) =>
        Object.entries(object).flatMap(([key, value]) => (named.has(key) ? [] : [value])),
      );
      return { additionalProperties: this.describe({ ...place, shape, values, name: '' }) };
    };
    const { known } = this.settings;
    const alike = place.shape.values
      ? []
      : known.findAlike(place.shape).filter((kind) => !place.outerKinds.includes(kind));
    const fields = mergeFields(place.shape, alike);
    const mapValues = known.findMapValues({ ...place.shape, fields }, place.name);
    if (mapValues) return describeMapValues(mapValues, new Set());

    const outerKinds = [...place.outerKinds, ...alike];
    const hasManyObjects =
      alike.some((kind) => known.isPlentiful(kind)) ||
      hasDistinctValues(objects, MIN_OBJECTS_FOR_REQUIRED);
    const properties: [string, Value][] = [];
    const required: string[] = [];
    for (const [name, shape] of fields) {
      if (maskText(name, this.settings.secrets) !== name) continue;
      const values = objects.map((object) => getOwn(object, name)).filter((v) => v !== undefined);
      const isProven =
        !this.settings.isLenient ||
        hasManyObjects ||
        name === 'id' ||
        (isBody && this.isSent(name));
      const isAlwaysThere =
        !shape.optional && values.length > 0 && values.length === objects.length;
      if (isAlwaysThere && (shape.schema?.required ?? isProven)) required.push(name);
      else if (isAlwaysThere && shape.schema?.required === undefined) this.unprovenCount++;
      const mayBeNull = !isProven && !shape.schema;
      properties.push([name, this.describe({ shape, values, name, outerKinds }, mayBeNull)]);
    }

    const schema: ValueMap = {};
    if (required.length > 0) schema.required = required;
    if (properties.length > 0) schema.properties = Object.fromEntries(properties);
    const { values, partial } = place.shape;
    if (values && !partial) {
      return { ...schema, ...describeMapValues(values, new Set(fields.map(([name]) => name))) };
    }
    // It may be a map after all, whose other keys must not get the warning that nothing was checked.
    const mayBeMap =
      !isBody && required.length === 0 && areSimilar(fields.map(([, shape]) => shape));
    return mayBeMap ? { ...schema, additionalProperties: {} } : schema;
  }

  /** A field that the test itself sends does not depend on the service's data. */
  private isSent(name: string): boolean {
    return this.exchanges.every(({ request }) => {
      const sent = request.body?.json;
      return isMap(sent) && Object.hasOwn(sent, name);
    });
  }
}

/** A schema turns off the warning about an `error` event, so it has to do that job itself. */
function forbidErrorEvents({ items }: ValueMap, bodies: readonly Value[]): void {
  const event = isMap(items) && isMap(items.properties) ? items.properties.event : undefined;
  const messages = bodies.flatMap((body) => (Array.isArray(body) ? body : []));
  if (!isMap(event) || messages.some((one) => isMap(one) && one.event === 'error')) return;
  event.not = { const: 'error' };
}
