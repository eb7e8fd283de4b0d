import { isSensitiveName, SENSITIVE_ENDING } from '../../language/sensitive.js';
import type { Range } from './finder.js';

const ENDING = new RegExp(`(?:${SENSITIVE_ENDING})(?=s?\\\\?["']?\\]?\\s*[:=]|%5D=|[>"]| [\\w:]+=")`, 'gi');

/** What follows the name, with the value as the group. */
const IN_DATA = [
  /"\s*:\s*(?:\[\s*)?"([^"\\]*(?:\\.[^"\\]*)*)/dy,
  /"\s*:\s*(-?\d[\d.]*)/dy,
  // JSON or GraphQL inside a JSON string.
  /(?:\\")?\s*:\s*\\"((?:[^"\\]|\\[^"\\]|\\\\\\?.)*)/dy,
  /"\r\n(?:.+\r\n)*\r\n([^\r]*)/dy,
  /(?:=|: ?)"([^"]*)/dy,
  /(?:\]|%5D)?=(?![='])([^&\s"'<>;]*)/dy,
];
const IN_ELEMENT = /(?: [^<>]*)?(?<!\/)>\s*(?:<!\[CDATA\[)?([^<]*?)\s*(?:\]\]>)?(?:<|$)/dy;

/** YAML, the language and curl's headers. In prose these would match too much. */
const IN_CODE = [
  /["']?\s*(?::|==?)\s*"([^"]*)/dy,
  /'?\s*(?::|==?)\s*'([^']*)/dy,
  /: +(?:Bearer |Basic )?(?!Bearer |Basic |[$[{*&|>\\]|(?:true|false|null)\b)([^,}'\n]*[^,}'\s])/dy,
];

const URL_PASSWORD = /:\/\/[^\s/:@"']*:([^\s/@"']+)@/dg;

/** The values that follow a name like `password` or `token` in JSON, a query, a form or XML, and passwords in URLs. */
export function namedValues(text: string, isCode = false): Range[] {
  const ranges: Range[] = [];
  const keep = (match: RegExpExecArray | null): boolean => {
    // A template names a secret and is not one.
    if (match && match[1] !== '' && !(isCode && match[1]!.includes('{{'))) ranges.push(match.indices![1]!);
    return match !== null;
  };
  ENDING.lastIndex = 0;
  for (let match = ENDING.exec(text); match; match = ENDING.exec(text)) {
    const end = ENDING.lastIndex;
    const before = /(<?)[\w:.-]*$/.exec(text.slice(Math.max(0, end - 60), end))!;
    if (!isSensitiveName(before[0].replace(/.*[:.](?=\w+$)(?!key$)/i, ''))) continue;
    const patterns = before[1] ? [IN_ELEMENT] : isCode ? [...IN_CODE, ...IN_DATA] : IN_DATA;
    patterns.some((pattern) => {
      pattern.lastIndex = end;
      return keep(pattern.exec(text));
    });
    ENDING.lastIndex = keepTokensWithin(text, end, ranges);
  }
  if (text.includes('//')) for (const match of text.matchAll(URL_PASSWORD)) keep(match);
  return ranges;
}

const OPENING = /s?"\s*:\s*(?=[[{])/y;
const PART = /"([^"\\]*(?:\\.[^"\\]*)*)"?(\s*:)?|[[\]{}]/dg;
const DESCRIBES_A_TOKEN = /type|scope|name|user|mail|expir|issue|creat|updat|provider|method|ur[il]$|_at$/i;
const looksLikeToken = (value: string): boolean => value.length >= 8 && !/\s/.test(value);

/**
 * `"tokens": {"access": "…"}` and `"apiKeys": ["…"]`. Such a place may as well hold words or settings, so only what
 * looks like a token is taken. Gives the offset to go on from.
 */
function keepTokensWithin(text: string, nameEnd: number, ranges: Range[]): number {
  OPENING.lastIndex = nameEnd;
  if (!OPENING.test(text)) return nameEnd;
  PART.lastIndex = OPENING.lastIndex;
  let [depth, key] = [0, ''];
  for (let part = PART.exec(text); part; part = PART.exec(text)) {
    const [whole, value, colon] = part;
    if (value === undefined) depth += '[{'.includes(whole) ? 1 : -1;
    else if (colon) key = value;
    else if (value !== '' && (isSensitiveName(key) || (looksLikeToken(value) && !DESCRIBES_A_TOKEN.test(key))))
      ranges.push(part.indices![1]!);
    if (depth === 0) return PART.lastIndex;
  }
  return text.length;
}
