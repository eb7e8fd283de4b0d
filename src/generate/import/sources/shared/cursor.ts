import type { UserError } from '../../../../language/errors.js';
import { truncate } from '../../../../language/preview.js';
import type { SourcePlace } from '../../model.js';
import { sourceError, type SourceFile } from '../source-file.js';

/** A position in a source whose comments start with `#`. It only moves forward. */
export class Cursor {
  offset = 0;

  constructor(
    private readonly file: SourceFile,
    private line = 1,
  ) {}

  get place(): SourcePlace {
    return { file: this.file.name, line: this.line };
  }

  get isAtEnd(): boolean {
    return this.offset >= this.file.text.length;
  }

  /** The pattern must be sticky. */
  peek(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.offset;
    return pattern.exec(this.file.text) ?? undefined;
  }

  take(pattern: RegExp): RegExpExecArray | undefined {
    const match = this.peek(pattern);
    if (!match) return undefined;
    this.offset += match[0].length;
    if (match[0].includes('\n')) this.line += match[0].split('\n').length - 1;
    return match;
  }

  expect(pattern: RegExp, expected: string): RegExpExecArray {
    const match = this.take(pattern);
    if (!match) throw this.unexpected(expected);
    return match;
  }

  unexpected(expected: string): UserError {
    const rest = this.peek(/.*/y)?.[0].trim() ?? '';
    const end = this.isAtEnd ? 'the end of the file' : 'the end of the line';
    const found = rest === '' ? end : `"${truncate(rest, 40)}"`;
    return sourceError(this.place, `expected ${expected}, found ${found}`);
  }

  textFrom(offset: number): string {
    return this.file.text.slice(offset, this.offset);
  }

  skipSpaces(): void {
    this.take(/[ \t]*/y);
  }

  /** Reads to the start of the next line that has more than a comment, and gives what it passed. */
  skipBlankLines(): string {
    const start = this.offset;
    while (this.take(/\s+|#[^\n]*/y));
    return this.textFrom(start);
  }

  endLine(): void {
    this.expect(/[ \t]*(#[^\n]*)?(?=\n|$)/y, 'the end of the line');
  }
}
