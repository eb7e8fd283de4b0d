import { lstatSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { ValueMap } from '../../language/value.js';
import type { Task } from '../../suite/model.js';
import { formatSchema } from './format-schema.js';

/** The search for pipeline files passes over a name that starts with `_`. */
const FOLDER = '_schemas';
const DIALECT = 'https://json-schema.org/draft/2020-12/schema';
const MAX_NAME_LENGTH = 60;

export interface SchemaFile {
  /** Absolute. */
  path: string;
  /** As the pipeline file names it. */
  reference: string;
  /** Undefined if the file is there already. */
  text?: string;
}

const toSafeName = (name: string): string =>
  name.replace(/[^\w-]+/g, '-').slice(0, MAX_NAME_LENGTH);

/** Gives each schema a name that no other file has. */
export class SchemaFiles {
  /** In lower case, since many file systems ignore case. */
  private readonly taken = new Set<string>();

  /**
   * `isByHand` is for a task that no run can edit. The file that an earlier run wrote for it is
   * kept, or each run would add another.
   */
  add({ id, span }: Task, schema: ValueMap, isByHand: boolean): SchemaFile {
    const fileName = basename(span.source.path);
    const title = `The response of ${id} in ${fileName}`;
    const text = formatSchema({ $schema: DIALECT, title, ...schema });
    const stem = `${toSafeName(fileName.replace(/(?:\.ya?ml)?(?:\.j2)?$/i, ''))}.${toSafeName(id)}`;
    for (let number = 1; ; number++) {
      const reference = `${FOLDER}/${stem}${number > 1 ? `-${number}` : ''}.json`;
      const path = join(dirname(span.source.path), reference);
      if (this.taken.has(path.toLowerCase())) continue;
      const existing = readExisting(path);
      const isReusable =
        existing === text || (isByHand && existing?.includes(JSON.stringify(title)));
      if (existing !== undefined && !isReusable) continue;
      this.taken.add(path.toLowerCase());
      return { path, reference, text: existing === undefined ? text : undefined };
    }
  }
}

/** Undefined if the name is free. A folder that cannot be written is reported by the write. */
function readExisting(path: string): string | undefined {
  let isFile: boolean;
  try {
    isFile = lstatSync(path).isFile();
  } catch {
    return undefined;
  }
  try {
    return isFile ? readFileSync(path, 'utf8') : '';
  } catch {
    return '';
  }
}
