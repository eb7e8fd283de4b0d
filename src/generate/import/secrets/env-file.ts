import { parse } from 'dotenv';
import { findDoubtfulLines } from '../../../suite/settings/env-lines.js';

/** A line that reads back as exactly this value, with no warning. Not every value has one. */
export function formatEnvLine(name: string, value: string): string | undefined {
  // Reading a file changes `\r`, and refuses a NUL.
  if (/[\0\r\ufeff\u2028\u2029]|\p{Surrogate}/u.test(value)) return undefined;
  const quotes = /^[\w.@+/:=-]+$/.test(value) ? [''] : ["'", '`', '"'];
  const lines = quotes.map((mark) => `${name}=${mark}${value}${mark}\n`);
  return lines.find((line) => {
    // A backslash before the closing quote would take in the next line that has one.
    const text = `${line}NEXT='"\`'\n`;
    return (
      !value.endsWith('\\') && parse(text)[name] === value && findDoubtfulLines(text).length === 0
    );
  });
}

export const parseEnvFile = (text: string): Record<string, string> => parse(text);
