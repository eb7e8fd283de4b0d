import { ELLIPSIS, truncate } from '../../language/preview.js';
import { MASK, maskMarkedLine, maskRanges, type TextRange } from '../../language/ranges.js';
import { isSensitiveName } from '../../language/sensitive.js';
import type { HeaderList, Location } from '../model.js';
import { findHeaderSecrets } from './header-values.js';
import { findNamedValues } from './named-values.js';
import { Secrets } from './secrets.js';

/** How far to search beyond the text that is kept, for a secret that crosses its edge. */
const SEARCH_MARGIN = 8192;
const MAX_LINE_LENGTH = 240;
/** A line that was already narrowed has an ellipsis at each end. */
const MAX_NARROWED_LENGTH = MAX_LINE_LENGTH + 2;
const CONTEXT_BEFORE_MARK = 60;

/** Fields that hold our own words or the paths that annotations need. Other text is masked. */
const UNMASKED_FIELDS = new Set([
  'conclusion',
  'startedAt',
  'severity',
  'code',
  'role',
  'status',
  'statusName',
  'kind',
  'direction',
  'types',
  'gates',
  'shard',
]);

/** Fields by which runs and shards are matched with each other, and all that is inside them. */
const IDENTIFIER_FIELDS = new Set([
  'id',
  'task',
  'unselected',
  'shapes',
  'operations',
  'comparison',
]);

/** `isCode` is for lines of a pipeline file and for curl commands. */
export function maskText(text: string, secrets: Secrets, isCode = false): string {
  return maskRanges(text, joinRanges(secrets.find(text), findCredentials(text, secrets, isCode)));
}

/** Nearly always there is nothing to join, and `concat` is slow even then. */
function joinRanges(first: TextRange[], second: TextRange[]): TextRange[] {
  return first.length === 0 ? second : first.concat(second);
}

function findCredentials(
  text: string,
  secrets: Secrets,
  isCode: boolean,
  location?: Location,
): TextRange[] {
  const isNonFix = location && secrets.nonFixLines.has(`${location.file}:${location.line}`);
  const ranges = findNamedValues(text, isCode, isCode && !isNonFix);
  if (ranges.length === 0) return ranges;
  return ranges.filter(([start, end]) => !secrets.isMessage(text.slice(start, end)));
}

/** Masks first and truncates after, so that no part of a secret can be left behind. */
export function maskAndTruncate(
  text: string,
  limit: number,
  secrets: Secrets,
): { text: string; cut?: true } {
  if (text.length <= limit) return { text };
  const masked = maskText(truncate(text, limit + SEARCH_MARGIN), secrets);
  const truncated = truncate(masked, limit);
  const withEllipsis = truncated.endsWith(ELLIPSIS) ? truncated : truncated + ELLIPSIS;
  // A copy, because a slice would keep the whole body in memory.
  return { text: Buffer.from(withEllipsis).toString(), cut: true };
}

/** Masks results, or any part of them, in place. All output passes through here. */
export function maskInPlace<T extends object>(
  target: T,
  secrets: Secrets,
  inIdentifier = false,
): T {
  if (Array.isArray(target)) {
    maskItems(target, secrets, inIdentifier);
    return target;
  }
  const fields = target as Record<string, unknown>;
  if ('message' in fields && fields.location) maskQuotedLiterals(fields, secrets);
  for (const key in fields) {
    const value = fields[key];
    if (!mayContainText(value) || UNMASKED_FIELDS.has(key)) continue;
    const isIdentifier = inIdentifier || IDENTIFIER_FIELDS.has(key);
    if (typeof value === 'string') {
      fields[key] = isIdentifier
        ? maskIdentifier(value, secrets)
        : maskText(value, secrets, key === 'curl');
    } else if (key === 'headers' || key === 'trailers') {
      fields[key] = (value as HeaderList).map((header) => maskHeader(header, secrets));
    } else if (key === 'location' || key === 'related') {
      fields[key] = maskContext(maskLocation(value as Location, secrets), secrets);
    } else if (key === 'parameters') {
      fields[key] = maskParameters(value as Record<string, string>, secrets);
    } else if (key !== 'after') {
      // As a list, `after` holds the numbers of steps.
      maskInPlace(value, secrets, isIdentifier);
    }
  }
  return target;
}

