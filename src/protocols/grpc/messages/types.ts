import {
  ScalarType,
  type DescExtension,
  type DescField,
  type DescMessage,
} from '@bufbuild/protobuf';

export type Field = DescField | DescExtension;

export const ANY = 'google.protobuf.Any';

const CUSTOM_JSON = /^google\.protobuf\.(?:Any|Timestamp|Duration|FieldMask|Struct|\w*Value)$/;
const LONG_TYPES = [
  ScalarType.INT64,
  ScalarType.UINT64,
  ScalarType.SINT64,
  ScalarType.FIXED64,
  ScalarType.SFIXED64,
];

/** Whether the JSON of a type is something other than a map of its fields. */
export const hasCustomJson = ({ typeName }: DescMessage): boolean =>
  CUSTOM_JSON.test(typeName) && typeName !== 'google.protobuf.EnumValue';

export const isLong = (type: ScalarType | undefined): boolean =>
  type !== undefined && LONG_TYPES.includes(type);

/** The scalar that a type such as `google.protobuf.Int64Value` stands for. */
export function findWrappedScalar(type: DescMessage): ScalarType | undefined {
  return hasCustomJson(type) && type.fields.length === 1 && type.fields[0]?.name === 'value'
    ? type.fields[0].scalar
    : undefined;
}

/** `type.googleapis.com/greet.Hello` gives `greet.Hello`. */
export const toTypeName = (typeUrl: string): string => typeUrl.slice(typeUrl.lastIndexOf('/') + 1);
