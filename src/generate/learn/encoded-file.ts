import { accessSync, constants, lstatSync, readFileSync } from 'node:fs';
import type { Source } from '../../language/source.js';
import { decodeAs, encodeAs } from '../../protocols/charsets.js';
import type { FileEdit, Insertion } from './model.js';

const ENCODINGS = ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be', 'windows-1252'];
/** Each of these is `\n` in a source's text. */
const LINE_BREAK = /\r*\n|\r/g;

/** The bytes behind a source, whose text has lost its encoding, its mark and its line breaks. */
export class EncodedFile {
  private constructor(
    private readonly source: Source,
    private readonly bytes: Buffer,
    private readonly encoding: string,
    private readonly markLength: number,
    private readonly lineBreaks: readonly string[],
  ) {}

  /** Gives the reason if the file cannot be edited. */
  static async read(source: Source): Promise<EncodedFile | string> {
    try {
      if (lstatSync(source.path).isSymbolicLink()) return 'the file is a symbolic link';
      accessSync(source.path, constants.W_OK);
      return (
        (await EncodedFile.decode(source, readFileSync(source.path))) ??
        'the file changed during the run'
      );
    } catch {
      return 'the file cannot be written';
    }
  }

  static async decode(source: Source, bytes: Buffer): Promise<EncodedFile | undefined> {
    for (const encoding of ENCODINGS) {
      const text = await decodeAs(bytes, encoding);
      if (text?.replace(LINE_BREAK, '\n') !== source.text) continue;
      const encoded = await encodeAs(text, encoding);
      if (!encoded || !bytes.subarray(-encoded.length).equals(encoded)) continue;
      const lineBreaks = text.match(LINE_BREAK) ?? [];
      return new EncodedFile(source, bytes, encoding, bytes.length - encoded.length, lineBreaks);
    }
    return undefined;
  }

  /** `insertions` are into the source's text. New lines end as the line that they follow does. */
  async toEdit(insertions: readonly Insertion[]): Promise<FileEdit> {
    const { source, lineBreaks } = this;
    const byteInsertions: Insertion[] = [];
    let byteOffset = this.markLength;
    let position = 0;
    let line = 0;
    for (const { offset, text } of insertions) {
      const skipped = source.text
        .slice(position, offset)
        .replace(/\n/g, () => lineBreaks[line++] ?? '\n');
      byteOffset += (await this.encode(skipped)).length;
      position = offset;
      const lineBreak = lineBreaks[line] ?? lineBreaks.at(-1) ?? '\n';
      const added = await this.encode(text.replaceAll('\n', lineBreak));
      byteInsertions.push({ offset: byteOffset, text: added.toString('latin1') });
    }
    return { path: source.path, original: this.bytes, insertions: byteInsertions };
  }

  private async encode(text: string): Promise<Buffer> {
    if (this.encoding === 'utf-8') return Buffer.from(text);
    const bytes = await encodeAs(text, this.encoding);
    if (!bytes) throw new Error(`${this.source.name} has text that ${this.encoding} lacks`);
    return bytes;
  }
}
