import { isSensitiveName, SENSITIVE_ENDING } from '../../language/sensitive.js';
import type { Range } from './finder.js';

const ENDING = new RegExp(`(?:${SENSITIVE_ENDING})(?=\\\\?["']?\\]?\\s*[:=]|%5D=|[>"]| [\\w:]+=")`, 'gi');

/** What follows the name, with the value as the group. */
const IN_DATA = [
  /"\s*:\s*(?:\[\s*)?"([^"\\]*(?:\\.[^"\\]*)*)/dy,
  /"\s*:\s*(-?\d[\d.]*)/dy,
  /"\s*:\s*\{[^{}]{0,200}?"(?:value|key|id)"\s*:\s*"([^"\\]{8,})/dy,
  /\\"\s*:\s*\\"((?:[^"\\]|\\[^"\\]|\\\\\\?.)*)/dy,
  /"\r\n(?:.+\r\n)*\r\n([^\r]*)/dy,
  /="([^"]*)/dy,
  /(?:\]|%5D)?=(?![='])([^&\s"'<>;]*)/dy,
];
const IN_ELEMENT = /(?: [^<>]*)?(?<!\/)>\s*(?:<!\[CDATA\[)?([^<]*?)\s*(?:\]\]>)?(?:<|$)/dy;

/** YAML, the language and curl's headers. In prose these would match too much. */
const IN_CODE = [
  /["']?\s*(?::|==?)\s*"([^"]*)/dy,
  /'?\s*(?::|==?)\s*'([^']*)/dy,
  /: +(?:Bearer |Basic )?(?!Bearer |Basic |[$[{*&|>])([^,}'\n]*[^,}'\s])/dy,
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
  }
  if (text.includes('//')) for (const match of text.matchAll(URL_PASSWORD)) keep(match);
  return ranges;
}

/** The secret parts of a header's value: cookies keep their names, and credentials their scheme. */
export function headerValues(name: string, value: string): Range[] {
  if (!isSensitiveName(name) || value === '') return [];
  if (!/cookie$/i.test(name))
    return [[/^(?:Bearer|Basic|Digest|Token|OAuth) +(?=\S)/i.exec(value)?.[0].length ?? 0, value.length]];
  const pairs = /^set-/i.test(name) ? value.split(';', 1)[0]! : value;
  return Array.from(pairs.matchAll(/(?:^|;)(?:[^=;]*=)?([^;]*)/dg), (match) => match.indices![1]!).filter(
    ([start, end]) => end > start,
  );
}
