import {
  FieldDescriptorProto_Type as Type,
  type DescriptorProto,
  type FieldDescriptorProto,
  type FileDescriptorProto,
} from '@bufbuild/protobuf/wkt';
import { UserError } from '../../../language/errors.js';

interface Definition {
  file: string;
  isEnum: boolean;
}

const join = (scope: string, name: string): string => (scope === '' ? name : `${scope}.${name}`);

export const toJsonName = (name: string): string =>
  name.replace(/_+(.?)/g, (_match, letter: string) => letter.toUpperCase());

/** Every message and enum of these files, by its full name. */
export function listDefinitions(files: readonly FileDescriptorProto[]): Map<string, Definition> {
  const definitions = new Map<string, Definition>();
  const add = (
    file: string,
    scope: string,
    messages: DescriptorProto[],
    enums: { name: string }[],
  ): void => {
    for (const { name } of enums) definitions.set(join(scope, name), { file, isEnum: true });
    for (const { name, nestedType, enumType } of messages) {
      definitions.set(join(scope, name), { file, isEnum: false });
      add(file, join(scope, name), nestedType, enumType);
    }
  };
  for (const file of files) add(file.name, file.package, file.messageType, file.enumType);
  return definitions;
}

/**
 * Gives a file the full names of the types that it uses, and makes the files that define them its
 * dependencies. An import that only brings options, as google/api/annotations.proto does, is then
 * not needed. Descriptors from some servers lack these too, and their JSON names.
 */
export class FileLinker {
  private readonly dependencies = new Set<string>();

  constructor(
    private readonly file: FileDescriptorProto,
    private readonly definitions: ReadonlyMap<string, Definition>,
    /** Ends the message about a type that is not defined. */
    private readonly hint: string,
  ) {}

  link(): void {
    const { file } = this;
    this.linkExtensions(file, file.package);
    for (const message of file.messageType) this.linkMessage(message, file.package);
    for (const method of file.service.flatMap((service) => service.method)) {
      method.inputType = this.resolve(method.inputType, file.package).typeName;
      method.outputType = this.resolve(method.outputType, file.package).typeName;
    }
    this.dependencies.delete(file.name);
    Object.assign(file, {
      dependency: [...this.dependencies],
      publicDependency: [],
      weakDependency: [],
    });
  }

  private linkMessage(message: DescriptorProto, outerScope: string): void {
    const scope = join(outerScope, message.name);
    // protobufjs lists an extension among the fields too, under its full name.
    message.field = message.field.filter(({ name }) => !name.startsWith('.'));
    for (const field of message.field) this.linkField(field, scope);
    this.linkExtensions(message, scope);
    for (const nested of message.nestedType) this.linkMessage(nested, scope);
  }

  private linkExtensions(owner: { extension: FieldDescriptorProto[] }, scope: string): void {
    owner.extension = owner.extension.filter(
      ({ extendee }) => !/^\.?google\.protobuf\./.test(extendee),
    );
    for (const field of owner.extension) {
      field.extendee = this.resolve(field.extendee, scope).typeName;
      this.linkField(field, scope);
    }
  }

  private linkField(field: FieldDescriptorProto, scope: string): void {
    field.jsonName ||= toJsonName(field.name);
    if (field.typeName === '') return;
    const { typeName, isEnum } = this.resolve(field.typeName, scope);
    field.typeName = typeName;
    if (field.type !== Type.GROUP) field.type = isEnum ? Type.ENUM : Type.MESSAGE;
  }

  /** Looks in the innermost scope first. */
  private resolve(name: string, scope: string): { typeName: string; isEnum: boolean } {
    const parts = name.startsWith('.') ? [] : scope.split('.');
    for (let length = parts.length; length >= 0; length--) {
      const fullName = join(parts.slice(0, length).join('.'), name.replace(/^\./, ''));
      const definition = this.definitions.get(fullName);
      if (!definition) continue;
      this.dependencies.add(definition.file);
      return { typeName: `.${fullName}`, isEnum: definition.isEnum };
    }
    const message = `${this.file.name} uses the type ${name}, which is not defined${this.hint}`;
    throw new UserError('invalid-value', message);
  }
}
