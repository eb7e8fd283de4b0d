import type { ImportedExpression } from '../../model.js';

const TIME =
  /^\$(timestamp|datetime|localDatetime)(?: (iso8601|rfc1123|"[^"]*"|'[^']*'))?(?: ([+-]?\d+) (ms|[smhdw]))?$/;
const DAYS_IN_WEEK = 7;

/** VS Code's `$timestamp -1 d` and `$datetime iso8601 2 h`. Local time is written in UTC. */
export function translateTime(text: string): ImportedExpression | undefined {
  const [, name, format, amount = '0', unit] = TIME.exec(text) ?? [];
  if (!name || (name === 'timestamp') !== (format === undefined)) return undefined;
  const size = Math.abs(Number(amount));
  const duration = unit === 'w' ? `${size * DAYS_IN_WEEK}d` : `${size}${unit}`;
  const instant =
    size === 0 ? "now('ms')" : `now('ms') ${amount.startsWith('-') ? '-' : '+'} ${duration}`;
  const formatAs = (style: string): string =>
    size === 0 ? `now('${style}')` : `format_time(${instant}, '${style}')`;
  if (format === undefined) return [formatAs('unix')];
  if (format === 'iso8601') return [formatAs('iso')];
  if (format.slice(1, -1) === 'YYYY-MM-DD') return [formatAs('date')];
  return undefined;
}
