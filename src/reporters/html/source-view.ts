import type { Location } from '../../results/model.js';
import { escapeLogLine, formatLocation } from '../plain-text.js';

/** The view of source.hbs. */
export function buildSourceView(location: Location): object {
  const { line, text, mark, context } = location;
  const { before = [], after = [] } = context ?? {};
  const [start, end] = mark;
  const formatNumber = (number: number): string =>
    String(number).padStart(String(line + after.length).length);
  const numberLines = (lines: string[], first: number): object[] =>
    lines.map((code, index) => ({
      number: formatNumber(first + index),
      text: escapeLogLine(code),
    }));
  return {
    location: escapeLogLine(formatLocation(location)),
    line: formatNumber(line),
    before: escapeLogLine(text.slice(0, start)),
    marked: escapeLogLine(text.slice(start, end)),
    after: escapeLogLine(text.slice(end)),
    linesBefore: numberLines(before, line - before.length),
    linesAfter: numberLines(after, line + 1),
  };
}
