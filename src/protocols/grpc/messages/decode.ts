import {
  create,
  createFileRegistry,
  createRegistry,
  fromBinary,
  ScalarType,
  toJson,
  type DescMessage,
  type Registry,
} from '@bufbuild/protobuf';
import {
  isReflectList,
  isReflectMap,
  isReflectMessage,
  reflect,
  type ReflectMessage,
} from '@bufbuild/protobuf/reflect';
import { FileDescriptorSetSchema, type Any } from '@bufbuild/protobuf/wkt';
import { getOwn, isMap, setOwn, type Value, type ValueMap } from '../../../language/value.js';
import type { Schema } from '../schema/schema.js';
import { ANY, findWrappedScalar, hasCustomJson, toTypeName, type Field } from './types.js';
import { invalidMessageError } from './wire-format.js';

/** Enough to tell any two 32-bit floats apart. */
const MAX_FLOAT_DIGITS = 9;

/** The JSON of a message. An `Any` of one of the `unknownTypes` has its bytes under `value`. */
export function decodeMessage(
  bytes: Uint8Array,
  type: DescMessage,
  schema: Schema,
  unknownTypes: readonly string[],
): Value {
  try {
    const message = fromBinary(type, bytes);
    const registry = addEmptyTypes(schema.registry, unknownTypes);
    const json = toJson(type, message, { registry, alwaysEmitImplicit: true });
    return adjustMessage(json, reflect(type, message), schema.registry);
  } catch (error) {
    throw invalidMessageError(type, error);
  }
}

/** The library refuses a whole message for one `Any` that it has no type for. */
function addEmptyTypes(registry: Registry, typeNames: readonly string[]): Registry {
  if (typeNames.length === 0) return registry;
  const file = typeNames.map((typeName) => {
    const dot = typeName.lastIndexOf('.');
    const messageType = [{ name: typeName.slice(dot + 1) }];
    return { name: `${typeName}.proto`, package: typeName.slice(0, Math.max(dot, 0)), messageType };
  });
  return createRegistry(registry, createFileRegistry(create(FileDescriptorSetSchema, { file })));
}

/** Shortens the floats in the JSON of a message, and restores the content of each unknown `Any`. */
function adjustMessage(json: Value, message: ReflectMessage, registry: Registry): Value {
  const { desc } = message;
  if (findWrappedScalar(desc) === ScalarType.FLOAT) return shortenFloat(json);
  if (!isMap(json)) return json;
  if (desc.typeName === ANY) return adjustAny(json, message.message as Any, registry);
  if (hasCustomJson(desc)) return json;
  for (const field of desc.fields) {
    const fieldJson = getOwn(json, field.jsonName);
    if (fieldJson === undefined || (!field.message && field.scalar !== ScalarType.FLOAT)) continue;
    setOwn(json, field.jsonName, adjustField(fieldJson, message.get(field), field, registry));
  }
  return json;
}

function adjustField(json: Value, content: unknown, field: Field, registry: Registry): Value {
  if (isReflectMessage(content)) return adjustMessage(json, content, registry);
  if (isReflectList(content) && Array.isArray(json)) {
    return json.map((item, index) => adjustField(item, content.get(index), field, registry));
  }
  if (isReflectMap(content) && isMap(json)) {
    for (const [key, item] of content) {
      const name = String(key);
      setOwn(json, name, adjustField(getOwn(json, name) ?? null, item, field, registry));
    }
    return json;
  }
  return shortenFloat(json);
}

function adjustAny(json: ValueMap, { typeUrl, value }: Any, registry: Registry): Value {
  if (typeUrl === '') return json;
  const type = registry.getMessage(toTypeName(typeUrl));
  if (!type) return { '@type': typeUrl, value: Buffer.from(value).toString('base64') };
  const packed = reflect(type, fromBinary(type, value));
  if (!hasCustomJson(type)) return adjustMessage(json, packed, registry);
  return { '@type': typeUrl, value: adjustMessage(json.value ?? null, packed, registry) };
}

/** As a double, the float 0.1 is 0.10000000149011612. Other languages print 0.1. */
function shortenFloat(value: Value): Value {
  if (typeof value !== 'number') return value;
  for (let digits = 1; digits <= MAX_FLOAT_DIGITS; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return shorter;
  }
  return value;
}
