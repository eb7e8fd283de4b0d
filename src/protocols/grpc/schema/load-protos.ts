import { statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { fromBinary } from '@bufbuild/protobuf';
import { FileDescriptorSetSchema, type FileDescriptorProto } from '@bufbuild/protobuf/wkt';
import type { LoadContext } from '../../../fields/context.js';
import type { Located } from '../../../fields/scalars.js';
import { messageOf, UserError, withSpan } from '../../../language/errors.js';
import type { Source, Span } from '../../../language/source.js';
import type { GrpcurlFiles } from '../grpcurl.js';
import { isBuiltInFile } from './built-in.js';
import { parseProto } from './parse-proto.js';
import { Schema } from './schema.js';

export interface LoadedProtos {
  schema: Schema;
  grpcurl: GrpcurlFiles;
}

type Paths = readonly Located<string>[];

/** Reads the files of `proto`, and all that they import. */
export function loadProtos(
  paths: Paths,
  importPaths: Paths,
  context: LoadContext,
): Promise<LoadedProtos> {
  const resolveAll = (list: Paths): string[] =>
    list.map(({ value, span }) => context.resolve(value, span));
  const key = JSON.stringify(['protos', resolveAll(paths), resolveAll(importPaths)]);
  return context.once(key, async () => {
    for (const { value, span } of importPaths) {
      if (findKind(context.resolve(value, span)) === 'folder') continue;
      throw new UserError('invalid-value', `the import path ${value} is not a folder`, span);
    }
    return new ProtoLoader(resolveAll(importPaths), context).load(paths);
  });
}

class ProtoLoader {
  private readonly files: FileDescriptorProto[] = [];
  private readonly visited = new Set<string>();
  private readonly missingImports = new Set<string>();
  /** The folders in which an import was found. */
  private readonly usedFolders = new Set<string>();

  constructor(
    private readonly importPaths: readonly string[],
    private readonly context: LoadContext,
  ) {}

  async load(paths: Paths): Promise<LoadedProtos> {
    const fileArgs: string[] = [];
    const protosetArgs: string[] = [];
    const protosetServices: string[] = [];
    for (const { value, span } of paths) {
      const path = this.context.resolve(value, span);
      if (/\.proto$/i.test(value)) {
        await this.addProto(
          path,
          [...this.importPaths, ...listFoldersAbove(path, this.context.root)],
          span,
        );
        const folder = [...this.usedFolders].find((used) => isInside(path, used)) ?? dirname(path);
        this.usedFolders.add(folder);
        fileArgs.push('-proto', toRelative(folder, path));
      } else {
        const files = parseDescriptorSet(this.context.readBytes(value, span), value, span);
        this.files.push(...files);
        protosetArgs.push('-protoset', toRelative(this.context.root, path));
        protosetServices.push(...files.flatMap(listServices));
      }
    }
    const folderArgs = [...this.usedFolders].flatMap((folder) => [
      '-import-path',
      toRelative(this.context.root, folder),
    ]);
    try {
      const source = paths.length === 1 ? paths[0]?.value : undefined;
      const schema = Schema.build(this.files, source ?? '"proto"', this.explainMissingType());
      const protoArgs = [...folderArgs, ...fileArgs];
      const missingImports = [...this.missingImports];
      return { schema, grpcurl: { protoArgs, protosetArgs, protosetServices, missingImports } };
    } catch (error) {
      throw paths[0] ? withSpan(error, paths[0].span) : error;
    }
  }

  private async addProto(path: string, folders: readonly string[], span: Span): Promise<void> {
    if (this.visited.has(path)) return;
    this.visited.add(path);
    const source = await this.context.readText(path, span);
    const file = parseSource(source);
    // The loader then knows that this file refers to its imports, whichever task came first.
    const resolveImport = (imported: string): string =>
      this.context.resolve(imported, { source, start: 0, end: 0 });
    this.files.push(file);
    for (const name of file.dependency) {
      if (isBuiltInFile(name)) continue;
      const folder = folders.find(
        (candidate) => findKind(resolveImport(join(candidate, name))) === 'file',
      );
      if (folder === undefined) {
        this.missingImports.add(name);
        continue;
      }
      this.usedFolders.add(folder);
      await this.addProto(join(folder, name), folders, span);
    }
  }

  private explainMissingType(): string {
    if (this.missingImports.size > 0) {
      const names = [...this.missingImports].join(', ');
      return `; these imports were not found, and "import_paths" can name their folder: ${names}`;
    }
    return this.visited.size === 0 ? '; write the descriptor set with --include_imports' : '';
  }
}

function listServices(file: FileDescriptorProto): string[] {
  return file.service.map(({ name }) => (file.package ? `${file.package}.${name}` : name));
}

function parseSource(source: Source): FileDescriptorProto {
  try {
    return parseProto(source.name, source.text);
  } catch (error) {
    const [, cause = '', line] = /^(.*?)(?: \(line (\d+)\))?$/s.exec(messageOf(error)) ?? [];
    const lines = source.text.split('\n').slice(0, Number(line ?? 1));
    const end = lines.join('\n').length;
    const start = end - (lines.at(-1)?.trimStart().length ?? 0);
    throw new UserError('syntax', `this is not a valid .proto file: ${cause}`, {
      source,
      start,
      end,
    });
  }
}

function parseDescriptorSet(bytes: Uint8Array, path: string, span: Span): FileDescriptorProto[] {
  try {
    const { file } = fromBinary(FileDescriptorSetSchema, bytes);
    if (file.length > 0) return file;
  } catch {
    // The decoder's message would not help.
  }
  throw new UserError(
    'invalid-value',
    `${path} is neither a .proto file nor a descriptor set`,
    span,
  );
}

/** The file's own folder and, since an import starts at the top of a tree, those above it in the project. */
function listFoldersAbove(path: string, root: string): string[] {
  const folder = dirname(path);
  return isInside(folder, root) ? [folder, ...listFoldersAbove(folder, root)] : [folder];
}

function isInside(path: string, folder: string): boolean {
  const rest = relative(folder, path);
  return rest !== '' && rest.split(sep)[0] !== '..' && !isAbsolute(rest);
}

const toRelative = (folder: string, path: string): string =>
  relative(folder, path).split(sep).join('/') || '.';

function findKind(path: string): 'file' | 'folder' | undefined {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}
