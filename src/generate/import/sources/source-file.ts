import { UserError } from '../../../language/errors.js';
import type { SourcePlace } from '../model.js';

export interface SourceFile {
  /** Absolute. Standard input counts as a file named `-` in the working directory. */
  path: string;
  /** For messages: the `file` of a `SourcePlace`. */
  name: string;
  /** Decoded, with `\n` for every line break. */
  text: string;
  /** The folder argument that it was found in, absolute. A file named by itself has none. */
  foundIn?: string;
}

export function sourceError({ file, line }: SourcePlace, message: string): UserError {
  return new UserError('invalid-data', `${file}:${line}: ${message}`);
}
