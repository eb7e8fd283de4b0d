import { create, fromJson, type JsonObject, type MessageInitShape } from '@bufbuild/protobuf';
import {
  Edition,
  FeatureSetSchema,
  FieldDescriptorProto_Label as Label,
  FieldDescriptorProto_Type as Type,
  FileDescriptorProtoSchema,
  type DescriptorProtoSchema,
  type EnumDescriptorProtoSchema,
  type FeatureSet,
  type FieldDescriptorProtoSchema,
  type FileDescriptorProto,
  type ServiceDescriptorProtoSchema,
} from '@bufbuild/protobuf/wkt';
import protobuf from 'protobufjs';
import { getOwn } from '../../../language/value.js';
import { toJsonName } from './link-files.js';

type MessageInit = MessageInitShape<typeof DescriptorProtoSchema>;
type FieldInit = Exclude<
  MessageInitShape<typeof FieldDescriptorProtoSchema>,
  { $typeName: string }
>;

const SCALAR_TYPES: Record<string, Type> = {
  double: Type.DOUBLE,
  float: Type.FLOAT,
  int64: Type.INT64,
  uint64: Type.UINT64,
  int32: Type.INT32,
  fixed64: Type.FIXED64,
  fixed32: Type.FIXED32,
  bool: Type.BOOL,
  string: Type.STRING,
  bytes: Type.BYTES,
  uint32: Type.UINT32,
  sfixed32: Type.SFIXED32,
  sfixed64: Type.SFIXED64,
  sint32: Type.SINT32,
  sint64: Type.SINT64,
};
const EDITIONS: Record<string, Edition> = {
  2023: Edition.EDITION_2023,
  2024: Edition.EDITION_2024,
};
const COMMENTS = /\/\/.*|\/\*[^]*?\*\//g;

/**
 * Turns the text of a .proto file into what protoc would give, but with the names of types as they
 * are written. protobufjs only parses: its own descriptors have no files, and lose `json_name`.
 */
export function parseProto(name: string, text: string): FileDescriptorProto {
  const parsed = protobuf.parse(text, new protobuf.Root(), { keepCase: true });
  const scope = parsed.package ? parsed.root.define(parsed.package) : parsed.root;
  const [, syntax = 'proto2'] =
    /^\s*(?:syntax|edition)\s*=\s*["'](\w+)/.exec(text.replace(COMMENTS, '')) ?? [];
  const edition = getOwn(EDITIONS, syntax);
  const { messages, enums, extensions } = convertMembers(scope);
  return create(FileDescriptorProtoSchema, {
    name,
    package: parsed.package,
    dependency: [...(parsed.imports ?? []), ...(parsed.weakImports ?? [])],
    syntax: edition ? 'editions' : syntax,
    edition,
    messageType: messages,
    enumType: enums,
    extension: extensions,
    service: scope.nestedArray
      .filter((member) => member instanceof protobuf.Service)
      .map(convertService),
    options: { features: readFeatures(parsed.root, scope) },
  });
}

function convertMembers({ nestedArray }: protobuf.NamespaceBase): {
  messages: MessageInit[];
  enums: MessageInitShape<typeof EnumDescriptorProtoSchema>[];
  extensions: FieldInit[];
} {
  return {
    messages: nestedArray.filter((member) => member instanceof protobuf.Type).map(convertMessage),
    enums: nestedArray
      .filter((member) => member instanceof protobuf.Enum)
      .map((type) => ({
        name: type.name,
        value: Object.entries(type.values).map(([name, number]) => ({ name, number })),
        options: { features: readFeatures(type) },
      })),
    extensions: nestedArray
      .filter((member) => member instanceof protobuf.Field)
      .map((field) => ({ ...convertField(field), extendee: field.extend })),
  };
}

function convertMessage(type: protobuf.Type): MessageInit {
  const { messages, enums, extensions } = convertMembers(type);
  const fields: FieldInit[] = [];
  for (const field of type.fieldsArray) {
    // protobufjs copies an extension into the message that it extends.
    if (field.declaringField) continue;
    const init = convertField(field);
    if (field.partOf) init.oneofIndex = type.oneofsArray.indexOf(field.partOf);
    if (field.getOption('proto3_optional')) init.proto3Optional = true;
    if (field instanceof protobuf.MapField) {
      const entryName = `${toJsonName(`_${field.name}`)}Entry`;
      messages.push(createMapEntry(entryName, field.keyType, field.type));
      Object.assign(init, { label: Label.REPEATED, type: Type.MESSAGE, typeName: entryName });
    }
    fields.push(init);
  }
  return {
    name: type.name,
    field: fields,
    oneofDecl: type.oneofsArray.map(({ name }) => ({ name })),
    nestedType: messages,
    enumType: enums,
    extension: extensions,
    options: { features: readFeatures(type) },
  };
}

function createMapEntry(name: string, keyType: string, valueType: string): MessageInit {
  const field = [
    { name: 'key', number: 1, label: Label.OPTIONAL, ...convertType(keyType) },
    { name: 'value', number: 2, label: Label.OPTIONAL, ...convertType(valueType) },
  ];
  return { name, field, options: { mapEntry: true } };
}

function convertField(field: protobuf.Field): FieldInit {
  const { json_name: jsonName, packed } = (field.options ?? {}) as {
    json_name?: string;
    packed?: boolean;
  };
  const { rule } = field as { rule?: string };
  const sibling = field.parent?.get(field.type);
  const isGroup = sibling instanceof protobuf.Type && 'group' in sibling && sibling.group === true;
  const singularLabel = rule === 'required' ? Label.REQUIRED : Label.OPTIONAL;
  return {
    name: isGroup ? field.name.toLowerCase() : field.name,
    number: field.id,
    label: field.repeated ? Label.REPEATED : singularLabel,
    jsonName,
    ...convertType(field.type),
    ...(isGroup && { type: Type.GROUP }),
    options: { packed, features: readFeatures(field) },
  };
}

function convertType(name: string): { type?: Type; typeName?: string } {
  const type = getOwn(SCALAR_TYPES, name);
  return type ? { type } : { typeName: name };
}

function convertService(
  service: protobuf.Service,
): MessageInitShape<typeof ServiceDescriptorProtoSchema> {
  const method = service.methodsArray.map((rpc) => ({
    name: rpc.name,
    inputType: rpc.requestType,
    outputType: rpc.responseType,
    clientStreaming: rpc.requestStream,
    serverStreaming: rpc.responseStream,
  }));
  return { name: service.name, method };
}

/** The options of an edition, such as `features.field_presence`. */
function readFeatures(...owners: protobuf.ReflectionObject[]): FeatureSet | undefined {
  const sets = owners
    .map((owner) => owner.getOption('features') as JsonObject | undefined)
    .filter((set) => set !== undefined);
  if (sets.length === 0) return undefined;
  const features = Object.fromEntries(sets.flatMap((set) => Object.entries(set)));
  return fromJson(FeatureSetSchema, features, { ignoreUnknownFields: true });
}
