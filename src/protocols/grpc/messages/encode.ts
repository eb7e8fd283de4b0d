import {
  fromJson,
  toBinary,
  type DescMessage,
  type JsonObject,
  type JsonValue,
} from '@bufbuild/protobuf';
import { messageOf } from '../../../language/errors.js';
import { describeValue } from '../../../language/preview.js';
import { isMap, setOwn, type Value, type ValueMap } from '../../../language/value.js';
import { suggestName, type Schema } from '../schema/schema.js';
import { MessageError, type Path } from './message-error.js';
import { convertEntries, convertPlain, NOT_YET_KNOWN } from './plain-json.js';
import { ANY, findWrappedScalar, hasCustomJson, toTypeName, type Field } from './types.js';

/** Throws a MessageError. */
export function encodeMessage(value: Value, type: DescMessage, schema: Schema): Uint8Array {
  const json = new JsonConverter(schema, false).convertMessage(value, type, []);
  try {
    return toBinary(type, fromJson(type, json ?? null, { registry: schema.registry }));
  } catch (error) {
    // This is slower, and finds the place.
    checkMessage(value, type, schema);
    throw toMessageError(error, []);
  }
}

/** Throws a MessageError. */
export function checkMessage(value: Value, type: DescMessage, schema: Schema): void {
  new JsonConverter(schema, true).convertMessage(value, type, []);
}

/** The names of the types that the `@type` keys in a value give. */
export function listAnyTypes(value: Value): string[] {
  if (Array.isArray(value)) return value.flatMap(listAnyTypes);
  if (!isMap(value)) return [];
  const typeUrl = value['@type'];
  const nested = Object.values(value).flatMap(listAnyTypes);
  return typeof typeUrl === 'string' ? [toTypeName(typeUrl), ...nested] : nested;
}

function toMessageError(error: unknown, path: Path): MessageError {
  const problem = messageOf(error).replace(
    /^cannot (?:de|en)code (?:field |message )?(\S+) (?:from JSON|to binary)/,
    '$1',
  );
  return new MessageError('invalid-value', problem, path);
}

/**
 * Turns our values into the plain JSON that the library reads, which depends on the field: a long
 * integer is text for an int64, and a number for a double. Gives undefined for what is not yet known.
 */
class JsonConverter {
  constructor(
    private readonly schema: Schema,
    private readonly checksEachField: boolean,
  ) {}

  convertMessage(value: Value, type: DescMessage, path: Path): JsonValue | undefined {
    if (value === NOT_YET_KNOWN) return undefined;
    let json: JsonValue | undefined;
    if (type.typeName === ANY && isMap(value)) json = this.convertAny(value, path);
    else if (hasCustomJson(type)) json = convertPlain(value, findWrappedScalar(type), path);
    else json = this.convertFields(value, type, path);
    if (json !== undefined) this.check(json, type, path);
    return json;
  }

  private convertFields(value: Value, type: DescMessage, path: Path): JsonObject {
    if (!isMap(value)) {
      const problem = `expected a map with the fields of ${type.typeName}, found ${describeValue(value)}`;
      throw new MessageError('invalid-value', problem, path);
    }
    const json: JsonObject = {};
    for (const [name, fieldValue] of Object.entries(value)) {
      const fieldPath = [...path, name];
      const converted = this.convertField(
        fieldValue,
        this.getField(type, name, fieldPath),
        fieldPath,
      );
      if (converted === undefined) continue;
      this.check({ [name]: converted }, type, fieldPath);
      setOwn(json, name, converted);
    }
    return json;
  }

  private getField(type: DescMessage, name: string, path: Path): Field {
    const field = type.fields.find((other) => other.name === name || other.jsonName === name);
    if (field) return field;
    const extension = /^\[.*\]$/.test(name) && this.schema.registry.getExtension(name.slice(1, -1));
    if (extension && extension.extendee.typeName === type.typeName) return extension;
    const names = type.fields.map((other) => (name.includes('_') ? other.name : other.jsonName));
    throw new MessageError(
      'unknown-key',
      `${type.typeName} has no field "${name}"${suggestName(name, names)}`,
      path,
    );
  }

  private convertField(value: Value, field: Field, path: Path): JsonValue | undefined {
    if (value === NOT_YET_KNOWN) return undefined;
    if (value === null) return null;
    const convert = (item: Value, key: string | number): JsonValue | undefined =>
      this.convertItem(item, field, [...path, key]);
    if (field.fieldKind === 'list' && Array.isArray(value))
      return value.map(convert).filter((item) => item !== undefined);
    if (field.fieldKind === 'map' && isMap(value)) return convertEntries(value, convert);
    if (field.fieldKind !== 'list' && field.fieldKind !== 'map')
      return this.convertItem(value, field, path);
    const problem = `expected a ${field.fieldKind} for ${field.name}, found ${describeValue(value)}`;
    throw new MessageError('invalid-value', problem, path);
  }

  private convertItem(value: Value, field: Field, path: Path): JsonValue | undefined {
    if (field.message) return this.convertMessage(value, field.message, path);
    if (field.enum && typeof value === 'string') {
      const names = field.enum.values.map(({ name }) => name);
      if (names.includes(value)) return value;
      throw new MessageError(
        'invalid-value',
        `${field.enum.typeName} has no value "${value}"${suggestName(value, names)}`,
        path,
      );
    }
    return convertPlain(value, field.scalar, path);
  }

  private convertAny(value: ValueMap, path: Path): JsonValue | undefined {
    const { '@type': typeUrl, ...fields } = value;
    if (typeUrl === NOT_YET_KNOWN) return undefined;
    if (typeUrl === undefined && Object.keys(fields).length === 0) return {};
    if (typeof typeUrl !== 'string') {
      throw new MessageError(
        'missing-key',
        'an Any needs "@type", such as type.googleapis.com/greet.Hello',
        path,
      );
    }
    const type = this.schema.registry.getMessage(toTypeName(typeUrl));
    if (!type)
      throw new MessageError('unknown-name', `the type ${toTypeName(typeUrl)} is not defined`, [
        ...path,
        '@type',
      ]);
    if (!hasCustomJson(type))
      return { '@type': typeUrl, ...this.convertFields(fields, type, path) };

    const otherKey = Object.keys(fields).find((key) => key !== 'value');
    if (otherKey !== undefined) {
      throw new MessageError('unknown-key', `an Any holds a ${type.typeName} under "value"`, [
        ...path,
        otherKey,
      ]);
    }
    const json = this.convertMessage(fields.value ?? null, type, [...path, 'value']);
    return json === undefined ? undefined : { '@type': typeUrl, value: json };
  }

  private check(json: JsonValue, type: DescMessage, path: Path): void {
    if (!this.checksEachField) return;
    try {
      fromJson(type, json, { registry: this.schema.registry });
    } catch (error) {
      throw toMessageError(error, path);
    }
  }
}
