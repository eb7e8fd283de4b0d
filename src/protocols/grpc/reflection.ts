import { fromBinary } from '@bufbuild/protobuf';
import { BinaryReader, BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import { FileDescriptorProtoSchema, type FileDescriptorProto } from '@bufbuild/protobuf/wkt';
import { messageOf, UserError } from '../../language/errors.js';
import { LIMITS } from '../../language/limits.js';
import { preview } from '../../language/preview.js';
import type { ProtocolContext } from '../context.js';
import type { Deadline } from '../deadline.js';
import { headerValue } from '../protocol.js';
import type { GrpcCall } from './call.js';
import { isBuiltInFile } from './schema/built-in.js';
import { Schema, unknownServiceError } from './schema/schema.js';
import { invoke } from './transport/invoke.js';

/** The two have the same messages, and many servers offer only one. */
const VERSIONS = ['v1', 'v1alpha'];

/** The numbers of the fields in grpc/reflection/v1/reflection.proto. */
const REQUEST = { fileByName: 3, fileWithSymbol: 4, listServices: 7 };
const RESPONSE = { files: 4, services: 6 };
const FIRST_FIELD = 1;

const MAX_FILES = 5000;

/** What a run has learnt about one service. Failures are not kept, so a retry asks again. */
interface Knowledge {
  version?: string;
  files: ReadonlyMap<string, FileDescriptorProto>;
  schema?: Schema;
}

/** Asks a server for the types of one service. */
export class ReflectionClient {
  private readonly askedSymbols = new Set<string>();
  private files: Knowledge['files'];
  schema = Schema.EMPTY;

  private constructor(
    private readonly call: GrpcCall,
    private readonly context: ProtocolContext,
    private readonly deadline: Deadline,
    private readonly known: Knowledge,
  ) {
    this.files = known.files;
  }

  static async open(
    call: GrpcCall,
    context: ProtocolContext,
    deadline: Deadline,
  ): Promise<ReflectionClient> {
    const { url, headers, name, span } = call;
    const key = `grpc types ${url.origin} ${headerValue(headers, 'host') ?? ''} ${name.service}`;
    const known = context.resources.getOrCreate<Knowledge>(key, () => ({ files: new Map() }));
    const client = new ReflectionClient(call, context, deadline, known);
    if (known.schema) client.schema = known.schema;
    else if (!(await client.addSymbol(name.service))) {
      throw unknownServiceError('the server', name.service, await client.listServices(), span);
    }
    return client;
  }

  async addTypes(names: readonly string[]): Promise<boolean> {
    const before = this.schema;
    for (const name of names) {
      if (this.schema.registry.getMessage(name) || this.askedSymbols.has(name)) continue;
      this.askedSymbols.add(name);
      await this.addSymbol(name);
    }
    return this.schema !== before;
  }

  private async addSymbol(symbol: string): Promise<boolean> {
    const queue = await this.fetchFiles(REQUEST.fileWithSymbol, symbol);
    if (queue.length === 0) return false;
    const files = new Map(this.files);
    const askedNames = new Set([...files.keys(), ...queue.map(({ name }) => name)]);
    // A server may send a file with its imports, or without. One that it lacks may not be needed.
    for (const file of queue) {
      files.set(file.name, file);
      if (files.size > MAX_FILES) throw this.error(`it has more than ${MAX_FILES} files`);
      for (const name of file.dependency) {
        if (askedNames.has(name) || isBuiltInFile(name)) continue;
        askedNames.add(name);
        const imported = await this.fetchFiles(REQUEST.fileByName, name);
        for (const other of imported) askedNames.add(other.name);
        queue.push(...imported);
      }
    }
    this.files = files;
    this.schema = Schema.build([...files.values()], 'the server');
    Object.assign(this.known, { files, schema: this.schema });
    return true;
  }

  private fetchFiles(field: number, name: string): Promise<FileDescriptorProto[]> {
    return this.ask(field, name, RESPONSE.files, (bytes) =>
      fromBinary(FileDescriptorProtoSchema, bytes),
    );
  }

  private listServices(): Promise<string[]> {
    return this.ask(REQUEST.listServices, '*', RESPONSE.services, (bytes) =>
      Buffer.concat(readField(bytes, FIRST_FIELD)).toString(),
    );
  }

  /** Each answer is a list. It is empty if the server does not know what was asked for. */
  private async ask<T>(
    field: number,
    text: string,
    answerField: number,
    parse: (item: Uint8Array) => T,
  ): Promise<T[]> {
    const request = new BinaryWriter().tag(field, WireType.LengthDelimited).string(text).finish();
    const response = await this.send(request);
    try {
      const answers = readField(response, answerField);
      return answers.flatMap((answer) => readField(answer, FIRST_FIELD)).map(parse);
    } catch (error) {
      throw this.error(`its answer cannot be read: ${messageOf(error)}`);
    }
  }

  private async send(request: Uint8Array): Promise<Uint8Array> {
    // The limit on responses is meant for those under test.
    const maxResponseBytes = Math.max(this.context.maxResponseBytes, LIMITS.responseBytes);
    const context = { ...this.context, maxResponseBytes };
    for (const version of this.known.version ? [this.known.version] : VERSIONS) {
      const { received, status, failure } = await invoke(this.call, context, this.deadline, {
        path: `/grpc.reflection.${version}.ServerReflection/ServerReflectionInfo`,
        messages: [request],
        subject: 'reflection',
      });
      if (failure) throw failure;
      if (status?.name === 'UNIMPLEMENTED') continue;
      const [answer] = received;
      if (!answer)
        throw this.error(`it answered ${status?.name} ${preview(status?.message ?? '')}`);
      this.known.version = version;
      return answer.bytes;
    }
    throw this.error('it does not offer reflection');
  }

  private error(cause: string): UserError {
    const problem = `cannot get the types from ${this.call.url.host}: ${cause}`;
    return new UserError('evaluation', `${problem}; name the .proto file under "proto"`);
  }
}

/** The values of a field that holds text, bytes or a message. */
function readField(message: Uint8Array, field: number): Uint8Array[] {
  const reader = new BinaryReader(message);
  const values: Uint8Array[] = [];
  while (reader.pos < reader.len) {
    const [number, wireType] = reader.tag();
    if (number === field && wireType === WireType.LengthDelimited) values.push(reader.bytes());
    else reader.skip(wireType, number);
  }
  return values;
}
