import { isSensitiveName } from '../../language/sensitive.js';
import type { Range } from './finder.js';

const isCookieHeader = (name: string): boolean => /cookie$/i.test(name);

/** The secret parts of a header's value: cookies keep their names, and credentials their scheme. */
export function headerValues(name: string, value: string): Range[] {
  if (!isSensitiveName(name) || value === '') return [];
  if (!isCookieHeader(name))
    return [[/^(?:Bearer|Basic|Digest|Token|OAuth) +(?=\S)/i.exec(value)?.[0].length ?? 0, value.length]];
  const pairs = /^set-/i.test(name) ? value.split(';', 1)[0]! : value;
  const ranges = Array.from(pairs.matchAll(/(?:^|;)(?:[^=;]*=)?([^;]*)/dg), (match) => match.indices![1]!);
  return ranges.filter(([start, end]) => end > start);
}

/** The values of a header that are to be masked elsewhere too. A cookie that holds a language or a time zone is not. */
export function credentialsIn(name: string, value: string): string[] {
  return headerValues(name, value).flatMap(([start, end]) => {
    const secret = value.slice(start, end).replace(/^"(.*)"$/, '$1');
    if (/^basic /i.test(value))
      return [
        secret,
        Buffer.from(secret, 'base64')
          .toString()
          .replace(/^[^:]*:?/, ''),
      ];
    if (!isCookieHeader(name)) return secret;
    const cookie = value.slice(value.lastIndexOf(';', start) + 1, start);
    const isSession = isSensitiveName(cookie) || /sess|sid|auth|srf|remember|login/i.test(cookie);
    return isSession || secret.length >= 16 || (secret.length >= 8 && /\d/.test(secret)) ? secret : [];
  });
}
