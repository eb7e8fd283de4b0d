import { isSensitiveName } from '../../../language/sensitive.js';

/** A credential's range in a text, and what to call it. */
export interface FoundCredential {
  start: number;
  end: number;
  name: string;
}

/** A shorter value tests validation, and masking it would garble the reports. */
export const MIN_CREDENTIAL_LENGTH = 4;
/** These are credentials only when their value looks like one. */
const DOUBTFUL_NAME = /(?:key|sig|signature|appid|session|sid|code|hmac)$/i;
const NOT_A_CREDENTIAL = /^(?:true|false|null|undefined|none|\s*)$|^https?:\/\/[^@?]*$/i;
const AUTH_SCHEME = /^(?:Bearer|Basic|Token|JWT|Bot|Digest|Negotiate|Api-?Key|OAuth|Key) +/i;

/** Each has the group `value`, and `name` if a name decides. */
const IN_DATA = [
  /"(?<name>[^"\\\n]{1,60})"\s*:\s*"(?<value>(?:[^"\\\n]|\\.)+)"/dg,
  /<(?:[\w.-]{1,40}:)?(?<name>[\w.-]{1,60})(?: [^<>]{0,200})?>(?<value>[^<>\n]+)<\//dg,
  /(?:^|[?&]|; )(?<name>[\w.%[\]-]{1,60})=(?<value>[^\s&#;"'<]+)/dg,
  /:\/\/[^\s/:@]*:(?<value>[^\s/@]+)@/dg,
  /\b(?:Bearer|Basic) +(?<value>(?=[\w.~+/-]*[\d=])[\w.~+/-]{8,}=*)/dg,
  /(?<![\w-])(?<value>eyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]*)/dg,
  /\b(?<value>gh[pousr]_\w{30,}|github_pat_\w{30,}|[sr]k_(?:live|test)_\w{16,}|xox[abps]-[\w-]{16,}|AKIA[A-Z\d]{16})/dg,
  /(?<value>-----BEGIN [A-Z ]*PRIVATE KEY-----[^]*?-----END [A-Z ]*PRIVATE KEY-----)/dg,
  // GraphQL, and JSON that is written like JavaScript.
  /(?<![\w-])(?<name>[\w-]{1,60})\s*:\s*(?<quote>["'])(?<value>(?:(?!\k<quote>)[^\\\n]|\\.)+)\k<quote>/dg,
];

const IN_CODE = [
  ...IN_DATA,
  /(?<![\w-])(?<name>[\w-]{1,60})["'`\]]*\s*(?:[:,]|=+|\)[\w.]*\()\s*(?<quote>["'`])(?<value>(?:(?!\k<quote>)[^\\\n]|\\.)+)\k<quote>/dg,
  /["'`](?<name>[\w-]{1,60})["'`]\s*,\s*["']?value["']?\s*:\s*(?<quote>["'`])(?<value>(?:(?!\k<quote>).)+)\k<quote>/dg,
  /^[ \t]*(?<name>[\w-]{1,60})[ \t]*[:=][ \t]*(?<value>[^\s"'`{(][^\n(){}]*)$/dgm,
  /(?:^|\s)(?:-u|-U|--user|--proxy-user|user:)\s+["']?[^\s:]*:(?<value>[^\s"']+)/dg,
];

/** Unlike a word, it is safe to replace wherever it stands. */
export const isDistinctive = (value: string): boolean =>
  value.length >= 8 && /\p{L}/u.test(value) && /[\d!#$%&*+=?^~]/.test(value);

export const canBeCredential = (value: string): boolean => !NOT_A_CREDENTIAL.test(value);

export function isCredential(name: string, value: string): boolean {
  if (isSensitiveName(name)) return value.length >= MIN_CREDENTIAL_LENGTH && canBeCredential(value);
  return DOUBTFUL_NAME.test(name) && /^[\w+/=%.-]{20,}$/.test(value) && isDistinctive(value);
}

/** `Bearer ` and the like, which is no part of the credential. */
export const findAuthScheme = (value: string): string => AUTH_SCHEME.exec(value)?.[0] ?? '';

/** The credentials in a URL, a body or a script. Their ranges may overlap. */
export function findCredentials(text: string, kind: 'data' | 'code'): FoundCredential[] {
  const found: FoundCredential[] = [];
  for (const pattern of kind === 'data' ? IN_DATA : IN_CODE) {
    for (const { groups = {}, indices } of text.matchAll(pattern)) {
      const { name, value = '' } = groups;
      const [start = 0, end = 0] = indices?.groups?.value ?? [];
      if (name !== undefined && !isCredential(name, value)) continue;
      const scheme = findAuthScheme(value);
      const isPlaceholder = /^\{\{[^{}]*\}\}$/.test(value.slice(scheme.length));
      if (scheme === value || isPlaceholder) continue;
      const fallbackName = text[end] === '@' ? 'password' : 'token';
      found.push({ start: start + scheme.length, end, name: name ?? fallbackName });
    }
  }
  return found;
}
