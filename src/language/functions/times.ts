import { asSingleValue, asText, wrongTypeError } from '../convert.js';
import { UserError, withSpan } from '../errors.js';
import { preview } from '../preview.js';
import { formatFixTime } from '../fix.js';
import { didYouMean } from '../suggest.js';
import { literalText, type Expression } from '../syntax/tree.js';
import { findTimeZone, toInstant } from '../time-zones.js';
import { hasTimestampFormat, parseTimestamp, type Timestamp } from '../time.js';
import { getOwn, isNumber, type Value } from '../value.js';
import type { FunctionGroup } from './definition.js';

const DATE_ALONE = /^\d{4}-\d\d-\d\d$/;

type TimeFormat = (date: Date) => Value;

const FORMATS: Record<string, TimeFormat> = {
  iso: (date) => date.toISOString(),
  date: (date) => date.toISOString().slice(0, 10),
  unix: (date) => Math.floor(date.getTime() / 1000),
  ms: (date) => date.getTime(),
  fix: formatFixTime,
};

function findFormat(name: Value): TimeFormat {
  const format = typeof name === 'string' ? getOwn(FORMATS, name) : undefined;
  if (format) return format;
  const error = wrongTypeError(`'iso', 'date', 'unix', 'ms' or 'fix'`, name);
  if (typeof name === 'string') error.message += didYouMean(name, Object.keys(FORMATS));
  throw error;
}

function formatTime(input: Value, format: Value = 'iso'): Value {
  const milliseconds = asSingleValue(input);
  if (!isNumber(milliseconds)) {
    throw wrongTypeError('a number of milliseconds, as time() gives', milliseconds);
  }
  const date = new Date(Math.floor(Number(milliseconds)));
  const year = date.getUTCFullYear();
  const isInRange = year >= 0 && year <= 9999;
  if (!isInRange) throw wrongTypeError('milliseconds within the years 0 to 9999', milliseconds);
  return findFormat(format)(date);
}

function readTimestamp(input: Value, hasZone: boolean): Timestamp {
  const value = asSingleValue(input);
  const trimmed = typeof value === 'string' ? value.trim() : '';
  const text = DATE_ALONE.test(trimmed) ? `${trimmed}T00:00` : trimmed;
  const timestamp = parseTimestamp(text);
  if (timestamp && (timestamp.hasOffset || hasZone)) return timestamp;
  if (timestamp) {
    const hint = "name its zone, as in time(text, 'UTC')";
    throw new UserError('evaluation', `${preview(value)} has no offset; ${hint}`);
  }
  if (hasTimestampFormat(text)) {
    throw new UserError('evaluation', `${preview(value)} is not a date and time that exists`);
  }
  const error = wrongTypeError('an ISO 8601 time or an HTTP date', value);
  if (isNumber(value)) error.message += '; for seconds since 1970, multiply by 1s';
  throw error;
}

function parseTime(text: Value, zoneName?: Value): number {
  const zone = zoneName === undefined ? undefined : findTimeZone(asText(zoneName));
  const { seconds, fraction, hasOffset } = readTimestamp(text, zone !== undefined);
  const instant = zone && !hasOffset ? toInstant(seconds, zone) : seconds;
  if (instant === undefined) {
    const message = `${preview(text)} does not exist in ${String(zoneName)}, whose clocks skip it`;
    throw new UserError('evaluation', message);
  }
  return instant * 1000 + Number(fraction.slice(0, 3).padEnd(3, '0'));
}

function checkLiteralTime(argument: Expression, zone?: Expression): void {
  const text = literalText(argument);
  try {
    if (text !== undefined) readTimestamp(text, zone !== undefined);
  } catch (error) {
    throw withSpan(error, argument.span);
  }
}

export const TIME_FUNCTIONS: FunctionGroup = {
  now: {
    parameters: ['format?'],
    run: (format?: Value) => formatTime(Date.now(), format),
    isVolatile: true,
  },
  time: {
    parameters: ['text', 'zone?'],
    run: parseTime,
    checkArguments: checkLiteralTime,
    checkQuery: findTimeZone,
  },
  format_time: { parameters: ['ms', 'format?'], run: formatTime, checkQuery: findFormat },
};
