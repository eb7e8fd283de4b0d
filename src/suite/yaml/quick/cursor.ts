import type { Snippet } from '../../../language/source.js';

/** Thrown at anything that is left to the full parser, whether it is invalid or only rare. */
export const UNSUPPORTED = new Error('left to the full YAML parser');

const SPACES = / */y;
const REST_OF_LINE = /(?: +#.*| *)(?:\n|$)/y;
const LINES_WITHOUT_CONTENT = /(?: *(?:#.*)?(?:\n|$))*/y;

/** A position in a YAML file. */
export class YamlCursor {
  readonly text: string;
  offset = 0;
  /** The indentation of the line that `skipToContent` last reached; -1 at the end of the file. */
  indent = 0;
  /** Where the last value ended, and so the lists and maps that end with it. */
  contentEnd = 0;

  constructor(readonly file: Snippet) {
    this.text = file.text;
  }

  /** Empty at the end of the file. */
  get next(): string {
    return this.text.charAt(this.offset);
  }

  /** Whether the sticky pattern matches here. */
  isAt(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    return pattern.test(this.text);
  }

  /** Moves past the sticky pattern, if it matches here. */
  skip(pattern: RegExp): boolean {
    if (!this.isAt(pattern)) return false;
    this.offset = pattern.lastIndex;
    return true;
  }

  expect(pattern: RegExp): void {
    if (!this.skip(pattern)) throw UNSUPPORTED;
  }

  skipSpaces(): void {
    this.skip(SPACES);
  }

  /** Moves to the next content, if nothing but a comment is left on this line. */
  tryEndLine(): boolean {
    if (!this.skip(REST_OF_LINE)) return false;
    this.skipToContent();
    return true;
  }

  /** From the start of a line. */
  skipToContent(): void {
    this.skip(LINES_WITHOUT_CONTENT);
    const lineStart = this.offset;
    this.skipSpaces();
    this.indent = this.offset < this.text.length ? this.offset - lineStart : -1;
  }
}
