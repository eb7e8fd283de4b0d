import {
  clone,
  create,
  createFileRegistry,
  createRegistry,
  type DescMethod,
  type Registry,
} from '@bufbuild/protobuf';
import {
  FileDescriptorProtoSchema,
  FileDescriptorSetSchema,
  type FileDescriptorProto,
} from '@bufbuild/protobuf/wkt';
import { messageOf, UserError } from '../../../language/errors.js';
import type { Span } from '../../../language/source.js';
import { didYouMean } from '../../../language/suggest.js';
import type { MethodName } from '../address.js';
import { GOOGLE_RPC_PROTO, WELL_KNOWN_FILES } from './built-in.js';
import { FileLinker, listDefinitions } from './link-files.js';
import { parseProto } from './parse-proto.js';

const MAX_NAMES_LISTED = 12;

/** The services and types that a call can use. */
export class Schema {
  static readonly EMPTY = new Schema(createRegistry(), '');

  private constructor(
    readonly registry: Registry,
    /** Where it comes from, for messages. */
    private readonly source: string,
  ) {}

  /** `hint` ends the message about a type that is not defined. */
  static build(givenFiles: readonly FileDescriptorProto[], source: string, hint = ''): Schema {
    // The JSON mapping relies on the library's own well-known types.
    const files = givenFiles
      .filter((file) => file.package !== 'google.protobuf')
      .map((file) => clone(FileDescriptorProtoSchema, file));
    files.push(createGoogleRpcFile(files));
    const wellKnown = WELL_KNOWN_FILES.map(({ proto }) => proto);
    const definitions = listDefinitions([...files, ...wellKnown]);
    for (const file of files) new FileLinker(file, definitions, hint).link();
    try {
      const set = create(FileDescriptorSetSchema, {
        file: sortByDependency([...wellKnown, ...files]),
      });
      return new Schema(createFileRegistry(set), source);
    } catch (error) {
      throw new UserError(
        'invalid-value',
        `the types of ${source} are not valid: ${messageOf(error)}`,
      );
    }
  }

  getMethod(name: MethodName, span: Span): DescMethod {
    const service = this.registry.getService(name.service);
    if (!service) {
      const services = [...this.registry].filter(({ kind }) => kind === 'service');
      throw unknownServiceError(
        this.source,
        name.service,
        services.map(({ typeName }) => typeName),
        span,
      );
    }
    const method = service.methods.find((candidate) => candidate.name === name.method);
    if (method) return method;
    const hint = suggestName(
      name.method,
      service.methods.map((other) => other.name),
    );
    throw new UserError(
      'unknown-name',
      `${name.service} has no method "${name.method}"${hint}`,
      span,
    );
  }
}

export function unknownServiceError(
  source: string,
  name: string,
  known: string[],
  span: Span,
): UserError {
  const withPackage = known.find((other) => other.endsWith(`.${name}`));
  const hint = withPackage ? `; did you mean "${withPackage}"?` : suggestName(name, known);
  return new UserError('unknown-name', `${source} has no service "${name}"${hint}`, span);
}

export function suggestName(name: string, known: readonly string[]): string {
  const isListable = known.length > 0 && known.length <= MAX_NAMES_LISTED;
  return didYouMean(name, known) || (isListable ? `; it has ${known.join(', ')}` : '');
}

/** Has only the types that the given files lack. */
function createGoogleRpcFile(files: readonly FileDescriptorProto[]): FileDescriptorProto {
  const defined = listDefinitions(files);
  const isMissing = ({ name }: { name: string }): boolean => !defined.has(`google.rpc.${name}`);
  const file = parseProto('built-in/google/rpc.proto', GOOGLE_RPC_PROTO);
  file.messageType = file.messageType.filter(isMissing);
  file.enumType = file.enumType.filter(isMissing);
  return file;
}

function sortByDependency(files: readonly FileDescriptorProto[]): FileDescriptorProto[] {
  const byName = new Map(files.map((file) => [file.name, file]));
  const sorted = new Set<FileDescriptorProto>();
  const visit = (file: FileDescriptorProto | undefined, importers: readonly string[]): void => {
    if (!file || sorted.has(file)) return;
    const chain = [...importers, file.name];
    if (importers.includes(file.name))
      throw new Error(`their imports form a cycle: ${chain.join(' → ')}`);
    for (const name of file.dependency) visit(byName.get(name), chain);
    sorted.add(file);
  };
  for (const file of byName.values()) visit(file, []);
  return [...sorted];
}
