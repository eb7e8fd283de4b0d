import { fromBinary, ScalarType, type DescMessage } from '@bufbuild/protobuf';
import { BinaryReader, WireType } from '@bufbuild/protobuf/wire';
import { AnySchema } from '@bufbuild/protobuf/wkt';
import { messageOf, UserError } from '../../../language/errors.js';
import type { Schema } from '../schema/schema.js';
import { ANY, toTypeName, type Field } from './types.js';

const MAX_DEPTH = 100;

const WIRE_TYPES = new Map([
  [ScalarType.STRING, WireType.LengthDelimited],
  [ScalarType.BYTES, WireType.LengthDelimited],
  [ScalarType.DOUBLE, WireType.Bit64],
  [ScalarType.FIXED64, WireType.Bit64],
  [ScalarType.SFIXED64, WireType.Bit64],
  [ScalarType.FLOAT, WireType.Bit32],
  [ScalarType.FIXED32, WireType.Bit32],
  [ScalarType.SFIXED32, WireType.Bit32],
]);

export function invalidMessageError(type: DescMessage, cause: unknown): UserError {
  return new UserError(
    'evaluation',
    `the server's message is not a valid ${type.typeName}: ${messageOf(cause)}`,
  );
}

/**
 * Throws a UserError if the server sent a field as another type than the schema says. The library
 * does not check that, and would read a wrong value. Returns the types in an `Any` that the schema
 * lacks.
 */
export function inspectWireFormat(
  bytes: Uint8Array,
  type: DescMessage,
  { registry }: Schema,
): string[] {
  const unknownTypes = new Set<string>();

  function visit(message: Uint8Array, messageType: DescMessage, depth: number): void {
    if (depth > MAX_DEPTH) throw new Error(`it is nested more than ${MAX_DEPTH} deep`);
    const reader = new BinaryReader(message);
    while (reader.pos < reader.len) {
      const [number, wireType] = reader.tag();
      const field = messageType.fields.find((other) => other.number === number);
      if (field && !acceptsWireType(field, wireType)) {
        throw new Error(`it sent ${messageType.typeName}.${field.name} as another type`);
      }
      if (!field?.message || wireType !== WireType.LengthDelimited) {
        reader.skip(wireType, number);
        continue;
      }
      const content = reader.bytes();
      const nested = field.fieldKind === 'map' ? findMapValue(content) : content;
      if (nested) visit(nested, field.message, depth + 1);
    }
    if (messageType.typeName !== ANY) return;
    const { typeUrl, value } = fromBinary(AnySchema, message);
    const packedType = registry.getMessage(toTypeName(typeUrl));
    if (packedType) visit(value, packedType, depth + 1);
    else if (typeUrl !== '') unknownTypes.add(toTypeName(typeUrl));
  }

  try {
    visit(bytes, type, 0);
  } catch (error) {
    throw invalidMessageError(type, error);
  }
  return [...unknownTypes];
}

function acceptsWireType(field: Field, wireType: WireType): boolean {
  if (field.fieldKind === 'map') return wireType === WireType.LengthDelimited;
  if (field.message)
    return wireType === (field.delimitedEncoding ? WireType.StartGroup : WireType.LengthDelimited);
  // A list of numbers may be packed, whatever the schema says.
  if (field.fieldKind === 'list' && wireType === WireType.LengthDelimited) return true;
  return wireType === ((field.scalar && WIRE_TYPES.get(field.scalar)) ?? WireType.Varint);
}

/** A map's entry is a message, with the value as its second field. */
function findMapValue(entry: Uint8Array): Uint8Array | undefined {
  const reader = new BinaryReader(entry);
  while (reader.pos < reader.len) {
    const [number, wireType] = reader.tag();
    if (number === 2 && wireType === WireType.LengthDelimited) return reader.bytes();
    reader.skip(wireType, number);
  }
  return undefined;
}
