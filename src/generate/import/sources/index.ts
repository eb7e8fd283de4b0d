import type { ImportedCollection } from '../model.js';
import type { SourceFile } from './source-file.js';

/** What a format's folder exports. It throws `sourceError` for a file of its own that is damaged. */
export interface SourceReader {
  /**
   * `files` is all that the command was given, with folders expanded, less what an earlier reader
   * used. The reader tells its own by their content, and gives environments, globals and data files
   * to the collections that came with them.
   */
  readSources(files: readonly SourceFile[]): ReadSources | Promise<ReadSources>;
}

export interface ReadSources {
  collections: readonly ImportedCollection[];
  /** A named file that no reader uses is an error. One found in a folder is ignored. */
  used: readonly SourceFile[];
}

/** The formats that are surest to be told come first. */
export const SOURCE_READERS: readonly (() => Promise<SourceReader>)[] = [
  () => import('./postman/index.js'),
  () => import('./bruno/index.js'),
  () => import('./har/index.js'),
  () => import('./hurl/index.js'),
  () => import('./http-file/index.js'),
  () => import('./curl/index.js'),
];
