import { readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, extname, isAbsolute, posix, relative, sep } from 'node:path';
import { stringifyJson } from '../../../language/json.js';
import type { Value } from '../../../language/value.js';
import { indentMinifiedJson } from '../../indent-json.js';
import { toFileName, UniqueNames } from '../unique-names.js';

const MAX_FILE_SIZE = 100 * 1024 * 1024;

/** The files that pipeline files refer to. Each method gives a path relative to the file `from`. */
export class Attachments {
  readonly files = new Map<string, string | Uint8Array>();
  private readonly names = new UniqueNames('-');
  /** By what they hold, so that each is written once. */
  private readonly paths = new Map<string, string>();

  /** `roots` are the folders of the sources. */
  constructor(private readonly roots: readonly string[]) {}

  addSchema(name: string, schema: Value, from: string): string {
    return this.addJson('_schemas', name, schema, from);
  }

  addRows(name: string, rows: Value, from: string): string {
    return this.addJson('_data', name, rows, from);
  }

  addBytes(name: string, bytes: Uint8Array, from: string): string {
    return toRelative(this.add('_files', name, bytes), from);
  }

  /** A source may be someone else's, and must not make a test that uploads our own files. */
  copy(file: string, from: string): string | { refusal: string } {
    const isInside = (path: string, roots: readonly string[]): boolean =>
      roots.some((root) => isVisibleIn(root, path));
    const outside = { refusal: "it is hidden, or outside the source's folder" };
    if (!isInside(file, this.roots)) return outside;
    try {
      const realPath = realpathSync(file);
      if (
        !isInside(
          realPath,
          this.roots.map((root) => realpathSync(root)),
        )
      )
        return outside;
      const stats = statSync(realPath);
      if (!stats.isFile()) return { refusal: 'it is not a file' };
      if (stats.size > MAX_FILE_SIZE) return { refusal: 'it is larger than 100 MB' };
      const path =
        this.paths.get(realPath) ?? this.add('_files', basename(file), readFileSync(realPath));
      this.paths.set(realPath, path);
      return toRelative(path, from);
    } catch {
      return { refusal: 'it is missing, or cannot be read' };
    }
  }

  private addJson(folder: string, name: string, value: Value, from: string): string {
    const json = stringifyJson(value);
    const key = `${folder} ${json}`;
    const path = this.paths.get(key) ?? this.add(folder, `${name}.json`, indentMinifiedJson(json));
    this.paths.set(key, path);
    return toRelative(path, from);
  }

  private add(folder: string, name: string, content: string | Uint8Array): string {
    const extension = /^\.[a-z\d]{1,10}$/i.test(extname(name)) ? extname(name) : '';
    const stem = toFileName(name.slice(0, name.length - extension.length), 'file');
    const path = this.names.claim(`pipelines/${folder}/${stem}`) + extension.toLowerCase();
    this.files.set(path, content);
    return path;
  }
}

function isVisibleIn(root: string, path: string): boolean {
  const inner = relative(root, path);
  return (
    inner !== '' && !isAbsolute(inner) && !inner.split(sep).some((part) => part.startsWith('.'))
  );
}

export const toRelative = (path: string, from: string): string =>
  posix.relative(`/${posix.dirname(from)}`, `/${path}`);