function maskItems(items: unknown[], secrets: Secrets, inIdentifier: boolean): void {
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    if (!mayContainText(item)) continue;
    if (typeof item !== 'string') maskInPlace(item, secrets, inIdentifier);
    else items[index] = inIdentifier ? maskIdentifier(item, secrets) : maskText(item, secrets);
  }
}

/** A credential that is written in a line is also masked in the message about that line. */
function maskQuotedLiterals(fields: Record<string, unknown>, secrets: Secrets): void {
  const location = fields.location as Location;
  const { line } = sliceAroundMark(location);
  const ranges = findCredentials(line, secrets, true, location);
  if (ranges.length === 0) return;
  const literals = new Secrets();
  for (const [start, end] of ranges) {
    const literal = line.slice(start, end);
    literals.addFromFields(literal, 'password');
    // YAML reads 01234 as a number, which is what a message then shows.
    if (/^[+\d][\d.]*$/.test(literal)) literals.addFromFields(Number(literal), 'password');
  }
  for (const key of ['message', 'requirement', 'expected', 'found', 'detail']) {
    const text = fields[key];
    if (typeof text === 'string') fields[key] = maskRanges(text, literals.find(text));
  }
}

function mayContainText(value: unknown): value is string | object {
  if (typeof value === 'string' || Array.isArray(value)) return value.length > 0;
  return typeof value === 'object' && value !== null;
}

/**
 * An id must be the same in a run that has other secrets. If a password happens to be `admin`, the
 * test `admin_user` and the field `admin` keep their names: only what cannot be a name is masked.
 */
function maskIdentifier(text: string, secrets: Secrets): string {
  const cannotBeName = ([start, end]: TextRange): boolean =>
    end - start >= 8 && !/^[A-Z]?[a-z_-]+$/.test(text.slice(start, end));
  const ranges = joinRanges(secrets.find(text).filter(cannotBeName), findNamedValues(text));
  return maskRanges(text, ranges);
}

function maskHeader([name, value]: HeaderList[number], secrets: Secrets): HeaderList[number] {
  const credentials = joinRanges(findHeaderSecrets(name, value), findNamedValues(value));
  const valueRanges = joinRanges(secrets.find(value), credentials);
  return [maskRanges(name, secrets.find(name)), maskRanges(value, valueRanges)];
}

function maskParameters(
  parameters: Record<string, string>,
  secrets: Secrets,
): Record<string, string> {
  return Object.fromEntries(
    Object.entries(parameters).map(([name, value]) => [
      maskText(name, secrets),
      isSensitiveName(name) ? MASK : maskText(value, secrets),
    ]),
  );
}

/** Also narrows a long line. */
function maskLocation(location: Location, secrets: Secrets): Location {
  const { line, mark } = sliceAroundMark(location);
  const ranges = secrets.find(line).concat(findCredentials(line, secrets, true, location));
  if (ranges.length === 0 && location.text.length <= MAX_NARROWED_LENGTH) return location;
  const masked = maskMarkedLine(line, mark, ranges);
  return { ...location, ...narrowToMark(masked.text, masked.mark) };
}

function maskContext(location: Location, secrets: Secrets): Location {
  if (!location.context) return location;
  const { before, after } = location.context;
  const maskLine = (line: string): string =>
    truncate(maskText(line, secrets, true), MAX_LINE_LENGTH);
  return { ...location, context: { before: before.map(maskLine), after: after.map(maskLine) } };
}

function sliceAroundMark({ text, mark: [start, end] }: Location): {
  line: string;
  mark: TextRange;
} {
  const lineStart = Math.max(0, start - SEARCH_MARGIN);
  const line = text.slice(lineStart, start + SEARCH_MARGIN);
  return { line, mark: [start - lineStart, end - lineStart] };
}

function narrowToMark(line: string, [start, end]: TextRange): Pick<Location, 'text' | 'mark'> {
  const dropped = line.length > MAX_NARROWED_LENGTH ? Math.max(0, start - CONTEXT_BEFORE_MARK) : 0;
  const prefix = dropped > 0 ? ELLIPSIS : '';
  const text = prefix + truncate(line.slice(dropped), MAX_LINE_LENGTH + 1 - prefix.length);
  const shift = dropped - prefix.length;
  const markStart = Math.min(start - shift, text.length);
  const markEnd = Math.max(markStart + 1, Math.min(end - shift, text.length));
  return { text, mark: [markStart, markEnd] };
}
