import { isSensitiveName } from '../../language/sensitive.js';
import { getGroupRange, type TextRange } from '../../language/ranges.js';
import { AUTH_SCHEME } from './error-messages.js';

const COOKIE_VALUE = /(?:^|;)(?:[^=;]*=)?([^;]*)/dg;
const SESSION_COOKIE_NAME = /sess|sid|auth|srf|remember|login/i;

const isCookieHeader = (name: string): boolean => /cookie$/i.test(name);

/** The secret parts of a header's value: cookies keep their names, and credentials their scheme. */
export function findHeaderSecrets(name: string, value: string): TextRange[] {
  if (!isSensitiveName(name) || value === '') return [];
  if (!isCookieHeader(name)) {
    const schemeLength = AUTH_SCHEME.exec(value)?.[0].length ?? 0;
    return [[schemeLength, value.length]];
  }
  const ranges = Array.from(value.matchAll(COOKIE_VALUE), getGroupRange);
  // In Set-Cookie, all pairs but the first are attributes.
  const cookies = /^set-/i.test(name) ? ranges.slice(0, 1) : ranges;
  return cookies.filter(([start, end]) => end > start);
}

/** The values of a header that must be masked elsewhere too. */
export function extractCredentials(name: string, value: string): string[] {
  if (!isSensitiveName(name)) return [];
  return findHeaderSecrets(name, value).flatMap(([start, end]) => {
    const secret = value.slice(start, end).replace(/^"(.*)"$/, '$1');
    if (/^basic /i.test(value)) return [secret, decodeBasicPassword(secret)];
    if (!isCookieHeader(name)) return [secret];
    const cookieName = value.slice(value.lastIndexOf(';', start) + 1, start);
    return isSecretCookie(cookieName, secret) ? [secret] : [];
  });
}

function decodeBasicPassword(base64: string): string {
  const userAndPassword = Buffer.from(base64, 'base64').toString();
  return userAndPassword.replace(/^[^:]*:?/, '');
}

/** False for a cookie that holds a setting, such as a language or a time zone. */
function isSecretCookie(name: string, value: string): boolean {
  if (isSensitiveName(name) || SESSION_COOKIE_NAME.test(name)) return true;
  return value.length >= 16 || (value.length >= 8 && /\d/.test(value));
}
