import { isUtf8 } from 'node:buffer';
import { UserError } from '../../language/errors.js';
import { decodeAs, markedEncoding } from '../../protocols/charsets.js';

export interface Decoded {
  /** With `\n` for every line break. */
  text: string;
  /** True when the bytes were not Unicode, and Windows-1252 had to be assumed. */
  guessed: boolean;
}

/** The one place where a file's bytes become text. */
export async function decodeFile(bytes: Buffer, name: string): Promise<Decoded> {
  const encoding = markedEncoding(bytes) ?? unmarkedUtf16(bytes) ?? 'utf-8';
  const guessed = encoding === 'utf-8' && !isUtf8(bytes);
  const text = (await decodeAs(bytes, guessed ? 'windows-1252' : encoding))!;
  if (text.includes('\0')) {
    const kind = text.startsWith('PK') ? 'a workbook or an archive; save it as CSV' : 'not a text file';
    throw new UserError('encoding', `${name} is ${kind}`);
  }
  // Text that is UTF-8 in one place and not in another has no reading that is right throughout.
  if (guessed && /[^\0-\x7f\ufffd]/.test(bytes.toString())) {
    throw new UserError('encoding', `${name} is neither UTF-8 nor Windows-1252 throughout; save it as UTF-8`);
  }
  return {
    text: text.replace(/\r+\n?/g, (breaks) => (breaks.endsWith('\n') ? '\n' : '\n'.repeat(breaks.length))),
    guessed,
  };
}

// Every format we read has ASCII near its start, and in UTF-16 every other byte of that is zero.
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const firstZero = bytes.subarray(0, 200).indexOf(0);
  if (firstZero < 0 || bytes.length % 2 === 1) return undefined;
  return firstZero % 2 === 1 ? 'utf-16le' : 'utf-16be';
}
