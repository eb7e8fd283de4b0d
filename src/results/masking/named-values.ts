import { FIX_PASSWORD_TAGS } from '../../language/fix.js';
import { isSensitiveName, SENSITIVE_ENDING } from '../../language/sensitive.js';
import { getGroupRange, type TextRange } from '../../language/ranges.js';
import { findHtmlFields } from './html-fields.js';
import { findSourceValue } from './source-values.js';
import { collectJwts, collectUrlCredentials } from './token-formats.js';

const SENSITIVE_NAME_END = new RegExp(
  `(?:${SENSITIVE_ENDING})(?:-bin)?(?=s?\\\\?["']?\\]?\\s*(?:[:=]|!=)|%5D=|[>"]| [\\w:]+=")`,
  'gi',
);
const MAX_NAME_LENGTH = 60;

// These patterns match what follows a name, and capture the value.
const DATA_PATTERNS = [
  // A JSON string, and a JSON number.
  /"\s*:\s*(?:\[\s*)?"([^"\\]*(?:\\.[^"\\]*)*)/dy,
  /"\s*:\s*(-?\d[\d.]*)/dy,
  // JSON or GraphQL inside a JSON string.
  /(?:\\")?\s*:\s*\\"((?:[^"\\]|\\[^"\\]|\\\\\\?.)*)/dy,
  // A multipart field.
  /"\r\n(?:.+\r\n)*\r\n([^\r]*)/dy,
  // An XML attribute or a GraphQL argument.
  /(?:=|: ?)"([^"]*)/dy,
  // A query or a form.
  /(?:\]|%5D)?=(?![='])([^&\s"'<>;]*)/dy,
];
const XML_ELEMENT_PATTERNS = [
  /(?: [^<>]*)?(?<!\/)>\s*(?:<!\[CDATA\[)?((?:[^<]*?[^<\s])??)\s*(?:\]\]>)?(?:<|$)/dy,
];

/** As a key in YAML. The JSON in a curl command has no space after the colon. */
const FIX_PASSWORD_KEY = new RegExp(
  `(?:^|[{,]|- )[ \\t]*["']?(?:${FIX_PASSWORD_TAGS.join('|')}|RawData)(?=["']?: )`,
  'g',
);

const URL_PASSWORD = /:\/\/[^\s/:@"']*:([^\s/@"']+)@/dg;

/** Every credential but a FIX password has one of these. Most short texts have none. */
const POSSIBLE_CREDENTIAL = new RegExp(`[@<=]|\\\\u003|eyJ|${SENSITIVE_ENDING}`, 'i');
const MAX_SHORT_TEXT_LENGTH = 1000;

/**
 * Finds the values that follow a name like `password` or `token` in JSON, a query, a form, XML or
 * HTML, the credentials in URLs, and JWTs. `isCode` is for lines of a pipeline file and for curl
 * commands.
 */
export function findNamedValues(text: string, isCode = false, mayBeFix = isCode): TextRange[] {
  const ranges = mayBeFix ? findFixPasswords(text) : [];
  if (text.length <= MAX_SHORT_TEXT_LENGTH && !POSSIBLE_CREDENTIAL.test(text)) return ranges;
  const addValue = (match: RegExpExecArray | undefined): void => {
    const value = match?.[1];
    // A template refers to a secret, and is not one itself.
    if (value && !(isCode && value.includes('{{'))) ranges.push(getGroupRange(match));
  };

  SENSITIVE_NAME_END.lastIndex = 0;
  while (SENSITIVE_NAME_END.test(text)) {
    const nameEnd = SENSITIVE_NAME_END.lastIndex;
    const name = readNameBefore(text, nameEnd);
    if (!isSensitiveName(removeQualifier(name))) continue;
    if (name.startsWith('<')) {
      addValue(matchFirst(XML_ELEMENT_PATTERNS, text, nameEnd));
    } else if (isCode) {
      const range = findSourceValue(text, nameEnd);
      if (range) ranges.push(range);
    } else {
      addValue(matchFirst(DATA_PATTERNS, text, nameEnd));
    }
    SENSITIVE_NAME_END.lastIndex = collectNestedTokens(text, nameEnd, ranges);
  }
  if (text.includes('@') && text.includes('//')) {
    for (const match of text.matchAll(URL_PASSWORD)) addValue(match);
  }
  for (const range of findHtmlFields(text)) {
    if (!(isCode && text.slice(...range).includes('{{'))) ranges.push(range);
  }
  collectUrlCredentials(text, ranges);
  collectJwts(text, ranges);
  return ranges;
}

function findFixPasswords(code: string): TextRange[] {
  const ranges: TextRange[] = [];
  FIX_PASSWORD_KEY.lastIndex = 0;
  while (FIX_PASSWORD_KEY.test(code)) {
    const range = findSourceValue(code, FIX_PASSWORD_KEY.lastIndex);
    if (range) ranges.push(range);
  }
  return ranges;
}

/** Includes the `<` of an XML element. */
function readNameBefore(text: string, end: number): string {
  const preceding = text.slice(Math.max(0, end - MAX_NAME_LENGTH), end);
  return preceding.slice(preceding.search(/<?[\w:.-]*$/));
}

/** `wsse:Password` becomes `Password`, but `api.key` stays whole. */
function removeQualifier(name: string): string {
  return name.replace(/.*[:.](?=\w+$)(?!key$)/i, '');
}

function matchFirst(patterns: RegExp[], text: string, offset: number): RegExpExecArray | undefined {
  for (const pattern of patterns) {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    if (match) return match;
  }
  return undefined;
}

const COLLECTION_START = /s?"\s*:\s*(?=[[{])/y;
const STRING_OR_BRACKET = /"([^"\\]*(?:\\.[^"\\]*)*)"?(\s*:)?|[[\]{}]/dg;
const METADATA_KEY =
  /type|scope|name|user|mail|expir|issue|creat|updat|provider|method|ur[il]$|_at$/i;
const ERROR_KEY = /^(?:code|error|kind|reason|status|message|msg|rule)$/i;

/**
 * Handles `"tokens": {"access": "…"}` and `"apiKeys": ["…"]`. Such a collection may also hold words
 * or settings, so only what looks like a token is added. Returns the offset to continue from.
 */
function collectNestedTokens(text: string, nameEnd: number, ranges: TextRange[]): number {
  COLLECTION_START.lastIndex = nameEnd;
  if (!COLLECTION_START.test(text)) return nameEnd;
  STRING_OR_BRACKET.lastIndex = COLLECTION_START.lastIndex;
  let depth = 0;
  let key = '';
  do {
    const match = STRING_OR_BRACKET.exec(text);
    if (!match) return text.length;
    const [token, content, colon] = match;
    if (content === undefined) depth += '[{'.includes(token) ? 1 : -1;
    else if (colon) key = content;
    else if (looksLikeToken(key, content)) ranges.push(getGroupRange(match));
  } while (depth !== 0);
  return STRING_OR_BRACKET.lastIndex;
}

function looksLikeToken(key: string, value: string): boolean {
  if (value === '') return false;
  if (isSensitiveName(key)) return true;
  if (ERROR_KEY.test(key) && /^[a-z_.]+$/i.test(value)) return false;
  return value.length >= 8 && !/\s/.test(value) && !METADATA_KEY.test(key);
}
