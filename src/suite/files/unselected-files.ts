import { dirname } from 'node:path';
import { UserError } from '../../language/errors.js';
import type { Configuration } from '../settings/configuration.js';
import { findFiles, type FileSearch } from './discover.js';
import { hasExtension, resolveUserPath } from './paths.js';
import { tryReadSource } from './read-source.js';

const WORD_CHARACTER = /[\w-]/;

/**
 * The files that would have been loaded if no path had been given. A tag, a var or a task may be
 * used only there, so they are searched before a warning says that nothing uses it. They are read
 * only then, and never parsed: an error in one is not this run's.
 */
export class RestOfSuite {
  private texts?: Promise<Map<string, string>>;

  constructor(
    private readonly search: FileSearch,
    private readonly configuration: Configuration,
    private readonly loadedPaths: ReadonlySet<string>,
  ) {}

  async isEmpty(): Promise<boolean> {
    return (await this.getTexts()).size === 0;
  }

  async includes(path: string): Promise<boolean> {
    return (await this.getTexts()).has(path);
  }

  async mentions(word: string): Promise<boolean> {
    const texts = await this.getTexts();
    return [...texts.values()].some((text) => containsWord(text, word));
  }

  private getTexts(): Promise<Map<string, string>> {
    this.texts ??= this.readTexts();
    return this.texts;
  }

  private async readTexts(): Promise<Map<string, string>> {
    const { cwd, root = cwd } = this.search;
    const texts = new Map<string, string>();
    if (!this.search.paths?.length) return texts;
    // Iterating a Set also visits what is added on the way: here, what may be an import.
    const paths = new Set(await listWholeSuite(this.search, this.configuration));
    for (const path of paths) {
      const source = this.loadedPaths.has(path) ? undefined : await tryReadSource(path, root);
      if (!source) continue;
      texts.set(path, source.text);
      for (const word of source.text.split(/[\s'"[\],]+/)) {
        if (hasExtension(word, 'yaml', 'yml', 'j2'))
          paths.add(resolveUserPath(dirname(path), word));
      }
    }
    return texts;
  }
}

/** The files that would be found if no path had been given. */
export async function listWholeSuite(
  search: FileSearch,
  configuration: Configuration,
): Promise<string[]> {
  try {
    const { files } = await findFiles({ ...search, paths: [] }, configuration, () => undefined);
    return files.map(({ path }) => path);
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}

function containsWord(text: string, word: string): boolean {
  const parts = text.split(word);
  return parts.slice(1).some((after, index) => {
    const neighbours = (parts[index] ?? '').slice(-1) + after.charAt(0);
    return !WORD_CHARACTER.test(neighbours);
  });
}
