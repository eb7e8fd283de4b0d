import type { LoadedDataFile } from '../../../../fields/context.js';
import { toText } from '../../../../language/convert.js';
import { UserError } from '../../../../language/errors.js';
import { Source } from '../../../../language/source.js';
import { getOwn, isMap, typeName, type Value } from '../../../../language/value.js';
import { parseDataFile } from '../../../../suite/data/data-file.js';
import type { SourcePlace } from '../../model.js';
import { sourceError, type SourceFile } from '../source-file.js';

/** A value in a JSON or YAML file that knows its line. What is absent reads as `null`. */
export class DataNode {
  private constructor(
    readonly value: Value,
    private readonly file: LoadedDataFile,
    private readonly path: readonly (string | number)[],
  ) {}

  static async parse({ name, text }: SourceFile, format: 'json' | 'yaml'): Promise<DataNode> {
    try {
      const file = await parseDataFile(new Source(name, text, `source.${format}`));
      return new DataNode(file.value, file, []);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      // The line is not quoted, since it may hold a credential.
      const line = error.span?.source.lineAt(error.span.start).line ?? 1;
      throw sourceError({ file: name, line }, error.message);
    }
  }

  get place(): SourcePlace {
    const { source, start } = this.file.spanAt(this.path);
    return { file: source.name, line: source.lineAt(start).line };
  }

  get exists(): boolean {
    return this.value !== null;
  }

  /** Whether it is YAML text that starts on the line after its `|`. */
  get isLiteralBlock(): boolean {
    const { source, start } = this.file.spanAt(this.path);
    return source.text[start] === '|';
  }

  get(...keys: string[]): DataNode {
    let { value } = this;
    for (const key of keys) value = (isMap(value) ? getOwn(value, key) : null) ?? null;
    return new DataNode(value, this.file, [...this.path, ...keys]);
  }

  /** A number or a boolean counts as its text. */
  text(): string {
    return this.value === null ? '' : toText(this.value);
  }

  /** Text, or a map with the text under `content`. */
  description(): string | undefined {
    return (isMap(this.value) ? this.get('content') : this).text().trim() || undefined;
  }

  keys(): string[] {
    return isMap(this.value) ? Object.keys(this.value) : [];
  }

  /** Without those that are `null`. As in Postman, one map needs no list around it. */
  items(): DataNode[] {
    if (this.value === null) return [];
    if (isMap(this.value)) return this.keys().length > 0 ? [this] : [];
    if (!Array.isArray(this.value)) throw this.unexpected('a list');
    return this.value
      .map((item, index) => new DataNode(item, this.file, [...this.path, index]))
      .filter((item) => item.exists);
  }

  /** The maps of a list that are not switched off. */
  enabledItems(): DataNode[] {
    return this.items().filter((item) => !item.expectMap().isDisabled());
  }

  isDisabled(): boolean {
    return this.get('disabled').value === true || this.get('enabled').value === false;
  }

  expectMap(): this {
    if (this.exists && !isMap(this.value)) throw this.unexpected('a map');
    return this;
  }

  unexpected(expected: string): UserError {
    const key = this.path.findLast((segment) => typeof segment === 'string');
    const where = key === undefined ? '' : ` in "${key}"`;
    return sourceError(this.place, `expected ${expected}${where}, found a ${typeName(this.value)}`);
  }
}
